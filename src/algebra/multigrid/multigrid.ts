/** Algebraic multigrid for scalar, symmetric, diffusion-like matrices. Its levels are kept in single precision. */
import { doubles, scoped, singles } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import { listCount } from "../../runtime/lists.ts"
import { type Factor, factorise, solveInto } from "../cholesky/cholesky.ts"
import type { Matrix, Pattern } from "../sparse.ts"
import { prolongation } from "./aggregation.ts"
import { galerkinProduct } from "./galerkin.ts"
import { type Transfer, transposeOf } from "./transfer.ts"

interface Level {
  readonly pattern: Pattern
  /** The off-diagonal entries, each over its row's diagonal, and the diagonal. */
  readonly shares: Float32Array
  readonly diagonal: Float64Array
  readonly prolong: Transfer
  readonly restrict: Transfer
  readonly coarse: Hierarchy
}

export type Hierarchy = Factor | Level

const directSize = 500

export const hierarchyOf = (matrix: Matrix): Hierarchy =>
  scoped(() => {
    const { pattern, diagonal } = matrix
    const { size, blocks } = pattern.layout
    const coarsened = size > directSize ? prolongation(matrix) : undefined
    if (!coarsened || coarsened.coarseSize > 0.8 * size) return factorise(matrix)
    const { prolong, coarseSize } = coarsened
    const restrict = transposeOf(prolong, coarseSize)
    const shares = singles(pattern.items.length)
    kernels.sharesOfDiagonal(blocks, shares, matrix)
    const coarse = hierarchyOf(galerkinProduct(restrict, matrix, prolong))
    return { pattern, shares, diagonal, prolong, restrict, coarse }
  })

/** One symmetric V-cycle from x = 0. */
export const cycleInto = (out: Float64Array, level: Hierarchy, b: Float64Array): Float64Array => {
  if (!("coarse" in level)) return solveInto(out, level, b)
  const { pattern, prolong, restrict, coarse } = level
  const { blocks, ranks } = pattern.layout
  scoped(() => {
    const x = doubles(b.length)
    kernels.smoothForward(blocks, x, level, b)
    ranks.exchange(x, 1)
    kernels.residualOfSmoothed(blocks, out, level, x)
    const coarseResidual = doubles(listCount(restrict))
    kernels.transferValues(evenBlocks(coarseResidual.length, 512), coarseResidual, restrict, out, 0)
    kernels.transferValues(blocks, x, prolong, cycleInto(doubles(coarseResidual.length), coarse, coarseResidual), 1)
    ranks.exchange(x, 1)
    kernels.smoothBackward(blocks, out, level, b, x)
  })
  return out
}
