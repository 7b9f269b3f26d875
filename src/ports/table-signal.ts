/** A signal that is linear between samples. */
import { formatNumber, invalidInput } from "../runtime/errors.ts"

/** What a table gives outside its times: an error, its first and last values, or itself again. */
export const continuations = ["error", "hold", "periodic"] as const

export type TableSignal = {
  readonly kind: "table"
  /** Rising. A time that stands twice is a jump. */
  readonly times: Float64Array
  readonly values: Float64Array
  readonly beyond: (typeof continuations)[number]
  /** If it exceeds the table's span, the last value leads back to the first. */
  readonly period?: number
}

const between = (from: number, to: number, share: number): number => from + share * (to - from)

/** A record often starts one sample after time 0, so the first value reaches back by two of the first steps. */
export const requireCover = ({ times, beyond }: TableSignal, time: number): void => {
  const [first, last] = [times[0], times[times.length - 1]]
  if (beyond === "hold" || (beyond === "periodic" && time < Infinity)) return
  if (time === Infinity)
    throw invalidInput("A steady solve needs a table's final value.", 'give the signal beyond: "hold"')
  if (time >= first - 2 * (times[1] - first) && time <= last + 1e-9 * (last - first)) return
  throw invalidInput(
    `A signal's table runs from time ${formatNumber(first, 8)} to ${formatNumber(last, 8)}, but the run needs it at ${formatNumber(time, 8)}.`,
    'give the signal beyond: "hold" or beyond: "periodic", or keep the run within the table',
  )
}

export const tableAt = (signal: TableSignal, when: number): number => {
  requireCover(signal, when)
  const { times, values, beyond } = signal
  const end = times.length - 1
  const { period = times[end] - times[0] } = signal
  const time = beyond === "periodic" ? when - period * Math.floor((when - times[0]) / period) : when
  if (time <= times[0]) return values[0]
  if (time >= times[end]) {
    const gap = beyond === "periodic" ? times[0] + period - times[end] : 0
    return gap > 0 ? between(values[end], values[0], (time - times[end]) / gap) : values[end]
  }
  let [low, high] = [0, end]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (times[middle] <= time) low = middle
    else high = middle
  }
  return between(values[low], values[high], (time - times[low]) / (times[high] - times[low]))
}
