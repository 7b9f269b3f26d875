import { combine } from "../algebra/vector.ts"
import type { MeshMotion } from "../ports/models.ts"
import { zeros } from "../runtime/arena.ts"
import { timed } from "../runtime/timers.ts"
import type { Clock, Solver } from "../solver/solver.ts"
import { backwardWeights } from "../time/weights.ts"

export type MotionState = {
  readonly points: Float64Array
  readonly velocities: Float64Array
  /** The points of the level before. */
  readonly earlier?: Float64Array
}

/** A mesh motion whose points follow directly from its input. Velocities take the flow's own time weights. */
export const movingPoints = <I>(
  place: (input: I, clock: Clock | undefined) => Float64Array,
): Solver<MotionState, I, MeshMotion> => ({
  initial(input) {
    const points = place(input, undefined)
    return { points, velocities: zeros(points.length) }
  },
  predict: (old) => old,
  improve(old, _, input, clock) {
    const points = timed("mesh motion", () => place(input, clock))
    const velocities = combine(backwardWeights(clock), [points, old.points, old.earlier ?? old.points])
    return { state: { points, velocities, earlier: old.points }, residual: 0, firstResidual: 0, sweeps: 1 }
  },
  output: (state) => state,
  sweepLimit: 1,
})
