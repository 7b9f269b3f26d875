import { csvRow } from "../formats/csv.ts"
import { writeWhole } from "../formats/files.ts"
import type { Sink } from "../pipeline/march.ts"
import type { FlowView } from "../ports/models.ts"
import { outputPath } from "./history.ts"

export type Sample = {
  readonly place: readonly number[]
  readonly velocity: readonly number[]
  readonly pressure: number
}

/** The flow at some places at the end of a run, also written as a CSV file. */
export const sampleSink = <View>(
  places: readonly (readonly number[])[],
  flowOf: (view: View) => FlowView,
): Sink<View, Sample[], Sample[]> => {
  const read = (view: View): Sample[] => {
    const flow = flowOf(view)
    return places.map((place) => ({ place, velocity: flow.velocityAt(place), pressure: flow.pressureAt(place) }))
  }
  return {
    start: read,
    accept: (samples, { view, last }) => (last ? read(view) : samples),
    finish(samples, context) {
      const axes = ["x", "y", "z"].slice(0, places[0].length)
      const header = [...axes, ...axes.map((axis) => `velocity.${axis}`), "pressure"]
      const rows = samples.map(({ place, velocity, pressure }) => [...place, ...velocity, pressure])
      writeWhole(outputPath(context, ".csv"), [header, ...rows].map(csvRow).join(""))
      context.wrote(outputPath(context, ".csv"))
      return samples
    },
  }
}
