/**
 * A Cholesky factor in single precision, laid out for a preconditioner's many solves.
 * Each triangle is kept by groups of four rows, so that a solve is one SIMD multiply-add for each stored column.
 */
import { ints, memo, resident, scoped, singles } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Lists, ListsBuilder, listCount } from "../../runtime/lists.ts"
import type { Pattern } from "../sparse.ts"
import type { Analysis } from "./analysis.ts"
import type { Factor } from "./cholesky.ts"

/** The columns in which any row of a group has an entry, outside the group's own. Their number is even. */
interface Triangle extends Lists {
  readonly values: Float32Array
}

export interface Packed {
  /** Keeps the triangles' lists, which are its memo, alive. */
  readonly pattern: Pattern
  readonly order: Int32Array
  readonly lower: Triangle
  readonly upper: Triangle
  /** The inverse of each group's own 4 × 4 block, by columns and then by rows. */
  readonly inverses: Float32Array
}

/** Visits each run of a panel's row that lies in one group of columns and left of the row's own group. */
const forEachRun = (
  { firstColumn, rows }: Analysis,
  visit: (row: number, first: number, end: number) => void,
): void => {
  for (let panel = 0; panel < listCount(rows); panel++) {
    for (let first = firstColumn[panel], end = 0; first < firstColumn[panel + 1]; first = end) {
      end = Math.min((first | 3) + 1, firstColumn[panel + 1])
      for (let at = rows.start[panel]; at < rows.start[panel + 1]; at++) {
        if (rows.items[at] > (first | 3)) visit(rows.items[at], first, end)
      }
    }
  }
}

/** A list of odd length gets a column that adds nothing: one past the last, whose unknown is zero. */
const evenLists = (lists: readonly number[][], padding: number): Lists => {
  const builder = new ListsBuilder()
  for (const list of lists) builder.add(list.length % 2 === 0 ? list : [...list, padding])
  return builder.build()
}

const layoutOf = (analysis: Analysis): { lower: Lists; upper: Lists } => {
  const groups = Math.ceil(analysis.order.length / 4)
  const [lower, upper] = [0, 1].map(() => Array.from({ length: groups }, (): number[] => []))
  const listedFor = new Int32Array(analysis.order.length).fill(-1)
  forEachRun(analysis, (row, first, end) => {
    if (listedFor[row] !== first >> 2) upper[first >> 2].push(row)
    listedFor[row] = first >> 2
    const columns = lower[row >> 2]
    if (!(columns[columns.length - 1] >= first)) for (let column = first; column < end; column++) columns.push(column)
  })
  // Unknowns that were found last are used last, so that a group need not wait for the one before.
  for (const rows of upper) rows.sort((a, b) => b - a)
  return { lower: evenLists(lower, 4 * groups), upper: evenLists(upper, 4 * groups) }
}

export const pack = ({ pattern, analysis, values }: Factor): Packed =>
  scoped(() => {
    const layout = memo(pattern.start, layoutOf, () => resident(layoutOf(analysis)))
    const withValues = (lists: Lists): Triangle => ({ ...lists, values: singles(4 * lists.items.length).fill(0) })
    const groups = listCount(layout.lower)
    const packed = {
      pattern,
      order: analysis.order,
      lower: withValues(layout.lower),
      upper: withValues(layout.upper),
      inverses: singles(32 * groups).fill(0),
    }
    kernels.packFactor(packed, values, analysis, ints(4 * groups + 1), ints(groups))
    return packed
  })

export const solvePackedInto = (out: Float64Array, packed: Packed, b: Float64Array): void =>
  scoped(() => kernels.solvePacked(out, packed, b, singles(packed.inverses.length / 8 + 1)))
