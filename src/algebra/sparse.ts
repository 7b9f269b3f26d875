import { doubles, resident, zeros } from "../runtime/arena.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { kernels } from "../runtime/kernels.ts"
import { type Lists, listCount } from "../runtime/lists.ts"
import { type Layout, singleRank } from "../runtime/ranks.ts"

/** The columns of each row's off-diagonal entries, ascending. Structurally symmetric. */
export interface Pattern extends Lists {
  readonly upperStart: Int32Array
  readonly layout: Layout
}

/** A square matrix in the arena. */
export interface Matrix {
  readonly pattern: Pattern
  readonly diagonal: Float64Array
  readonly offDiagonal: Float64Array
}

/** A matrix of any shape, in compressed rows. */
export interface Rectangular extends Lists {
  readonly values: Float64Array
}

const localLayout = (size: number): Layout => ({ size, blocks: evenBlocks(size, 4096), ranks: singleRank })

export const patternOf = (columns: Lists, layout: Layout = localLayout(listCount(columns))): Pattern => {
  const { start, items } = columns
  const upperStart = start.slice(0, -1).map((first, row) => {
    let at = first
    while (at < start[row + 1] && items[at] < row) at++
    return at
  })
  return { ...resident({ start, items, upperStart }), layout }
}

/** Where the entry in `row` and `column` is kept in `offDiagonal`. */
export const entryAt = ({ start, items }: Lists, row: number, column: number): number => {
  let at = start[row]
  while (items[at] !== column && at < start[row + 1]) at++
  return at
}

export const multiply = (matrix: Matrix, x: Float64Array): Float64Array => {
  const { blocks, ranks } = matrix.pattern.layout
  const out = doubles(x.length)
  ranks.exchange(x, 1)
  kernels.matrixProduct(blocks, out, matrix, x)
  return out
}

/** out += A x, for vectors of `width` components. */
export const addProduct = (out: Float64Array, matrix: Rectangular, x: Float64Array, width = 1): Float64Array => {
  kernels.addRectangularProduct[width](evenBlocks(listCount(matrix), 4096), out, matrix, x)
  return out
}

export const product = (matrix: Rectangular, x: Float64Array, width = 1): Float64Array =>
  addProduct(zeros(listCount(matrix) * width), matrix, x, width)
