/** Sparse LU with threshold pivoting, for unsymmetric and indefinite matrices. The diagonal may hold zeros. */
import { doubles, ints, memo, resident, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Lists } from "../../runtime/lists.ts"
import { analysisOf } from "../cholesky/cholesky.ts"
import type { Matrix } from "../sparse.ts"
import { frontsOf } from "./fronts.ts"

export interface LuFactor {
  readonly values: Float64Array
  readonly valueStart: Int32Array
  readonly labels: Lists
  readonly pivotCounts: Int32Array
  readonly scales: { readonly rows: Float64Array; readonly columns: Float64Array }
}

/** `row` is, to round-off, a combination of other rows. Callers say what that means in their own terms. */
export class SingularMatrix extends Error {
  readonly row: number

  constructor(row: number) {
    super(`The matrix is singular at row ${row}`)
    this.row = row
  }
}

const reach = 64
const [done, outOfRoom] = [-1, -2]

/** Matrices of one pattern share one analysis, with Cholesky too. */
export const factoriseLu = (matrix: Matrix): LuFactor =>
  scoped(() => {
    const { pattern } = matrix
    const analysis = analysisOf(pattern)
    const fronts = memo(pattern.start, frontsOf, () => resident(frontsOf(pattern, analysis)))
    const [size, count] = [matrix.diagonal.length, fronts.ownCounts.length]
    const scales = { rows: doubles(size), columns: doubles(size) }
    kernels.equilibrate(scales, matrix, fronts.mirror)
    const tiles = { packed: doubles(reach ** 2), places: ints(size + reach) }
    const negligible = 32 * Number.EPSILON * Math.sqrt(size)

    const attempt = (room: number): LuFactor | undefined => {
      const labels = { start: ints(count + 1), items: ints(Math.ceil(room * 2 * fronts.unknowns.items.length)) }
      const values = doubles(Math.ceil(room * fronts.valueCount))
      const factor = { values, valueStart: ints(count + 1), labels, pivotCounts: ints(count), scales }
      const work = {
        stack: doubles(Math.ceil(room * fronts.stackSize)),
        labels: labels.items,
        tiles,
        reach,
        negligible,
      }
      const outcome = kernels.luFactor(factor, fronts, matrix, work, ints(size), ints(count), ints(count + 1))
      if (outcome === outOfRoom) return undefined
      if (outcome !== done) throw new SingularMatrix(outcome)
      return factor
    }
    // Delayed pivots make fronts larger than the analysis foresaw.
    for (let room = 1.1; ; room *= 2) {
      const factor = scoped(() => attempt(room))
      if (factor) return factor
    }
  })

export const solveLuInto = (out: Float64Array, factor: LuFactor, b: Float64Array): Float64Array => {
  scoped(() => kernels.luSolve(out, factor, b, doubles(b.length), doubles(b.length)))
  return out
}

export const solveLu = (factor: LuFactor, b: Float64Array): Float64Array => solveLuInto(doubles(b.length), factor, b)
