/** Gaussian elimination with threshold pivoting in one dense front, which is stored by rows. */
import { Doubles, Ints } from "../../runtime/arrays.kernel"
import { packColumns, placeBlock, subtractMultiple, subtractProduct, Tiles } from "../dense.kernel"

/** A pivot is at least this share of the largest entry in its row, which bounds the growth of the others. */
const threshold = 0.1
const rowsAtOnce = 32

@unmanaged
export class Elimination {
  /** The fronts that wait for their parents, and after them the one at work. */
  stack: Doubles
  /** For each front, the unknowns of its rows and then those of its columns. */
  labels: Ints
  tiles: Tiles
  /** The most columns and the greatest depth of one product. */
  reach: i32
  /** Smaller entries are round-off. */
  negligible: f64
}

/** @inline */
function swapRuns(values: Doubles, a: i32, b: i32, step: i32, count: i32): void {
  for (let k = 0; k < count * step; k += step) {
    const kept = values[a + k]
    values[a + k] = values[b + k]
    values[b + k] = kept
  }
}

/** @inline */
function swapLabels(labels: Ints, a: i32, b: i32): void {
  const kept = labels[a]
  labels[a] = labels[b]
  labels[b] = kept
}

/** The column, from `done` up to `summed`, of a sound pivot in this row, or −1. The diagonal keeps the fill least. */
function pivotIn(work: Elimination, front: i32, size: i32, row: i32, done: i32, summed: i32): i32 {
  const values = work.stack
  const at = front + row * size
  let best = done
  for (let j = done + 1; j < summed; j++) if (abs(values[at + j]) > abs(values[at + best])) best = j
  let largest = abs(values[at + best])
  for (let j = summed; j < size; j++) if (abs(values[at + j]) > largest) largest = abs(values[at + j])
  const least = max(threshold * largest, work.negligible)
  return abs(values[at + row]) >= least ? row : abs(values[at + best]) >= least ? best : -1
}

/** Eliminates one more unknown among the rows up to `end`, if one of them has a pivot. */
function eliminateNext(
  work: Elimination,
  front: i32,
  labelsAt: i32,
  size: i32,
  done: i32,
  end: i32,
  summed: i32,
): bool {
  const values = work.stack
  let row = done
  let column = -1
  for (; row < end; row++) {
    column = pivotIn(work, front, size, row, done, summed)
    if (column >= 0) break
  }
  if (column < 0) return false
  if (row !== done) swapRuns(values, front + row * size, front + done * size, 1, size)
  if (column !== done) swapRuns(values, front + column, front + done, size, size)
  swapLabels(work.labels, labelsAt + row, labelsAt + done)
  swapLabels(work.labels, labelsAt + size + column, labelsAt + size + done)
  const pivot = front + done * (size + 1)
  const inverse = 1.0 / values[pivot]
  values[pivot] = inverse
  for (let at = pivot + size; at < front + end * size; at += size) {
    values[at] *= inverse
    subtractMultiple(values, at + 1, values[at], values, pivot + 1, size - done - 1)
  }
  return true
}

/** Applies the pivots from `first` up to `done` to the rows from `end` on. */
function updateBelow(work: Elimination, front: i32, size: i32, first: i32, done: i32, end: i32): void {
  const values = work.stack
  const tiles = work.tiles
  for (let row = front + end * size; row < front + size * size; row += size) {
    for (let k = first; k < done; k++) {
      const pivot = front + k * (size + 1)
      values[row + k] *= values[pivot]
      subtractMultiple(values, row + k + 1, values[row + k], values, pivot + 1, done - k - 1)
    }
  }
  const below = front + end * size
  for (let column = done; column < size; column += work.reach) {
    const columns = min(work.reach, size - column)
    packColumns(tiles.packed, 0, values, front + first * size + column, 1, size, columns, done - first)
    placeBlock(tiles.places, 0, below + column, size, size - end, columns)
    subtractProduct(values, below + first, size, size - end, columns, done - first, columns, tiles, 0, 0)
  }
}

/**
 * Eliminates as many of the first `summed` rows and columns as have sound pivots, and says how many.
 * They end up first, with the pivots inverted, and the rest of the front is their Schur complement.
 */
export function eliminateFront(work: Elimination, front: i32, labelsAt: i32, size: i32, summed: i32): i32 {
  let done = 0
  for (let end = 0, more = true; more; ) {
    const first = done
    end = min(summed, end + rowsAtOnce)
    while (done < first + work.reach && eliminateNext(work, front, labelsAt, size, done, end, summed)) done++
    if (done > first && end < size) updateBelow(work, front, size, first, done, end)
    more = end < summed || done === first + work.reach
  }
  return done
}
