import { iterate } from "../runtime/arena.ts"
import { type Clock, type Data, type Effort, notConverged, type Outcome, type Solver, type Trial } from "./solver.ts"

const unswept = <S>(state: S): Trial<S> => ({ state, residual: Infinity, firstResidual: Infinity, sweeps: 0 })

/** An `improve` made of one kind of sweep. It always sweeps once, because the input may have changed. */
export const repeatSweeps = <S>(guess: S, effort: Effort, sweep: (state: S) => Outcome<S>): Trial<S> =>
  iterate(
    unswept(guess),
    ({ state, sweeps, firstResidual }) => {
      const outcome = sweep(state)
      const trial = { ...outcome, sweeps: sweeps + 1, firstResidual: sweeps === 0 ? outcome.residual : firstResidual }
      if (!Number.isFinite(trial.residual)) throw notConverged(trial)
      return trial
    },
    ({ residual, sweeps, firstResidual }) =>
      sweeps > 0 && (residual <= Math.max(1, effort.reduction * firstResidual) || sweeps >= effort.maxSweeps),
  )

/** The result of an `improve` that needs no iteration. */
export const exactly = <S>(state: S): Trial<S> => ({ state, residual: 0, firstResidual: 0, sweeps: 1 })

/** The start of a step, for `advance`. */
export const begin = <S extends Data>(solver: Solver<S, never, unknown>, old: S, clock: Clock): Trial<S> =>
  unswept(solver.predict(old, clock))

/** Up to `maxSweeps` more sweeps of a step. Throws once the solver's limit has passed without convergence. */
export const advance = <S extends Data, I>(
  solver: Solver<S, I, unknown>,
  old: S,
  sofar: Trial<S>,
  input: I,
  clock: Clock,
  maxSweeps: number,
): Trial<S> => {
  const next = solver.improve(old, sofar.state, input, clock, { reduction: 0, maxSweeps })
  const firstResidual = sofar.sweeps > 0 ? sofar.firstResidual : next.firstResidual
  const trial = { ...next, sweeps: sofar.sweeps + next.sweeps, firstResidual }
  if (trial.residual > 1 && trial.sweeps >= solver.sweepLimit) throw notConverged(trial)
  return trial
}

/** Predicts, then improves until converged. */
export const step = <S extends Data, I>(solver: Solver<S, I, unknown>, old: S, input: I, clock: Clock): Trial<S> =>
  advance(solver, old, begin(solver, old, clock), input, clock, solver.sweepLimit)

/** The solver that always gets the same input. */
export const withInput = <S extends Data, I, O>(solver: Solver<S, I, O>, input: I): Solver<S, undefined, O> => ({
  ...solver,
  initial: () => solver.initial(input),
  improve: (old, guess, _, clock, effort) => solver.improve(old, guess, input, clock, effort),
})
