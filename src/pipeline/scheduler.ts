/** Computes the stages of a plan, with one worker team and one lifetime in the arena for all of them. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Lifetime } from "../runtime/arena.ts"
import { type WakelineError, withContext } from "../runtime/errors.ts"
import { acquireTeam, onTeam } from "../runtime/team.ts"
import { planFor } from "./plan.ts"
import { mapStages, type Progress, type Stage, type StageContext } from "./stage.ts"

export interface Environment {
  readonly baseFolder: string
  readonly outputFolder: string
  readonly workers: number
  readonly onProgress?: (progress: Progress) => void
}

/** What a run has done so far. It is filled in as the run goes, so that a failed run can report it too. */
export interface Journal {
  readonly stages: { name: string; seconds: number; cached: boolean }[]
  readonly artifacts: Set<string>
  readonly warnings: string[]
  readonly counts: Record<"cells" | "steps" | "iterations", number>
}

export const emptyJournal = (): Journal => ({
  stages: [],
  artifacts: new Set(),
  warnings: [],
  counts: { cells: 0, steps: 0, iterations: 0 },
})

/** The one place where what is thrown becomes a failure. */
export const attempt = <A>(body: () => A): Effect.Effect<A, WakelineError> =>
  Effect.try({ try: body, catch: (thrown) => withContext(thrown, {}) })

/** Signals are delivered only when the event loop turns, which yielding to Effect alone does not make it do. */
export const breathe: Effect.Effect<void> = Effect.async((resume) => {
  setImmediate(() => resume(Effect.void))
})

export const acquireLifetime: Effect.Effect<Lifetime, never, Scope.Scope> = Effect.acquireRelease(
  Effect.sync(() => new Lifetime()),
  (lifetime) => Effect.sync(() => lifetime.release()),
)

/** `results` with the value of each stage in its place. Fields in the arena are valid until the scope ends. */
export const evaluate = (
  results: object,
  { baseFolder, outputFolder, workers, onProgress }: Environment,
  journal: Journal,
): Effect.Effect<unknown, WakelineError, Scope.Scope> =>
  Effect.gen(function* () {
    const { order, offersTo } = yield* attempt(() => planFor(results))
    // The team is released first, so that no worker outlives the fields.
    const lifetime = yield* acquireLifetime
    const team = yield* acquireTeam(workers)
    const values = new Map<Stage<unknown>, unknown>()
    const resolve = (data: unknown): unknown => mapStages(data, (stage) => values.get(stage))

    const inputsOf = (stage: Stage<unknown>): unknown => {
      const { inputs, offer } = stage.definition
      if (!offer) return resolve(inputs)
      const index = offersTo.get(offer.to)?.findIndex(({ from }) => from === stage) as number
      return (values.get(offer.to) as unknown[])[index]
    }

    const contextOf = (stage: Stage<unknown>): StageContext => ({
      baseFolder,
      outputFolder,
      offers: (offersTo.get(stage) ?? []).map(({ value, label }) => ({ value: resolve(value), label })),
      compute: (body) => attempt(() => onTeam(team, () => lifetime.keepAll(body))),
      warn: (message) => journal.warnings.push(message),
      wrote: (path) => journal.artifacts.add(path),
      progress: (progress) => onProgress?.(progress),
      tally({ cells = 0, steps = 0, iterations = 0 }) {
        journal.counts.cells += cells
        journal.counts.steps += steps
        journal.counts.iterations += iterations
      },
    })

    for (const stage of order) {
      const { name, run } = stage.definition
      const context = contextOf(stage)
      const started = performance.now()
      const value = yield* context
        .compute(() => run(inputsOf(stage) as never, context))
        .pipe(
          Effect.flatMap((result) =>
            Effect.isEffect(result) ? (result as Effect.Effect<unknown, WakelineError>) : Effect.succeed(result),
          ),
          Effect.mapError((error) => withContext(error, { stage: name })),
        )
      values.set(stage, value)
      journal.stages.push({ name, seconds: (performance.now() - started) / 1000, cached: false })
      yield* breathe
    }
    return resolve(results)
  })
