import { Doubles } from "../../runtime/arrays.kernel"
import { addScaled, dot, put, xy, z } from "../../runtime/lanes.kernel"

/** out = x + factor weight[cell] y */
export function addWeighted<W>(
  from: i32,
  to: i32,
  out: Doubles,
  x: Doubles,
  factor: f64,
  weight: Doubles,
  y: Doubles,
): void {
  for (let cell = from; cell < to; cell++) {
    const share = factor * weight[cell]
    put<W>(out, cell, addScaled(xy<W>(x, cell), share, xy<W>(y, cell)), z<W>(x, cell) + share * z<W>(y, cell))
  }
}

/** Σ weight |x|² */
export function weightedSquares<W>(from: i32, to: i32, weight: Doubles, x: Doubles): f64 {
  let sum = 0.0
  for (let cell = from; cell < to; cell++) {
    sum += weight[cell] * dot<W>(xy<W>(x, cell), z<W>(x, cell), xy<W>(x, cell), z<W>(x, cell))
  }
  return sum
}

/** Σ x */
export function sumOfEntries(from: i32, to: i32, x: Doubles): f64 {
  let sum = 0.0
  for (let i = from; i < to; i++) sum += x[i]
  return sum
}

/** Σ |x| */
export function sumOfMagnitudes<W>(from: i32, to: i32, x: Doubles): f64 {
  let sum = 0.0
  for (let cell = from; cell < to; cell++)
    sum += sqrt(dot<W>(xy<W>(x, cell), z<W>(x, cell), xy<W>(x, cell), z<W>(x, cell)))
  return sum
}
