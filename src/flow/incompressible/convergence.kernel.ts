import { Links } from "../../algebra/links/links.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import { dot, spanXY, spanZ } from "../../runtime/lanes.kernel"

/** Returns Σ |a − b|². `worst` gets each block's largest term, or its first that is no number, and that term's cell. */
export function squaredChange<D>(block: i32, worst: Doubles, links: Links, a: Doubles, b: Doubles): f64 {
  let sum = 0.0
  let largest = -1.0
  let where = 0
  for (let cell = links.firstRow[block], end = links.firstRow[block + 1]; cell < end; cell++) {
    const change = spanXY<D>(a, cell, b, cell)
    const changeZ = spanZ<D>(a, cell, b, cell)
    const squared = dot<D>(change, changeZ, change, changeZ)
    sum += squared
    if (squared <= largest || largest === f64.POSITIVE_INFINITY) continue
    largest = squared >= 0.0 ? squared : f64.POSITIVE_INFINITY
    where = cell
  }
  worst[2 * block] = largest
  worst[2 * block + 1] = f64(where)
  return sum
}
