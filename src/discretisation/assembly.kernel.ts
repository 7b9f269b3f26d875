import { Doubles, Lists } from "../runtime/arrays.kernel"

/** out[i] = Σ x over list i */
export function gatherSums(from: i32, to: i32, out: Doubles, sources: Lists, x: Doubles): void {
  const start = sources.start
  const items = sources.items
  for (let i = from; i < to; i++) {
    let sum = 0.0
    for (let at = start[i], end = start[i + 1]; at < end; at++) sum += x[items[at]]
    out[i] = sum
  }
}
