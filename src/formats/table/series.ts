/** One quantity against time, from a table of measurements. */
import { unknownName } from "../../pipeline/codecs.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { type Column, type Dialect, errorAtLine, readTable } from "./table.ts"

export interface SeriesOptions extends Dialect {
  /** By name, or by position from 1. By default the column named time or t, or else the first. */
  readonly time?: string | number
  /** The same for the values. It may be left out if there is only one other column. */
  readonly column?: string | number
  /** Factors into the run's units, such as 0.001 for millimetres or milliseconds. */
  readonly scale?: number
  readonly timeScale?: number
}

const secondsIn: Readonly<Record<string, number>> = {
  ms: 1e-3,
  msec: 1e-3,
  us: 1e-6,
  µs: 1e-6,
  μs: 1e-6,
  ns: 1e-9,
  min: 60,
  h: 3600,
  hr: 3600,
}
const siUnit = /^(kg|Pa|rad|Hz|sec|[msNKWJ]|[-\d\s/*.·^²³⁻¹])*$/

const titleOf = ({ heading, position }: Column): string => heading || String(position)

const choose = (columns: readonly Column[], wanted: string | number, file: string): Column => {
  const matches = ({ position, heading, name }: Column): boolean =>
    [position, heading, name].some((key) => String(key).toLowerCase() === String(wanted).trim().toLowerCase())
  const found =
    typeof wanted === "number" ? columns.filter(({ position }) => position === wanted) : columns.filter(matches)
  const exact = found.filter(({ heading, name }) => heading === wanted || name === wanted)
  const best = exact.length > 0 ? exact : found
  if (best.length > 1)
    throw invalidInput(`${file} has ${best.length} columns named ${wanted}.`, "give its position instead")
  if (best.length === 0)
    throw invalidInput(
      `In ${file}, the column of numbers ${wanted} ${unknownName(String(wanted), columns.map(titleOf))}.`,
    )
  return best[0]
}

/** The first time that falls, or that stands a third time. One that stands twice is a jump. */
export const firstOutOfOrder = (times: ArrayLike<number>): number =>
  Array.from(times).findIndex((time, i) => time < times[i - 1] || time === times[i - 2])

export const readSeries = (
  bytes: Buffer,
  file: string,
  options: SeriesOptions,
  warn: (message: string) => void,
): Record<"times" | "values", Float64Array> => {
  const table = readTable(bytes, file, options)
  const { columns, lines, footer } = table
  // Data frames are saved with their row numbers in a column with no name.
  const named =
    columns.length > 2 ? columns.filter(({ heading, position }) => !(heading === "" && position === 1)) : columns
  const time =
    options.time === undefined
      ? (named.find(({ name }) => /^(t|time)$/i.test(name ?? "")) ?? named[0])
      : choose(columns, options.time, file)
  const others = named.filter((column) => column !== time)
  if (options.column === undefined && others.length !== 1) {
    throw invalidInput(
      `${file} has ${others.length} columns of numbers beside the time: ${others.map(titleOf).join(", ")}.`,
      "choose one with the option column",
    )
  }
  const value = options.column === undefined ? others[0] : choose(columns, options.column, file)
  if (value === time)
    throw invalidInput(`In ${file}, column ${titleOf(time)} is both the time and the value.`, "give the option time")

  const { scale = 1, timeScale = 1 } = options
  const timeUnit = time.unit ?? time.heading?.split(/[_/]/)[1] ?? ""
  if (options.timeScale === undefined && Object.hasOwn(secondsIn, timeUnit)) {
    throw invalidInput(
      `The times in ${file} are in ${timeUnit}.`,
      `give the option timeScale: ${secondsIn[timeUnit]} if the run is in seconds, or 1 to keep them`,
    )
  }
  if (options.scale === undefined && value.unit && (!siUnit.test(value.unit) || /mm|ms|mN/.test(value.unit))) {
    warn(
      `The values in ${file} are in ${value.unit}, and were not converted. Give the option scale to convert them, or scale: 1.`,
    )
  }
  if (footer.length > 0) warn(`${file}: the text from line ${footer[0]} on was ignored.`)

  const times = table.read(time)
  const fault = firstOutOfOrder(times)
  if (fault >= 0)
    throw errorAtLine(
      file,
      lines[fault],
      `the time ${times[fault]} follows ${times[fault - 1]}, but times must rise.`,
      "sort the rows by time",
    )
  if (times[0] === times.at(-1)) throw invalidInput(`${file} covers no span of time.`)
  return { times: times.map((each) => each * timeScale), values: table.read(value).map((each) => each * scale) }
}
