import { doubles, scoped, zeros } from "../../runtime/arena.ts"
import { backSubstitute, orthonormalise } from "../gram-schmidt.ts"
import { combine, combineInto, difference, norm } from "../vector.ts"
import type { KrylovMethod } from "./method.ts"

/** Right-preconditioned, restarted GMRES (Saad and Schultz 1986). */
export const gmres: KrylovMethod = ({ multiplyInto, ranks }, b, precondition, stop) =>
  scoped(() => {
    const multiply = (vector: Float64Array): Float64Array => multiplyInto(doubles(b.length), vector)
    const [x, work] = [zeros(b.length), doubles(b.length)]
    let remaining = norm(b, ranks)
    const target = stop.reduction * remaining
    const { restart = 30 } = stop
    let iterations = 0
    const unfinished = (): boolean => remaining > target && iterations < stop.maxIterations

    const cycle = (): void => {
      const start = orthonormalise(difference(b, multiply(x)), [], ranks)
      const basis = [start.unit]
      // Givens rotations keep the Hessenberg matrix triangular; the last entry of `projected` is the residual.
      const projected = [...start.coefficients]
      const rotations: [cos: number, sin: number][] = []
      const triangle: number[][] = []
      for (let k = 0; k < restart && unfinished(); k++, iterations++) {
        precondition(work, basis[k])
        const { unit, coefficients: column } = orthonormalise(multiply(work), basis, ranks)
        rotations.forEach(([cos, sin], i) => {
          column.splice(i, 2, cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i])
        })
        const length = Math.hypot(column[k], column[k + 1])
        const [cos, sin] = [column[k] / length, column[k + 1] / length]
        rotations.push([cos, sin])
        triangle.push([...column.slice(0, k), length])
        projected.splice(k, 1, cos * projected[k], -sin * projected[k])
        basis.push(unit)
        remaining = Math.abs(projected[k + 1])
      }
      precondition(work, combine(backSubstitute(triangle, projected), basis))
      combineInto(x, 1, x, 1, work)
    }

    while (unfinished()) scoped(cycle)
    return { x, iterations, converged: remaining <= target && Number.isFinite(remaining) }
  })
