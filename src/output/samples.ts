import { csvRow } from "../formats/csv.ts"
import type { Sink, SinkContext } from "../pipeline/sink.ts"
import type { FlowView } from "../ports/models.ts"
import { safeFileName } from "../runtime/files.ts"

/** Reads the last state alone. It is tried on the first too, so that a mistake shows before the run and not after. */
export const finalSink = <View, R>(
  read: (view: View) => R,
  write?: (result: R, context: SinkContext) => void,
): Sink<View, undefined, R> => ({
  start: (view) => void read(view),
  accept: () => undefined,
  finish(_, { view }, context) {
    const result = read(view)
    write?.(result, context)
    return result
  },
})

export type Sample = {
  readonly place: readonly number[]
  readonly velocity: readonly number[]
  readonly pressure: number
}

export const samplesOf = (flow: FlowView, places: readonly (readonly number[])[]): Sample[] =>
  places.map((place) => ({ place, velocity: flow.velocityAt(place), pressure: flow.pressureAt(place) }))

export const writeSamples = (samples: readonly Sample[], { label, files }: SinkContext): void => {
  const axes = ["x", "y", "z"].slice(0, samples[0].place.length)
  const header = [...axes, ...axes.map((axis) => `velocity.${axis}`), "pressure"]
  const rows = samples.map(({ place, velocity, pressure }) => [...place, ...velocity, pressure])
  files.write(`${safeFileName(label)}.csv`, () => [header, ...rows].map(csvRow).join(""))
}
