/** Algebraic multigrid for scalar, symmetric, diffusion-like matrices. */
import { doubles, resident, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Factor, factorise, solveInto } from "../cholesky/cholesky.ts"
import { toMatrix, transpose } from "../rectangular.ts"
import { addProduct, type Matrix, product, type Rectangular } from "../sparse.ts"
import { galerkinProduct, prolongation } from "./aggregation.ts"

export type Hierarchy =
  | Factor
  | {
      readonly matrix: Matrix
      readonly prolong: Rectangular
      readonly restrict: Rectangular
      readonly coarse: Hierarchy
    }

const directSize = 500

export const hierarchyOf = (matrix: Matrix): Hierarchy => {
  const { size } = matrix.pattern.layout
  if (size <= directSize) return factorise(matrix)
  const { prolong, coarseSize } = prolongation(matrix)
  if (coarseSize > 0.8 * size) return factorise(matrix)
  const restrict = transpose(prolong, coarseSize)
  const coarse = toMatrix(galerkinProduct(restrict, matrix, prolong))
  return { matrix, ...resident({ prolong, restrict }), coarse: hierarchyOf(coarse) }
}

/** One symmetric V-cycle from x = 0. */
export const cycleInto = (out: Float64Array, level: Hierarchy, b: Float64Array): Float64Array => {
  if (!("coarse" in level)) return solveInto(out, level, b)
  const { matrix, prolong, restrict, coarse } = level
  const { blocks, ranks } = matrix.pattern.layout
  scoped(() => {
    const x = doubles(b.length)
    kernels.smoothForward(blocks, x, matrix, b)
    ranks.exchange(x, 1)
    kernels.residualOfSmoothed(blocks, out, matrix, x)
    const coarseResidual = product(restrict, out)
    addProduct(x, prolong, cycleInto(doubles(coarseResidual.length), coarse, coarseResidual))
    ranks.exchange(x, 1)
    kernels.smoothBackward(blocks, out, matrix, b, x)
  })
  return out
}
