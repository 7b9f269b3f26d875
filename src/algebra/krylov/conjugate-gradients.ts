import { doubles, scoped, zeros } from "../../runtime/arena.ts"
import { combineInto, dot, norm, stepInto } from "../vector.ts"
import type { KrylovMethod } from "./method.ts"

/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel 1952), for symmetric positive definite systems.
 * It also stops once the error's energy norm has fallen by the reduction. Each iteration lowers that norm's square by a
 * known gain, and the gains still to come are estimated as a geometric series.
 */
export const conjugateGradients: KrylovMethod = ({ multiplyInto, ranks }, b, precondition, stop) =>
  scoped(() => {
    const size = norm(b, ranks)
    if (!(size > 0 && size < Infinity)) return { x: zeros(b.length), iterations: 0, converged: size === 0 }
    const [x, residual, direction, work] = Array.from({ length: 4 }, () => doubles(b.length))
    let [previousEnergy, previousGain, gained] = [0, 0, 0]
    for (let iterations = 1; ; iterations++) {
      const first = iterations === 1
      const [current, preconditioned] = first ? [b, direction] : [residual, work]
      precondition(preconditioned, current)
      const energy = dot(current, preconditioned, ranks)
      if (!first) combineInto(direction, 1, work, energy / previousEnergy, direction)
      const step = energy / dot(direction, multiplyInto(work, direction), ranks)
      combineInto(x, step, direction, first ? 0 : 1, first ? direction : x)
      const remaining = stepInto(residual, current, -step, work, ranks)

      const gain = step * energy
      gained += gain
      const toCome = gain > 0 && gain < previousGain / 2 ? gain ** 2 / (previousGain - gain) : Infinity
      const converged = remaining <= stop.reduction * size || toCome <= stop.reduction ** 2 * gained
      if (converged || !Number.isFinite(remaining) || iterations >= stop.maxIterations)
        return { x, iterations, converged }
      previousEnergy = energy
      previousGain = gain
    }
  })
