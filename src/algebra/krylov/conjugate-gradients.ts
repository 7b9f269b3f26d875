import { copyOf, doubles, scoped, zeros } from "../../runtime/arena.ts"
import { multiplyInto } from "../sparse.ts"
import { combineInto, dot, norm } from "../vector.ts"
import type { KrylovMethod } from "./method.ts"

/** Preconditioned conjugate gradients (Hestenes and Stiefel 1952), for symmetric positive definite systems. */
export const conjugateGradients: KrylovMethod = (matrix, b, precondition, stop) =>
  scoped(() => {
    const { ranks } = matrix.pattern.layout
    const [x, residual, direction, work] = [zeros(b.length), copyOf(b), zeros(b.length), doubles(b.length)]
    let remaining = norm(b, ranks)
    const target = stop.reduction * remaining
    let previousEnergy = 1
    let iterations = 0
    for (; remaining > target && iterations < stop.maxIterations; iterations++) {
      precondition(work, residual)
      const energy = dot(residual, work, ranks)
      combineInto(direction, 1, work, iterations === 0 ? 0 : energy / previousEnergy, direction)
      const step = energy / dot(direction, multiplyInto(work, matrix, direction), ranks)
      combineInto(x, 1, x, step, direction)
      remaining = norm(combineInto(residual, 1, residual, -step, work), ranks)
      previousEnergy = energy
    }
    return { x, iterations, converged: remaining <= target && Number.isFinite(remaining) }
  })
