import { join } from "node:path"
import { csvRow } from "../formats/csv.ts"
import { append, safeFileName, writeWhole } from "../formats/files.ts"
import type { Sink, SinkContext } from "../pipeline/march.ts"
import { WakelineError } from "../runtime/errors.ts"

/** One number at every step. As a result, it stands for its last value. */
export class History {
  readonly name: string
  readonly times: readonly number[]
  readonly values: readonly number[]

  constructor(name: string, times: readonly number[], values: readonly number[]) {
    this.name = name
    this.times = times
    this.values = values
  }
}

export const outputPath = ({ outputFolder, label }: SinkContext, extension = ""): string =>
  join(outputFolder, `${safeFileName(label)}${extension}`)

export const finiteOutput = (value: number, name: string): number => {
  if (Number.isFinite(value)) return value
  throw new WakelineError("Diverged", `The output "${name}" is ${value}.`)
}

/** Records `read` at every step, and appends each row to a CSV file at once. */
export const historySink = <View>(
  read: (view: View) => number,
): Sink<View, { times: number[]; values: number[] }, History> => ({
  start(view) {
    read(view)
    return { times: [], values: [] }
  },
  accept(state, { view, time }, context) {
    const [path, value] = [outputPath(context, ".csv"), finiteOutput(read(view), context.label)]
    if (state.times.length === 0) writeWhole(path, csvRow(["time", context.label]) + csvRow([time, value]))
    else append(path, csvRow([time, value]))
    context.wrote(path)
    state.times.push(time)
    state.values.push(value)
    return state
  },
  finish: ({ times, values }, { label }) => new History(label, times, values),
})
