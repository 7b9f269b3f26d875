/** A fill-reducing order: cut the graph by a small separator, number it last, and recurse (George 1973). */
import { grouped, type Lists, listAt, listCount, range } from "../../runtime/lists.ts"
import { BreadthFirst } from "../breadth-first.ts"
import { randomNumbers } from "../random.ts"
import { type Graph, subgraph } from "./graph.ts"
import { orderByDegree } from "./minimum-degree.ts"
import { Refinement, separating } from "./refinement.ts"
import { bestCut } from "./separator.ts"

const leafSize = 24

const componentsOf = ({ start, items, weights }: Graph): Lists => {
  const [queue, reached, ends] = [new Int32Array(weights.length), new Uint8Array(weights.length), [0]]
  for (let seed = 0, size = 0; seed >= 0; seed = reached.indexOf(0, seed)) {
    reached[seed] = 1
    queue[size] = seed
    for (let head = size++; head < size; head++) {
      for (let at = start[queue[head]]; at < start[queue[head] + 1]; at++) {
        if (!reached[items[at]]) queue[size++] = items[at]
        reached[items[at]] = 1
      }
    }
    ends.push(size)
  }
  return { start: Int32Array.from(ends), items: queue }
}

/** The vertices in order of elimination. */
export const nestedDissection = (graph: Graph): Int32Array => {
  const order = range(listCount(graph))
  const local = new Int32Array(order.length).fill(-1)
  const tools = { refinement: new Refinement(order.length), random: randomNumbers() }
  for (const parts = [order]; parts.length > 0; ) {
    const part = parts.pop() as Int32Array
    if (part.length <= leafSize) {
      if (part.length > 2) orderByDegree(graph, part, local)
      continue
    }
    const own = subgraph(graph, part, local)
    const search = new BreadthFirst(own)
    search.enter(range(part.length))
    const cut = search.search([0]) === part.length ? bestCut(own, search, tools) : undefined
    if (cut?.cost === Infinity) continue
    const pieces = cut ? grouped(3, (emit) => cut.sides.forEach(emit)) : componentsOf(own)
    part.set(pieces.items.map((vertex) => part[vertex]))
    for (let piece = 0; piece < (cut ? separating : listCount(pieces)); piece++)
      parts.push(listAt({ start: pieces.start, items: part }, piece))
  }
  return order
}
