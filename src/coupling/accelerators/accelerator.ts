import type { Data } from "../../solver/solver.ts"

/** Speeds up the fixed-point iteration x ← H(x) of a coupled step. */
export interface Accelerator<S extends Data = Data> {
  readonly initial: S
  /** What is carried into the next time step. */
  nextStep(state: S): S
  /** The next x, from `image` = H(x) and `residual` = H(x) − x. */
  update(state: S, image: Float64Array, residual: Float64Array): { state: S; next: Float64Array }
}
