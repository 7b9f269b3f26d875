import type { Mesh } from "../mesh/mesh.ts"
import type { MeshMotion } from "../ports/models.ts"
import { instantOf, type VectorInput, vectorInputOver } from "../ports/signal.ts"
import { resident } from "../runtime/arena.ts"
import type { Solver } from "../solver/solver.ts"
import { type MotionState, movingPoints } from "./moving-points.ts"

/** Every node is displaced by a given function of its reference position and time. */
export const prescribedMotion = (
  { topology, points }: Mesh,
  displacement: VectorInput,
): Solver<MotionState, undefined, MeshMotion> =>
  movingPoints((_, clock) => {
    const instant = clock ? instantOf(clock) : { time: 0 }
    const shift = vectorInputOver(displacement, points, topology.dimension, instant, "The mesh's displacement")
    return resident(shift.map((value, i) => points[i] + value))
  })
