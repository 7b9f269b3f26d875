/** Runs a solver that a user wrote over ordinary arrays and records. */
import { detached } from "../pipeline/data.ts"
import { invalidInput } from "../runtime/errors.ts"
import type { Clock, Data, Solver } from "../solver/solver.ts"
import { repeatSweeps } from "../solver/step.ts"

/** All functions are pure, and the state is plain data, so that steps can be repeated and checkpointed. */
export interface UserSolver<State, Input, Output> {
  readonly initial: (input: Input) => State
  /** The first guess of a step: the old state by default. */
  readonly predict?: (old: State, clock: Clock) => State
  /** One sweep towards the end of the step. It is repeated until `residual` is at most 1; with none, it is exact. */
  readonly improve: (
    old: State,
    guess: State,
    input: Input,
    clock: Clock,
  ) => { readonly state: State; readonly residual?: number }
  readonly output: (state: State) => Output
}

/** The user's code gets copies, so it cannot spoil a state that the run will go back to. */
export const adaptSolver = <Input, Output>(user: UserSolver<Data, Input, Output>): Solver<Data, Input, Output> => ({
  initial: (input) => user.initial(detached(input)),
  predict: (old, clock) => (user.predict ? user.predict(detached(old), clock) : old),
  improve: (old, guess, input, clock, effort) =>
    repeatSweeps(guess, effort, (state) => {
      const next = user.improve(detached(old), detached(state), detached(input), clock)
      if (next?.state === undefined) throw invalidInput("A solver's improve must return { state }.")
      return { state: next.state, residual: next.residual ?? 0 }
    }),
  output: (state) => user.output(detached(state)),
  sweepLimit: 1000,
})
