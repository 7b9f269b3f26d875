/** Steps a solver, and folds every accepted state into the sinks that were offered to the march. */
import * as Effect from "effect/Effect"
import { scoped } from "../runtime/arena.ts"
import { type ErrorContext, type WakelineError, withContext } from "../runtime/errors.ts"
import type { Clock, Data, Solver, Trial } from "../solver/solver.ts"
import { advance, begin } from "../solver/step.ts"
import { acquireLifetime, breathe } from "./scheduler.ts"
import type { StageContext } from "./stage.ts"

/** An accepted state. The view borrows from it, so a sink copies what it keeps. */
export interface Moment<View> {
  readonly view: View
  /** The load factor, in a steady solve. */
  readonly time: number
  readonly last: boolean
}

export interface SinkContext extends Pick<StageContext, "outputFolder" | "wrote"> {
  /** A name that no other sink of the run has. */
  readonly label: string
}

/** A fold over the moments of a run. */
export interface Sink<View, S extends Data, R> {
  /** Gets the initial view, so that a wrong name or place is refused before any step. */
  start(view: View, context: SinkContext): S
  accept(state: S, moment: Moment<View>, context: SinkContext): S
  finish(state: S, context: SinkContext): R
}

export type Schedule =
  | { readonly kind: "transient"; readonly timeStep: number; readonly endTime: number }
  | { readonly kind: "steady"; readonly loadSteps: number }

/** A remainder under a hundredth of a step joins the last step. */
const stepCount = (schedule: Schedule): number =>
  schedule.kind === "steady" ? schedule.loadSteps : Math.max(1, Math.ceil(schedule.endTime / schedule.timeStep - 0.01))

const clockAt = (schedule: Schedule, index: number): Clock => {
  if (schedule.kind === "steady") return { kind: "steady", loadFactor: index / schedule.loadSteps }
  const { timeStep, endTime } = schedule
  const previousDts = new Array<number>(Math.min(3, index - 1)).fill(timeStep)
  const time = Number((index * timeStep).toPrecision(15))
  const regular = index < stepCount(schedule) || Math.abs(time - endTime) < 1e-9 * timeStep
  return regular
    ? { kind: "transient", index, time, dt: timeStep, previousDts }
    : { kind: "transient", index, time: endTime, dt: endTime - (index - 1) * timeStep, previousDts }
}

/** Returns each sink's result, in the order of the offers. */
export const march = <View>(
  solver: Solver<Data, undefined, View>,
  schedule: Schedule,
  context: StageContext,
): Effect.Effect<unknown[], WakelineError> =>
  Effect.gen(function* () {
    const lifetime = yield* acquireLifetime
    const at = <A>(where: ErrorContext, body: () => A): Effect.Effect<A, WakelineError> =>
      Effect.mapError(context.compute(body), (error) => withContext(error, where))

    const sinks = context.offers.map(({ value, label }, i, all) => {
      const namesakes = all.slice(0, i).filter((other) => other.label === label).length
      const own = { ...context, label: namesakes > 0 ? `${label}-${namesakes + 1}` : label }
      return { sink: value as Sink<View, Data, unknown>, own, state: undefined as Data }
    })
    const observe = (state: Data, time: number, last: boolean): void =>
      scoped(() => {
        const moment = { view: solver.output(state), time, last }
        for (const entry of sinks) entry.state = entry.sink.accept(entry.state, moment, entry.own)
      })

    let old = yield* at({}, () => {
      const state = lifetime.keepOnly(() => solver.initial(undefined))
      for (const entry of sinks) entry.state = scoped(() => entry.sink.start(solver.output(state), entry.own))
      if (schedule.kind === "transient") observe(state, 0, false)
      return state
    })

    const steps = stepCount(schedule)
    for (let step = 1; step <= steps; step++) {
      const clock = clockAt(schedule, step)
      const time = clock.kind === "transient" ? clock.time : undefined
      // A steady solve is one long step, so it pauses after every sweep. A time step runs to its end.
      const maxSweeps = clock.kind === "steady" ? 1 : solver.sweepLimit
      let trial: Trial<Data> | undefined
      let firstResidual: number | undefined
      do {
        const next = (): [Data, Trial<Data>] => [
          old,
          advance(solver, old, trial ?? begin(solver, old, clock), undefined, clock, maxSweeps),
        ]
        trial = (yield* at({ step, time }, () => lifetime.keepOnly(next)))[1]
        const { residual, sweeps } = trial
        firstResidual ??= residual
        const remaining = residual > 1 ? Math.min(1, Math.log(residual) / Math.log(firstResidual)) : 0
        context.progress({ step, iterations: sweeps, done: (step - remaining) / steps, time, residual })
        if (residual > 1) yield* breathe
      } while (trial.residual > 1)

      const { state, sweeps } = trial
      old = lifetime.keepOnly(() => state)
      yield* at({ step, time }, () =>
        observe(state, clock.kind === "steady" ? clock.loadFactor : clock.time, step === steps),
      )
      context.tally({ steps: 1, iterations: sweeps })
      yield* breathe
    }
    return yield* at({}, () => sinks.map(({ sink, state, own }) => sink.finish(state, own)))
  }).pipe(Effect.scoped)
