import { Doubles } from "../../runtime/arrays.kernel"
import { dot, xy, z } from "../../runtime/lanes.kernel"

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
