/** Diagonal incomplete LU, (D + L) D⁻¹ (D + U), within each block. `inverse` holds D⁻¹. */
import { Doubles } from "../runtime/arrays.kernel"
import { addScaled, both, mul, put, sub, xy, z } from "../runtime/lanes.kernel"
import { Matrix } from "./sparse.kernel"

/** d_i = a_ii − Σ_{j<i} a_ij a_ji / d_j */
export function diluFactor<W>(from: i32, to: i32, inverse: Doubles, matrix: Matrix): void {
  const start = matrix.pattern.start
  const upperStart = matrix.pattern.upperStart
  const columns = matrix.pattern.items
  const diagonal = matrix.diagonal
  const values = matrix.offDiagonal
  for (let row = from; row < to; row++) {
    let pivot = xy<W>(diagonal, row)
    let pivotZ = z<W>(diagonal, row)
    for (let at = start[row], end = upperStart[row]; at < end; at++) {
      const column = columns[at]
      if (column < from) continue
      let mirror = upperStart[column]
      while (columns[mirror] !== row) mirror++
      const product = values[at] * values[mirror]
      pivot = addScaled(pivot, -product, xy<W>(inverse, column))
      pivotZ -= product * z<W>(inverse, column)
    }
    put<W>(inverse, row, f64x2.div(both(1.0), pivot), 1.0 / pivotZ)
  }
}

export function diluSolve<W>(from: i32, to: i32, out: Doubles, matrix: Matrix, inverse: Doubles, b: Doubles): void {
  const start = matrix.pattern.start
  const upperStart = matrix.pattern.upperStart
  const columns = matrix.pattern.items
  const values = matrix.offDiagonal
  for (let row = from; row < to; row++) {
    let sum = both(0.0)
    let sumZ = 0.0
    for (let at = start[row], end = upperStart[row]; at < end; at++) {
      const column = columns[at]
      if (column < from) continue
      sum = addScaled(sum, values[at], xy<W>(out, column))
      sumZ += values[at] * z<W>(out, column)
    }
    put<W>(out, row, mul(xy<W>(inverse, row), sub(xy<W>(b, row), sum)), z<W>(inverse, row) * (z<W>(b, row) - sumZ))
  }
  for (let row = to - 1; row >= from; row--) {
    let sum = both(0.0)
    let sumZ = 0.0
    for (let at = upperStart[row], end = start[row + 1]; at < end; at++) {
      const column = columns[at]
      if (column >= to) break
      sum = addScaled(sum, values[at], xy<W>(out, column))
      sumZ += values[at] * z<W>(out, column)
    }
    put<W>(out, row, sub(xy<W>(out, row), mul(xy<W>(inverse, row), sum)), z<W>(out, row) - z<W>(inverse, row) * sumZ)
  }
}
