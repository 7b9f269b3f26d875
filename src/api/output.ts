import type * as t from "io-ts"
import { fieldSink, type Parts } from "../output/fields.ts"
import { type History, historySink } from "../output/history.ts"
import type { Periodic } from "../output/periodic.ts"
import { finalSink, type Sample, samplesOf, writeSamples } from "../output/samples.ts"
import {
  chosen,
  finite,
  listOf,
  options,
  positive,
  problemsWith,
  satisfying,
  text,
  unknownName,
} from "../pipeline/codecs.ts"
import type { Sink } from "../pipeline/sink.ts"
import { Stage } from "../pipeline/stage.ts"
import type { FlowFields, FlowView, StructureFields, StructureView } from "../ports/models.ts"
import { invalidInput } from "../runtime/errors.ts"
import type { Data } from "../solver/solver.ts"
import { vectorOf } from "./inputs.ts"
import { probes, Run } from "./run.ts"

type FlowRun = Run<{ readonly flow: FlowView }>
type StructureRun = Run<{ readonly structure: StructureView }>

/** Only the components that a result needs are recorded. In 2D, z is 0. */
interface VectorHistory {
  readonly x: Stage<History>
  readonly y: Stage<History>
  readonly z: Stage<History>
}

const runCodec = satisfying("a run, from Pipeline.march or Pipeline.steady", (value) => value instanceof Run)
const place = vectorOf(finite)

/** One output as the user wrote it. */
interface Request<View> {
  readonly name: string
  readonly run: Run<View>
  readonly given?: object
  readonly codecs?: t.Props
}

const attach = <View, R>({ name, run, given, codecs }: Request<View>, sink: () => Sink<View, Data, R>): Stage<R> => {
  const problems = problemsWith(options({ run: runCodec, ...codecs }), { run, ...given }, `Output.${name}:`)
  const offer = problems.length === 0 ? { to: run.march, value: sink() } : undefined
  return new Stage({ name, method: `Output.${name}`, inputs: given ?? {}, problems, offer, run: (result) => result })
}

const history = <View>(request: Request<View>, read: (view: View) => number): Stage<History> => {
  const stage = attach(request, () => historySink(read))
  probes.set(stage, { run: request.run, read })
  return stage
}

const vectorHistory = <View>(request: Request<View>, read: (view: View) => readonly number[]): VectorHistory => {
  const along = (axis: number): Stage<History> =>
    history(
      { ...request, given: { ...request.given, axis }, codecs: { ...request.codecs, axis: finite } },
      (view) => read(view)[axis] ?? 0,
    )
  return { x: along(0), y: along(1), z: along(2) }
}

const partOf = <View, Part extends keyof View & string>(view: View, part: Part): View[Part] => {
  if (!view[part]) throw invalidInput(`An output reads the ${part} of its run, which has none.`)
  return view[part]
}

/** The force of the fluid on some boundaries together; in 2D, for unit depth. */
export const force = (run: FlowRun, boundaries: string | readonly string[]): VectorHistory => {
  const names = chosen("a name or a list of names", (value) =>
    Array.isArray(value) ? listOf(text, "a list of names") : text,
  )
  const request = { name: "force", run, given: { boundaries }, codecs: { boundaries: names } }
  return vectorHistory(request, (view) => partOf(view, "flow").force([boundaries].flat()))
}

/** The fluid's velocity at a place fixed in space. */
export const velocity = (run: FlowRun, at: readonly number[]): VectorHistory =>
  vectorHistory({ name: "velocity", run, given: { at }, codecs: { at: place } }, (view) =>
    partOf(view, "flow").velocityAt(at),
  )

/** The pressure at a place fixed in space. */
export const pressure = (run: FlowRun, at: readonly number[]): Stage<History> =>
  history({ name: "pressure", run, given: { at }, codecs: { at: place } }, (view) =>
    partOf(view, "flow").pressureAt(at),
  )

/** The mean of ½ |u|² over the fluid's volume. */
export const kineticEnergy = (run: FlowRun): Stage<History> =>
  history({ name: "kineticEnergy", run }, (view) => partOf(view, "flow").kineticEnergy())

/** The displacement of the material point that starts at a place. */
export const displacement = (run: StructureRun, at: readonly number[]): VectorHistory =>
  vectorHistory({ name: "displacement", run, given: { at }, codecs: { at: place } }, (view) =>
    partOf(view, "structure").displacementAt(at),
  )

/** The velocity and pressure at some places, at the end of the run. */
export const samples = (run: FlowRun, places: readonly (readonly number[])[]): Stage<Sample[]> =>
  attach({ name: "samples", run, given: { places }, codecs: { places: listOf(place, "a list of places") } }, () =>
    finalSink((view: FlowRun["view"]) => samplesOf(partOf(view, "flow"), places), writeSamples),
  )

/** The flow at the end of the run, as typed arrays. */
export const flowFields = (run: FlowRun): Stage<FlowFields> =>
  attach({ name: "flowFields", run }, () => finalSink((view: FlowRun["view"]) => partOf(view, "flow").fields()))

/** The structure at the end of the run, as typed arrays. */
export const structureFields = (run: StructureRun): Stage<StructureFields> =>
  attach({ name: "structureFields", run }, () =>
    finalSink((view: StructureRun["view"]) => partOf(view, "structure").fields()),
  )

/** The history of one of the numbers that a `Pipeline.solver` outputs. */
export const value = <Values extends Readonly<Record<string, number>>>(
  run: Run<{ readonly values: Values }>,
  name: keyof Values & string,
): Stage<History> =>
  history({ name: "value", run, given: { name }, codecs: { name: text } }, (view) => {
    const values = partOf(view, "values")
    if (!Object.hasOwn(values, name))
      throw invalidInput(`The solver's output ${name} ${unknownName(name, Object.keys(values))}.`)
    return values[name]
  })

/** Fields for ParaView, at intervals of `every` in time and at the end. */
export const vtk = (run: Run<Parts>, given: { readonly every?: number } = {}): Stage<undefined> =>
  attach({ name: "vtk", run, given: { options: given }, codecs: { options: options({}, { every: positive }) } }, () =>
    fieldSink(given.every),
  )

/** A history's mean, amplitude, frequency and drift, over the last full period of the run's slowest periodic output. */
export const periodic = (signal: Stage<History>): Stage<Periodic> => {
  const run = probes.get(signal)?.run
  return new Stage({
    name: "periodic",
    method: "Output.periodic (one)",
    inputs: { signal },
    problems: run ? [] : ["Output.periodic: it needs one history, such as Output.force(run, name).x."],
    offer: run instanceof Run ? { to: run.periods, value: signal } : undefined,
    run: (statistics) => statistics,
  })
}
