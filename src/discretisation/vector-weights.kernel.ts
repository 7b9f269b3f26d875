import { Doubles, Ints } from "../runtime/arrays.kernel"
import { addScaled, both, first, One, put, second, size, spanXY, spanZ, xy, z } from "../runtime/lanes.kernel"

@unmanaged
export class VectorWeights {
  start: Ints
  items: Ints
  weights: Doubles
}

/** Differences from a row's first item leave no round-off from a large constant. @inline */
function weighDifferences<D, W>(from: i32, to: i32, out: Doubles, rows: VectorWeights, values: Doubles): void {
  const start = rows.start
  const items = rows.items
  const weights = rows.weights
  const d = size<D>()
  for (let row = from; row < to; row++) {
    const origin = items[start[row]]
    let alongX = both(0.0)
    let alongY = both(0.0)
    let alongZ = both(0.0)
    let thirds = both(0.0)
    let corner = 0.0
    for (let at = start[row] + 1, end = start[row + 1]; at < end; at++) {
      const change = spanXY<W>(values, origin, values, items[at])
      const changeZ = spanZ<W>(values, origin, values, items[at])
      alongX = addScaled(alongX, weights[d * at], change)
      alongY = addScaled(alongY, weights[d * at + 1], change)
      if (d === 3) {
        alongZ = addScaled(alongZ, z<D>(weights, at), change)
        thirds = addScaled(thirds, changeZ, xy<D>(weights, at))
        corner += changeZ * z<D>(weights, at)
      }
    }
    put<W>(out, d * row, alongX, first(thirds))
    put<W>(out, d * row + 1, alongY, second(thirds))
    if (d === 3) put<W>(out, d * row + 2, alongZ, corner)
  }
}

export function weighScalars<D>(from: i32, to: i32, out: Doubles, rows: VectorWeights, values: Doubles): void {
  weighDifferences<D, One>(from, to, out, rows, values)
}

export function weighVectors<D>(from: i32, to: i32, out: Doubles, rows: VectorWeights, values: Doubles): void {
  weighDifferences<D, D>(from, to, out, rows, values)
}

/** out += Σ T w, for tensors stored by columns. */
export function addWeighedTensors<D>(from: i32, to: i32, out: Doubles, rows: VectorWeights, tensors: Doubles): void {
  const start = rows.start
  const items = rows.items
  const weights = rows.weights
  const d = size<D>()
  for (let row = from; row < to; row++) {
    let sum = xy<D>(out, row)
    let sumZ = z<D>(out, row)
    for (let at = start[row], end = start[row + 1]; at < end; at++) {
      const column = d * items[at]
      sum = addScaled(sum, weights[d * at], xy<D>(tensors, column))
      sum = addScaled(sum, weights[d * at + 1], xy<D>(tensors, column + 1))
      if (d === 3) {
        sum = addScaled(sum, weights[d * at + 2], xy<D>(tensors, column + 2))
        for (let axis = 0; axis < 3; axis++) sumZ += weights[d * at + axis] * z<D>(tensors, column + axis)
      }
    }
    put<D>(out, row, sum, sumZ)
  }
}

/** Multiplies a row's weights by the inverse of the gradient that they give of the places themselves. */
export function makeWeightsExact<D>(from: i32, to: i32, rows: VectorWeights, moments: Doubles): void {
  const weights = rows.weights
  const d = size<D>()
  for (let row = from; row < to; row++) {
    const m = d * d * row
    for (let at = rows.start[row] + 1, end = rows.start[row + 1]; at < end; at++) {
      const x = weights[d * at]
      const y = weights[d * at + 1]
      if (d === 2) {
        const determinant = moments[m] * moments[m + 3] - moments[m + 1] * moments[m + 2]
        weights[2 * at] = (moments[m + 3] * x - moments[m + 1] * y) / determinant
        weights[2 * at + 1] = (moments[m] * y - moments[m + 2] * x) / determinant
        continue
      }
      const third = weights[3 * at + 2]
      for (let axis = 0; axis < 3; axis++) {
        const a = cofactor(moments, m, 0, axis)
        const b = cofactor(moments, m, 1, axis)
        const c = cofactor(moments, m, 2, axis)
        const determinant = a * moments[m + axis] + b * moments[m + 3 + axis] + c * moments[m + 6 + axis]
        weights[3 * at + axis] = (a * x + b * y + c * third) / determinant
      }
    }
  }
}

function cofactor(matrices: Doubles, at: i32, row: i32, column: i32): f64 {
  const next = at + 3 * ((row + 1) % 3)
  const last = at + 3 * ((row + 2) % 3)
  const a = (column + 1) % 3
  const b = (column + 2) % 3
  return matrices[next + a] * matrices[last + b] - matrices[next + b] * matrices[last + a]
}
