import { Doubles, Ints } from "../runtime/arrays.kernel"
import { addScaled, put, xy, z } from "../runtime/lanes.kernel"

/** The off-diagonal entries of a square matrix, by rows, in column order. */
@unmanaged
export class Pattern {
  start: Ints
  items: Ints
  /** Each row's first entry right of the diagonal. */
  upperStart: Ints
}

@unmanaged
export class Matrix {
  pattern: Pattern
  diagonal: Doubles
  offDiagonal: Doubles
}

@unmanaged
export class Rectangular {
  start: Ints
  items: Ints
  values: Doubles
}

/** out = A x */
export function matrixProduct(from: i32, to: i32, out: Doubles, matrix: Matrix, x: Doubles): void {
  const start = matrix.pattern.start
  const columns = matrix.pattern.items
  const diagonal = matrix.diagonal
  const values = matrix.offDiagonal
  for (let row = from; row < to; row++) {
    let sum = diagonal[row] * x[row]
    for (let at = start[row], end = start[row + 1]; at < end; at++) sum += values[at] * x[columns[at]]
    out[row] = sum
  }
}

/** out += A x */
export function addRectangularProduct<W>(from: i32, to: i32, out: Doubles, matrix: Rectangular, x: Doubles): void {
  const start = matrix.start
  const columns = matrix.items
  const values = matrix.values
  for (let row = from; row < to; row++) {
    let sum = xy<W>(out, row)
    let sumZ = z<W>(out, row)
    for (let at = start[row], end = start[row + 1]; at < end; at++) {
      sum = addScaled(sum, values[at], xy<W>(x, columns[at]))
      sumZ += values[at] * z<W>(x, columns[at])
    }
    put<W>(out, row, sum, sumZ)
  }
}
