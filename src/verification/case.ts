/** Runs a pipeline for one set of parameters, and compares its results with their references. */
import { isDeepStrictEqual } from "node:util"
import * as Effect from "effect/Effect"
import * as Either from "fp-ts/lib/Either.js"
import { flatResults } from "../output/results.ts"
import { completeValues, type ParameterSet, type Values, type ValuesOf } from "../pipeline/parameters.ts"
import { attempt, type Environment, evaluate, type Journal } from "../pipeline/scheduler.ts"
import { isPlain } from "../pipeline/stage.ts"
import { invalidInput, invalidInputs, messageOf, WakelineError } from "../runtime/errors.ts"
import { type Check, type Comparison, compare } from "./check.ts"

export interface PipelineHeader<P extends ParameterSet> {
  readonly name: string
  readonly parameters?: P
  /** Defaults that depend on other parameters. */
  readonly defaults?: (values: ValuesOf<P>) => Partial<ValuesOf<P>>
  /** The parameters that change the accuracy but not the problem, such as the mesh. References stay on show. */
  readonly numerics?: readonly NoInfer<keyof P & string>[]
  readonly checks?: readonly Check[]
}

export class PipelineDefinition<P extends ParameterSet = ParameterSet> {
  readonly header: PipelineHeader<P>
  readonly declare: (values: ValuesOf<P>) => object

  constructor(header: PipelineHeader<P>, declare: (values: ValuesOf<P>) => object) {
    this.header = header
    this.declare = declare
  }
}

/** Throws one error with every problem. */
export const valuesFor = ({ header }: PipelineDefinition, given: Values, baseFolder: string): Values => {
  const values = completeValues(header.parameters ?? {}, header.defaults, given, baseFolder)
  if (Either.isLeft(values)) throw invalidInputs(values.left)
  return values.right
}

const declareResults = (pipeline: PipelineDefinition, values: Values): object => {
  try {
    const results = pipeline.declare(values as never)
    if (isPlain(results)) return results
  } catch (thrown) {
    throw thrown instanceof WakelineError ? thrown : invalidInput(`The pipeline threw an error: ${messageOf(thrown)}`)
  }
  throw invalidInput('A pipeline must return a record of its results, such as { drag: Output.force(run, "wall").x }.')
}

export interface CaseResults {
  readonly results: Readonly<Record<string, number>>
  readonly checks: readonly Comparison[]
}

export const runCase = (
  pipeline: PipelineDefinition,
  values: Values,
  environment: Environment,
  journal: Journal,
): Effect.Effect<CaseResults, WakelineError> =>
  Effect.gen(function* () {
    const { checks = [], numerics = [] } = pipeline.header
    const problemOf = yield* attempt(
      () => new Map(checks.map((check) => [check, valuesFor(pipeline, check.parameters, environment.baseFolder)])),
    )
    const differing = (check: Check): string[] =>
      Object.keys(values).filter((name) => !isDeepStrictEqual(values[name], problemOf.get(check)?.[name]))
    const computed = yield* evaluate(yield* attempt(() => declareResults(pipeline, values)), environment, journal)
    const results = yield* attempt(() => Object.fromEntries(flatResults(computed)))
    return { results, checks: compare(checks, results, differing, numerics) }
  }).pipe(Effect.scoped)
