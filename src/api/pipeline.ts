import {
  callable,
  finite,
  listOf,
  options,
  positive,
  problemsWith,
  satisfying,
  text,
  wholeFrom,
} from "../pipeline/codecs.ts"
import * as stepping from "../pipeline/march.ts"
import type { ParameterSet, ValuesOf } from "../pipeline/parameters.ts"
import { declare, isPlain, type Resolved, Stage, stageGiving } from "../pipeline/stage.ts"
import type { Simulation } from "../ports/models.ts"
import { invalidInputs } from "../runtime/errors.ts"
import { PipelineDefinition, type PipelineHeader } from "../verification/case.ts"
import { vectorOf } from "./inputs.ts"
import { Run } from "./run.ts"

const headerCodec = options(
  { name: text, declare: callable() },
  {
    parameters: satisfying("a record of parameters", isPlain),
    defaults: callable(),
    numerics: listOf(text, "a list of parameter names", 0),
    checks: listOf(satisfying("a check, such as Check.near(…)", isPlain), "a list of checks", 0),
  },
)

/** What a pipeline file exports as its default. `body` declares stages and returns the wanted results by name. */
export const define = <P extends ParameterSet = Record<never, never>>(
  header: PipelineHeader<P>,
  body: (parameters: ValuesOf<P>) => object,
): PipelineDefinition<P> => {
  const problems = problemsWith(headerCodec, { ...header, declare: body }, "Pipeline.define:")
  if (problems.length > 0) throw invalidInputs(problems)
  return new PipelineDefinition(header, body)
}

/** Your own stage: a pure function, which gets `inputs` with the value of each stage in its place. */
export const stage = <I, A>(name: string, inputs: I, compute: (inputs: Resolved<I>) => A): Stage<A> =>
  new Stage({ name, inputs, run: (resolved) => compute(resolved) })

interface Surroundings {
  /** Acts on fluid and solid alike. */
  readonly gravity?: readonly number[]
  /** The pressure on a structure's dry side, 0 by default. Loads and forces count the excess over it. */
  readonly ambientPressure?: number
}

const surroundings = { gravity: vectorOf(finite), ambientPressure: finite }

const simulationStage = stageGiving("a flow, a structure or a coupling", "flow", "structure", "simulation")

const runOf = <View>(
  declaration: Parameters<typeof declare>[0],
  inputs: Surroundings & { readonly simulation: Stage<Simulation<View>> },
  schedule: () => stepping.Schedule,
): Run<View> =>
  new Run(
    declare(declaration, inputs, (resolved, context) => {
      const { simulation, gravity, ambientPressure = 0 } = resolved as Surroundings & { simulation: Simulation<View> }
      context.tally({ cells: simulation.cells })
      const solver = simulation.start({ steady: schedule().kind === "steady", gravity, ambientPressure })
      return stepping.march(solver, schedule(), context)
    }),
  )

/** Steps from time 0. The last step is cut to end at `endTime`. */
export const march = <View>(
  simulation: Stage<Simulation<View>>,
  given: Surroundings & { readonly timeStep: number; readonly endTime: number },
): Run<View> => {
  const codec = options({ simulation: simulationStage, timeStep: positive, endTime: positive }, surroundings)
  return runOf({ name: "march", codec }, { ...given, simulation }, () => ({ ...given, kind: "transient" }))
}

/** Solves for the steady state, with signals at their final values. A solid's loads rise in `loadSteps` equal steps. */
export const steady = <View>(
  simulation: Stage<Simulation<View>>,
  given: Surroundings & { readonly loadSteps?: number } = {},
): Run<View> => {
  const codec = options({ simulation: simulationStage }, { ...surroundings, loadSteps: wholeFrom(1) })
  return runOf({ name: "steady", codec }, { ...given, simulation }, () => ({
    kind: "steady",
    loadSteps: given.loadSteps ?? 1,
  }))
}
