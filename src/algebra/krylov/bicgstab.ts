import { copyOf, doubles, scoped, zeros } from "../../runtime/arena.ts"
import { combineInto, dot, norm, stepInto } from "../vector.ts"
import type { KrylovMethod } from "./method.ts"

/** Right-preconditioned BiCGStab (van der Vorst 1992). A breakdown restarts it from the current residual. */
export const bicgstab: KrylovMethod = ({ multiplyInto, ranks }, b, precondition, stop) =>
  scoped(() => {
    const [x, residual] = [zeros(b.length), copyOf(b)]
    const [work, directionImage, residualImage] = [doubles(b.length), doubles(b.length), doubles(b.length)]
    let remaining = norm(b, ranks)
    const target = stop.reduction * remaining
    const advance = (step: number, image: Float64Array): void => {
      combineInto(x, 1, x, step, work)
      remaining = stepInto(residual, residual, -step, image, ranks)
    }
    const direction = copyOf(b)
    let shadow = b
    let alignment = remaining ** 2
    let iterations = 0
    while (remaining > target && iterations < stop.maxIterations) {
      iterations++
      precondition(work, direction)
      const step = alignment / dot(shadow, multiplyInto(directionImage, work), ranks)
      advance(step, directionImage)
      if (remaining <= target) break
      precondition(work, residual)
      multiplyInto(residualImage, work)
      const smoothing = dot(residualImage, residual, ranks) / dot(residualImage, residualImage, ranks)
      advance(smoothing, residualImage)
      if (remaining <= target) break
      const nextAlignment = dot(shadow, residual, ranks)
      if (Math.abs(nextAlignment) > 1e-14 * remaining ** 2 && smoothing !== 0) {
        const carry = (nextAlignment / alignment) * (step / smoothing)
        combineInto(direction, carry, direction, -carry * smoothing, directionImage)
        combineInto(direction, 1, direction, 1, residual)
        alignment = nextAlignment
      } else {
        shadow = copyOf(residual)
        direction.set(residual)
        alignment = remaining ** 2
      }
    }
    return { x, iterations, converged: remaining <= target && Number.isFinite(remaining) }
  })
