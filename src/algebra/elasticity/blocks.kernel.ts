/** Sparse matrices of 3 × 3 blocks, each stored by rows. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { addScaled } from "../../runtime/lanes.kernel"
import { Matrix } from "../sparse.kernel"

@unmanaged
export class Blocks {
  start: Ints
  items: Ints
  values: Doubles
}

/** Entry `k` of a row whose diagonal is counted in its place. @inline */
export function entryOfRow(matrix: Matrix, row: i32, k: i32): f64 {
  const at = matrix.pattern.start[row] + k
  const upper = matrix.pattern.upperStart[row]
  return at === upper ? matrix.diagonal[row] : matrix.offDiagonal[at > upper ? at - 1 : at]
}

/** Clears a row of blocks, and notes where each of its columns is. @inline */
function openRow(out: Blocks, row: i32, places: Ints, own: i32): void {
  for (let at = out.start[row]; at < out.start[row + 1]; at++) places[own + out.items[at]] = 9 * at
  for (let at = 9 * out.start[row]; at < 9 * out.start[row + 1]; at++) out.values[at] = 0.0
}

/** Adds (x, y, z) times each block in a row of `right` to line `line` of the open row. @inline */
function addLine(
  out: Doubles,
  line: i32,
  x: f64,
  y: f64,
  z: f64,
  right: Blocks,
  row: i32,
  places: Ints,
  own: i32,
): void {
  const values = right.values
  const items = right.items
  for (let at = right.start[row], end = right.start[row + 1]; at < end; at++) {
    const target = places[own + items[at]] + 3 * line
    const pair = addScaled(addScaled(out.pair(target), x, values.pair(9 * at)), y, values.pair(9 * at + 3))
    out.setPair(target, addScaled(pair, z, values.pair(9 * at + 6)))
    out[target + 2] += x * values[9 * at + 2] + y * values[9 * at + 5] + z * values[9 * at + 8]
  }
}

/** out = left right, for the rows of one task. `places` has `columns` entries for each task. */
export function blocksTimesBlocks(
  block: i32,
  tasks: Ints,
  out: Blocks,
  left: Blocks,
  right: Blocks,
  places: Ints,
  columns: i32,
): void {
  const values = left.values
  for (let row = tasks[block]; row < tasks[block + 1]; row++) {
    openRow(out, row, places, block * columns)
    for (let at = left.start[row]; at < left.start[row + 1]; at++) {
      for (let line = 0, k = 9 * at; line < 3; line++, k += 3)
        addLine(
          out.values,
          line,
          values[k],
          values[k + 1],
          values[k + 2],
          right,
          left.items[at],
          places,
          block * columns,
        )
    }
  }
}

/** The same for a matrix on the left, whose blocks `graph` lists. */
export function matrixTimesBlocks(
  block: i32,
  tasks: Ints,
  out: Blocks,
  graph: Lists,
  left: Matrix,
  right: Blocks,
  places: Ints,
  columns: i32,
): void {
  for (let row = tasks[block]; row < tasks[block + 1]; row++) {
    openRow(out, row, places, block * columns)
    for (let line = 0; line < 3; line++) {
      for (let at = graph.start[row], k = 0; at < graph.start[row + 1]; at++, k += 3) {
        const x = entryOfRow(left, 3 * row + line, k)
        const y = entryOfRow(left, 3 * row + line, k + 1)
        const z = entryOfRow(left, 3 * row + line, k + 2)
        addLine(out.values, line, x, y, z, right, graph.items[at], places, block * columns)
      }
    }
  }
}

/** out += A x */
export function addBlocksProduct(from: i32, to: i32, out: Doubles, matrix: Blocks, x: Doubles): void {
  const values = matrix.values
  for (let row = from; row < to; row++) {
    for (let line = 0; line < 3; line++) {
      let sum = out[3 * row + line]
      for (let at = matrix.start[row], end = matrix.start[row + 1]; at < end; at++) {
        const k = 9 * at + 3 * line
        const j = 3 * matrix.items[at]
        sum += values[k] * x[j] + values[k + 1] * x[j + 1] + values[k + 2] * x[j + 2]
      }
      out[3 * row + line] = sum
    }
  }
}
