/** Gauss-Seidel within each block. Other blocks are read as they were before the sweep. */
import { Doubles } from "../../runtime/arrays.kernel"
import { Matrix } from "../sparse.kernel"

/** A forward sweep from x = 0. */
export function smoothForward(from: i32, to: i32, out: Doubles, matrix: Matrix, b: Doubles): void {
  const start = matrix.pattern.start
  const upperStart = matrix.pattern.upperStart
  const columns = matrix.pattern.items
  const diagonal = matrix.diagonal
  const values = matrix.offDiagonal
  for (let row = from; row < to; row++) {
    let sum = b[row]
    for (let at = start[row], end = upperStart[row]; at < end; at++) {
      if (columns[at] >= from) sum -= values[at] * out[columns[at]]
    }
    out[row] = sum / diagonal[row]
  }
}

/** b − A x after `smoothForward`: only the entries that the sweep left out remain. */
export function residualOfSmoothed(from: i32, to: i32, out: Doubles, matrix: Matrix, x: Doubles): void {
  const start = matrix.pattern.start
  const upperStart = matrix.pattern.upperStart
  const columns = matrix.pattern.items
  const values = matrix.offDiagonal
  for (let row = from; row < to; row++) {
    let sum = 0.0
    const split = upperStart[row]
    for (let at = start[row]; at < split && columns[at] < from; at++) sum -= values[at] * x[columns[at]]
    for (let at = split, end = start[row + 1]; at < end; at++) sum -= values[at] * x[columns[at]]
    out[row] = sum
  }
}

/** A backward sweep from x. */
export function smoothBackward(from: i32, to: i32, out: Doubles, matrix: Matrix, b: Doubles, x: Doubles): void {
  const start = matrix.pattern.start
  const upperStart = matrix.pattern.upperStart
  const columns = matrix.pattern.items
  const diagonal = matrix.diagonal
  const values = matrix.offDiagonal
  for (let row = to - 1; row >= from; row--) {
    let sum = b[row]
    const split = upperStart[row]
    for (let at = start[row]; at < split; at++) sum -= values[at] * x[columns[at]]
    for (let at = split, end = start[row + 1]; at < end; at++) {
      const column = columns[at]
      sum -= values[at] * (column < to ? out : x)[column]
    }
    out[row] = sum / diagonal[row]
  }
}
