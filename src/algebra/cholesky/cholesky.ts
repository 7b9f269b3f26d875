/** Sparse Cholesky factorisation with nested dissection. */
import { doubles, ints, memo, resident, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Matrix, Pattern } from "../sparse.ts"
import { type Analysis, analyse } from "./analysis.ts"

export interface Factor {
  /** Keeps `analysis`, which is its memo, alive. */
  readonly pattern: Pattern
  readonly analysis: Analysis
  readonly values: Float64Array
}

/** Callers catch this to say what it means in their own terms, such as a body that nothing holds. */
export class NotPositiveDefinite extends Error {
  readonly row: number

  constructor(row: number) {
    super(`The matrix is not positive definite at row ${row}`)
    this.row = row
  }
}

/** Matrices of one pattern share one analysis. */
export const analysisOf = (pattern: Pattern): Analysis => memo(pattern.start, analyse, () => resident(analyse(pattern)))

export const factorise = (matrix: Matrix): Factor =>
  scoped(() => {
    const { pattern } = matrix
    const analysis = analysisOf(pattern)
    const panels = analysis.firstColumn.length - 1
    const values = doubles(analysis.panelStart[panels])
    const [offset, waiting] = [ints(pattern.layout.size), ints(panels).fill(-1)]
    const failed = kernels.choleskyFactor(values, analysis, matrix, offset, waiting, ints(panels), ints(panels))
    if (failed >= 0) throw new NotPositiveDefinite(failed)
    return { pattern, analysis, values }
  })

export const solveInto = (out: Float64Array, { analysis, values }: Factor, b: Float64Array): Float64Array => {
  scoped(() => kernels.choleskySolve(out, values, analysis, b, doubles(b.length)))
  return out
}

export const solve = (factor: Factor, b: Float64Array): Float64Array => solveInto(doubles(b.length), factor, b)
