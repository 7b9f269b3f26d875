/** Conjugate gradients for a slowly changing matrix, preconditioned by the factor or hierarchy of an earlier one. */
import { memo } from "../runtime/arena.ts"
import { factorise, solveInto } from "./cholesky/cholesky.ts"
import { conjugateGradients } from "./krylov/conjugate-gradients.ts"
import type { LinearSolution, Preconditioner } from "./krylov/method.ts"
import { cycleInto, hierarchyOf } from "./multigrid/multigrid.ts"
import type { Matrix } from "./sparse.ts"

export interface Preconditioning {
  /** The preconditioner of a matrix. Its set-up is a memo of the matrix's values. */
  of(matrix: Matrix): Preconditioner
  /** What a set-up costs, in iterations. */
  readonly setUpCost: number
}

export const byCholesky: Preconditioning = {
  of(matrix) {
    const factor = memo(matrix.diagonal, factorise, () => factorise(matrix))
    return (out, residual) => solveInto(out, factor, residual)
  },
  setUpCost: 10,
}

export const byMultigrid: Preconditioning = {
  of(matrix) {
    const hierarchy = memo(matrix.diagonal, hierarchyOf, () => hierarchyOf(matrix))
    return (out, residual) => cycleInto(out, hierarchy, residual)
  },
  setUpCost: 100,
}

/** The part of a solver's state that decides its preconditioner. */
export type Lag = {
  readonly diagonal: Float64Array
  readonly offDiagonal: Float64Array
  /** Iterations for each tenfold reduction when the preconditioner was new. */
  readonly freshRate: number
  /** Iterations since then that a new one would have saved. */
  readonly wasted: number
}

const maxIterations = 200

/** The preconditioner is renewed once it has wasted as many iterations as a new one costs. */
export const solveLagged = (
  matrix: Matrix,
  b: Float64Array,
  reduction: number,
  preconditioning: Preconditioning,
  lag: Lag | undefined,
): LinearSolution & { readonly lag: Lag | undefined } => {
  const decades = -Math.log10(reduction)
  if (lag && lag.wasted < preconditioning.setUpCost) {
    const earlier = { pattern: matrix.pattern, diagonal: lag.diagonal, offDiagonal: lag.offDiagonal }
    const expected = Math.max(1, Math.ceil(lag.freshRate * decades))
    const stop = { reduction, maxIterations: expected + preconditioning.setUpCost }
    const solution = conjugateGradients(matrix, b, preconditioning.of(earlier), stop)
    const wasted = lag.wasted + Math.max(0, solution.iterations - expected)
    if (solution.converged) return { ...solution, lag: { ...lag, wasted } }
  }
  const solution = conjugateGradients(matrix, b, preconditioning.of(matrix), { reduction, maxIterations })
  const { diagonal, offDiagonal } = matrix
  const freshRate = solution.iterations > 1 ? solution.iterations / decades : 0
  return { ...solution, lag: { diagonal, offDiagonal, freshRate, wasted: 0 } }
}
