/** Diagonally dominant matrices of convection and diffusion, which act on a vector in each row. */
import { doubles, scoped, singles } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Layout } from "../../runtime/ranks.ts"
import type { KrylovMethod, Operator, Preconditioner } from "../krylov/method.ts"
import { combineInto, norm, sum } from "../vector.ts"
import type { Links } from "./links.ts"

/** (A x)_i = diagonal_i x_i − Σ pull x_j */
export interface Transport {
  readonly links: Links
  readonly layout: Layout
  /** A value for each component. */
  readonly diagonal: Float32Array
  /** For each link, that of the row ahead on the row behind, and the reverse. */
  readonly pulls: Float32Array
}

const widthOf = ({ diagonal, layout }: Transport): number => diagonal.length / layout.size

/** out −= A x. Returns the norm of the result. */
export const subtractProduct = (out: Float64Array, matrix: Transport, x: Float64Array): number => {
  const { ranks } = matrix.layout
  ranks.exchange(x, widthOf(matrix))
  return Math.sqrt(ranks.sum(kernels.subtractTransport[widthOf(matrix)](matrix.links.blocks, out, matrix, x)))
}

export const transportOperator = (matrix: Transport): Operator => ({
  ranks: matrix.layout.ranks,
  multiplyInto(out, x) {
    subtractProduct(out.fill(0), matrix, x)
    return combineInto(out, -1, out, 0, out)
  },
})

/** Block-wise diagonal incomplete LU. Valid until the caller's scope ends. */
export const dilu = (matrix: Transport): Preconditioner => {
  const { blocks } = matrix.links
  const width = widthOf(matrix)
  const inverse = singles(matrix.diagonal.length)
  scoped(() => kernels.diluFactor[width](blocks, inverse, doubles(inverse.length), matrix))
  return (out, residual) => kernels.diluSolve[width](blocks, out, matrix, inverse, residual)
}

/** Plain iterations cost half as much as a Krylov method's, and serve while each leaves less than this. */
const slowestContraction = 0.4

/**
 * Improves `start` until its residual has fallen by `reduction`: by plain DILU iterations while they are quick, and
 * then by `method`. `residual` is overwritten with that of the result.
 */
export const reduceResidual = (
  matrix: Transport,
  start: Float64Array,
  residual: Float64Array,
  reduction: number,
  method: KrylovMethod,
): Float64Array =>
  scoped(() => {
    const precondition = dilu(matrix)
    const change = doubles(start.length)
    let before = norm(residual, matrix.layout.ranks)
    const target = reduction * before
    for (let x = start; ; ) {
      precondition(change, residual)
      const remaining = subtractProduct(residual, matrix, change)
      x = x === start ? sum(start, change) : combineInto(x, 1, x, 1, change)
      if (!(remaining > target)) return x
      if (remaining > slowestContraction * before) {
        const stop = { reduction: target / remaining, maxIterations: 100 }
        const rest = method(transportOperator(matrix), residual, precondition, stop).x
        subtractProduct(residual, matrix, rest)
        return combineInto(x, 1, x, 1, rest)
      }
      before = remaining
    }
  })
