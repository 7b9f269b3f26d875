import type * as Effect from "effect/Effect"
import type * as t from "io-ts"
import type { WakelineError } from "../runtime/errors.ts"
import { type Codec, problemsWith, satisfying } from "./codecs.ts"

export interface Progress {
  readonly step: number
  /** Of the step, or so far in a steady solve. */
  readonly iterations: number
  /** From 0 to 1. */
  readonly done: number
  readonly time?: number
  readonly residual: number
}

/** What a stage may use besides its inputs. */
export interface StageContext {
  /** Relative paths in the pipeline start here. */
  readonly baseFolder: string
  readonly outputFolder: string
  /** What other stages have handed to this one, each with the name of the first result that needs it. */
  readonly offers: readonly { readonly value: unknown; readonly label: string }[]
  /** Runs synchronous numerical code on the team, and turns what it throws into a failure. */
  compute<A>(body: () => A): Effect.Effect<A, WakelineError>
  warn(message: string): void
  wrote(path: string): void
  progress(progress: Progress): void
  tally(counts: Partial<Record<"cells" | "steps" | "iterations", number>>): void
}

export interface StageDefinition<A> {
  readonly name: string
  /** What it gives, such as "mesh", for checking files that the compiler has not seen. */
  readonly gives?: string
  /** Plain data, with stages at any depth. */
  readonly inputs: unknown
  readonly problems?: readonly string[]
  /** Hands a value to a collector, which runs once for all offers and returns one answer for each, in order. */
  readonly offer?: { readonly to: Stage<readonly unknown[]>; readonly value: unknown }
  /** Gets the inputs with each stage's value in its place, or for an offer the collector's answer. */
  run(inputs: never, context: StageContext): A | Effect.Effect<A, WakelineError>
}

/** A named, pure function of its inputs. Declaring one computes nothing. */
export class Stage<A> {
  readonly definition: StageDefinition<A>

  constructor(definition: StageDefinition<A>) {
    this.definition = definition
  }
}

export type Resolved<I> =
  I extends Stage<infer A>
    ? A
    : I extends (...args: never[]) => unknown
      ? I
      : I extends object
        ? { [K in keyof I]: Resolved<I[K]> }
        : I

export const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype

/** The same data with every stage in it replaced. */
export const mapStages = (data: unknown, replace: (stage: Stage<unknown>) => unknown): unknown => {
  if (data instanceof Stage) return replace(data)
  if (Array.isArray(data)) return data.map((item) => mapStages(item, replace))
  if (!isPlain(data)) return data
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, mapStages(item, replace)]))
}

export const stagesIn = (data: unknown): Stage<unknown>[] => {
  const stages: Stage<unknown>[] = []
  mapStages(data, (stage) => stages.push(stage))
  return stages
}

/** Accepts a stage that gives one of `kinds`. */
export const stageGiving = <A>(description: string, ...kinds: readonly string[]): Codec<Stage<A>> =>
  satisfying(description, (value) => value instanceof Stage && kinds.includes(value.definition.gives ?? ""))

interface Declaration {
  readonly name: string
  readonly gives?: string
  readonly codec: t.Mixed
  /** What the codec checks, if not the inputs: the options as the user wrote them. */
  readonly checks?: unknown
}

/** Declares a stage whose inputs a codec checks. Problems wait for the plan, which reports those of all stages. */
export const declare = <I, A>(
  { name, gives, codec, ...rest }: Declaration,
  inputs: I,
  run: (inputs: Resolved<I>, context: StageContext) => A | Effect.Effect<A, WakelineError>,
): Stage<A> => {
  const problems = problemsWith(codec, "checks" in rest ? rest.checks : inputs, `${name}:`)
  return new Stage({ name, gives, inputs, problems, run })
}
