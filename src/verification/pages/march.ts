/** The sections of a run's page that show one march. */
import { isHistory } from "../../output/history.ts"
import { numberLabel } from "../../output/picture/ticks.ts"
import type { LineSample } from "../../output/samples.ts"
import type { Chart, Section } from "../../report/content.ts"
import type { Recording } from "../../report/recorder.ts"
import type { Trace } from "../../report/trace.ts"
import type { Comparison } from "../check.ts"
import { chartsOf, tableOf } from "./parts.ts"

export interface MarchContent {
  readonly recording: Recording
  /** The value of each output, by its label. */
  readonly outputs: readonly (readonly [string, unknown])[]
  readonly checks: readonly Comparison[]
  /** Tells it from the other marches of the run. */
  readonly index: number
  readonly suffix: string
  readonly failure?: readonly number[]
}

/** The references for a history's last value or mean, or for the extremes of its cycle. */
const levelsFor = (name: string, checks: readonly Comparison[]): Chart["levels"] => {
  const [last, mean, amplitude] = ["", ".mean", ".amplitude"].map((part) =>
    checks.find(({ quantity }) => quantity === name + part),
  )
  const levels = last ? [{ label: "reference", value: last.reference }] : []
  if (mean) levels.push({ label: "reference mean", value: mean.reference })
  if (mean && amplitude) {
    for (const sign of [1, -1])
      levels.push({ label: "reference extreme", value: mean.reference + sign * amplitude.reference })
  }
  return levels
}

const isLine = (value: unknown): value is LineSample[] =>
  Array.isArray(value) && typeof value[0]?.distance === "number" && Array.isArray(value[0].velocity)

const lineCharts = (label: string, samples: readonly LineSample[]): Chart[] => {
  const along = { xLabel: "distance", x: samples.map(({ distance }) => distance) }
  const components = samples[0].velocity.map((_, axis) => ({
    label: "xyz"[axis],
    y: samples.map(({ velocity }) => velocity[axis]),
  }))
  return [
    { ...along, title: `${label}: velocity`, series: components },
    {
      ...along,
      title: `${label}: pressure`,
      series: [{ label: "pressure", y: samples.map(({ pressure }) => pressure) }],
    },
  ]
}

const meshMeasures = [
  ["maxNonOrthogonality", "Largest non-orthogonality, degrees"],
  ["maxSkewness", "Largest skewness"],
  ["smallestCell", "Smallest cell"],
] as const

const varies = ({ y }: Trace): boolean => y.some((value) => Math.abs(value - y[0]) > 1e-6 * y[0])

export const marchSections = ({ recording, outputs, checks, index, suffix, failure }: MarchContent): Section[] => {
  const { steady, coupled, traces, film } = recording
  const overTime = { xLabel: steady ? "load factor" : "time", clock: index }
  const traced = (title: string, { x, y, span, keeps }: Trace, more: Partial<Chart> = {}): Chart[] => {
    const named = span > 1 ? `${title} (the ${keeps} of every ${span})` : title
    return x.length > 1 ? [{ title: named, ...overTime, x, series: [{ label: "value", y }], ...more }] : []
  }
  const histories = outputs.flatMap(([title, value]): Chart[] => {
    if (!isHistory(value) || value.times.length < 2) return []
    const series = [{ label: title, y: value.values }]
    const spectrum = !steady && value.times.length >= 16
    return [{ title, ...overTime, x: value.times, series, levels: levelsFor(title, checks), spectrum }]
  })
  const solver = [
    ...traced("Residual over its tolerance", traces.residuals, {
      xLabel: "iteration",
      clock: undefined,
      logarithmic: "y",
      levels: [{ label: "converged", value: 1 }],
    }),
    ...traced(`${coupled ? "Coupling iterations" : "Iterations"} of each step`, traces.iterations, { style: "counts" }),
    ...(varies(traces.stepSizes) ? traced("Time step", traces.stepSizes) : []),
  ]
  const measured = meshMeasures.filter(([name]) => traces[name].count > 0)
  const quality = measured.some(([name]) => traces[name].count > 1)
    ? chartsOf(measured.flatMap(([name, title]) => traced(title, traces[name])))
    : tableOf(
        ["Measure", "Value"],
        measured.map(([name, title]) => [title, numberLabel(traces[name].y[0])]),
        [1],
      )

  const sections: Section[] = [
    {
      title: "Fields",
      blocks: film ? [{ kind: "viewer", ...film, timeLabel: overTime.xLabel, clock: index, failure }] : [],
    },
    {
      title: "Histories",
      note: "Drag across a plot to zoom, and double-click to go back. A spectrum is of the last third, or of the zoom.",
      blocks: chartsOf(histories),
    },
    {
      title: "Lines",
      blocks: chartsOf(outputs.flatMap(([label, value]) => (isLine(value) ? lineCharts(label, value) : []))),
    },
    { title: "Iterations", blocks: chartsOf(solver) },
    {
      title: "Mesh quality",
      note:
        traces.maxSkewness.count > 1
          ? "Of the fluid's mesh, at every fourth step. Output.meshQuality gives every step."
          : undefined,
      blocks: quality,
    },
  ]
  return sections.map((section) => ({ ...section, title: section.title + suffix }))
}
