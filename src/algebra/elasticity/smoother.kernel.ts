import { Doubles, Lists, Singles } from "../../runtime/arrays.kernel"
import { add, addScaled, both, mul, sub, total } from "../../runtime/lanes.kernel"
import { Matrix } from "../sparse.kernel"
import { entryOfRow } from "./blocks.kernel"

/** Each block holds its first two lines by columns, and then its third line. */
export function roundBlocks(from: i32, to: i32, out: Singles, graph: Lists, matrix: Matrix): void {
  for (let node = from; node < to; node++) {
    for (let at = graph.start[node], k = 0; at < graph.start[node + 1]; at++) {
      for (let column = 0; column < 3; column++, k++) {
        out[9 * at + 2 * column] = entryOfRow(matrix, 3 * node, k)
        out[9 * at + 2 * column + 1] = entryOfRow(matrix, 3 * node + 1, k)
        out[9 * at + 6 + column] = entryOfRow(matrix, 3 * node + 2, k)
      }
    }
  }
}

/** out = b − A x */
export function roundedResidual(
  from: i32,
  to: i32,
  out: Doubles,
  graph: Lists,
  values: Singles,
  b: Doubles,
  x: Doubles,
): void {
  const start = graph.start
  const items = graph.items
  for (let node = from; node < to; node++) {
    let upper = both(0.0)
    let lower = upper
    let corner = 0.0
    for (let at = start[node], end = start[node + 1]; at < end; at++) {
      const j = 3 * items[at]
      const k = 9 * at
      const columns = addScaled(mul(both(x[j]), values.pair(k)), x[j + 1], values.pair(k + 2))
      upper = add(upper, addScaled(columns, x[j + 2], values.pair(k + 4)))
      lower = add(lower, mul(values.pair(k + 6), x.pair(j)))
      corner += values[k + 8] * x[j + 2]
    }
    out.setPair(3 * node, sub(b.pair(3 * node), upper))
    out[3 * node + 2] = b[3 * node + 2] - total(lower) - corner
  }
}
