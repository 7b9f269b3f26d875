import { Doubles } from "../runtime/arrays.kernel"
import { add, addScaled, both, mul, scale, total } from "../runtime/lanes.kernel"

/** out = a x + b y */
export function linearCombination(from: i32, to: i32, out: Doubles, a: f64, x: Doubles, b: f64, y: Doubles): void {
  let i = from
  for (; i + 1 < to; i += 2) out.setPair(i, addScaled(scale(a, x.pair(i)), b, y.pair(i)))
  if (i < to) out[i] = a * x[i] + b * y[i]
}

/** Σ x[i + k] y[j + k] over `count` values of k. @inline */
export function dotOfRuns(x: Doubles, i: i32, y: Doubles, j: i32, count: i32): f64 {
  let even = both(0.0)
  let odd = both(0.0)
  let k = 0
  for (; k + 3 < count; k += 4) {
    even = add(even, mul(x.pair(i + k), y.pair(j + k)))
    odd = add(odd, mul(x.pair(i + k + 2), y.pair(j + k + 2)))
  }
  let sum = total(add(even, odd))
  for (; k < count; k++) sum += x[i + k] * y[j + k]
  return sum
}

export function dotProduct(from: i32, to: i32, x: Doubles, y: Doubles): f64 {
  return dotOfRuns(x, from, y, from, to - from)
}
