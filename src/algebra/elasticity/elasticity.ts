/** Conjugate gradients with multigrid, for the stiffness of a 3D solid. */
import { doubles, scoped, zeros } from "../../runtime/arena.ts"
import { type Lists, listCount } from "../../runtime/lists.ts"
import { type Factor, factorise, NotPositiveDefinite, solveInto } from "../cholesky/cholesky.ts"
import { conjugateGradients } from "../krylov/conjugate-gradients.ts"
import type { LinearSolution, Stop } from "../krylov/method.ts"
import { type Matrix, multiplyInto } from "../sparse.ts"
import { addBlockProduct, type Blocks, coarseMatrix, type NodalMatrix, transposedBlocks } from "./blocks.ts"
import { holdIdleRotations, type Sites, toAggregates, toCorners } from "./coarsening.ts"
import { residualInto, type Smoother, smooth, smootherOf } from "./smoother.ts"

interface Level {
  readonly smoother: Smoother
  readonly prolong: Blocks
  readonly restrict: Blocks
  readonly coarse: Level | Factor
}

export interface ElasticSystem {
  readonly matrix: Matrix
  readonly finest: Level
}

export interface ElasticNodes {
  /** Where the nodes are now, since the soft motions of a tangent are the rigid ones of the deformed body. */
  readonly points: Float64Array
  /** With second-order elements, the corners that each node lies between. A corner lists itself. */
  readonly between?: Lists
}

/** A level of up to this many unknowns is factorised. */
const defaultDirectSize = 10_000

const levelOf = (fine: NodalMatrix, sites: Sites, directSize: number, between?: Lists): Level =>
  scoped(() => {
    const smoother = smootherOf(fine)
    const { prolong, sites: coarseSites } = between
      ? toCorners(between, sites.points)
      : toAggregates(fine, smoother, sites)
    const size = coarseSites.nodesEach * coarseSites.points.length
    const restrict = transposedBlocks(prolong, size / 3)
    const next = coarseMatrix(restrict, fine, prolong)
    if (coarseSites.nodesEach === 2) holdIdleRotations(next.matrix.diagonal)
    try {
      const isLast = size <= directSize || size > 0.7 * fine.matrix.diagonal.length
      return {
        smoother,
        prolong,
        restrict,
        coarse: isLast ? factorise(next.matrix) : levelOf(next, coarseSites, directSize),
      }
    } catch (thrown) {
      if (!(thrown instanceof NotPositiveDefinite)) throw thrown
      throw new NotPositiveDefinite(3 * restrict.items[restrict.start[Math.floor(thrown.row / 3)]])
    }
  })

/** Throws `NotPositiveDefinite`, with a row near the fault, if a level shows that the matrix is not. */
export const elasticSystem = (
  nodal: NodalMatrix,
  { points, between }: ElasticNodes,
  directSize = defaultDirectSize,
): ElasticSystem => ({
  matrix: nodal.matrix,
  finest: levelOf(nodal, { points, nodesEach: 1 }, directSize, between),
})

/** One symmetric V-cycle from zero. */
const cycleInto = (out: Float64Array, level: Level | Factor, b: Float64Array): Float64Array => {
  if (!("coarse" in level)) return solveInto(out, level, b)
  const { smoother, prolong, restrict, coarse } = level
  scoped(() => {
    smooth(out, smoother, b, true)
    const residual = residualInto(doubles(b.length), smoother, b, out)
    const restricted = addBlockProduct(zeros(3 * listCount(restrict)), restrict, residual)
    addBlockProduct(out, prolong, cycleInto(doubles(restricted.length), coarse, restricted))
    smooth(out, smoother, b, false)
  })
  return out
}

export const solveElastic = ({ matrix, finest }: ElasticSystem, b: Float64Array, stop: Stop): LinearSolution =>
  conjugateGradients(
    { ranks: matrix.pattern.layout.ranks, multiplyInto: (out, x) => multiplyInto(out, matrix, x) },
    b,
    (out, residual) => cycleInto(out, finest, residual),
    stop,
  )
