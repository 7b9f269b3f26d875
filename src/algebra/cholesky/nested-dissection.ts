/** A fill-reducing order: cut the graph by a small separator, number it last, and recurse (George and Liu 1978). */
import { type Lists, listCount, range } from "../../runtime/lists.ts"
import { BreadthFirst } from "../breadth-first.ts"

const leafSize = 6

interface Cut {
  readonly sides: readonly [Int32Array, Int32Array]
  readonly separator: Int32Array
  readonly cost: number
}

/** The best cut along a level of the last search: the smallest separator for the balance that it gives. */
const cutAlongLevel = ({ start, items }: Lists, { queue, level }: BreadthFirst, size: number): Cut | undefined => {
  const reached = queue.subarray(0, size)
  const leadsOn = (vertex: number): boolean => {
    for (let at = start[vertex]; at < start[vertex + 1]; at++) if (level[items[at]] > level[vertex]) return true
    return false
  }
  let best: { first: number; end: number; cost: number } | undefined
  for (let first = 0, end = 0; first < size; first = end) {
    let width = 0
    for (; end < size && level[reached[end]] === level[reached[first]]; end++) if (leadsOn(reached[end])) width++
    const cost = width / ((end - width) * (size - end))
    if (first > 0 && end < size && (!best || cost < best.cost)) best = { first, end, cost }
  }
  if (!best) return undefined
  const { first, end, cost } = best
  return {
    sides: [reached.slice(0, end).filter((vertex, i) => i < first || !leadsOn(vertex)), reached.slice(end)],
    separator: reached.slice(first, end).filter(leadsOn),
    cost,
  }
}

const bestCut = (graph: Lists, search: BreadthFirst, part: Int32Array): Cut | undefined => {
  search.enter(part)
  const size = search.searchFromFarEnd(part[0])
  if (size < part.length) {
    return { sides: [search.queue.slice(0, size), search.unreached()], separator: new Int32Array(0), cost: 0 }
  }
  const fromEnd = cutAlongLevel(graph, search, size)
  // Fronts that start from one vertex are curved; those that start from the whole far side are often straighter.
  const depth = search.level[search.queue[size - 1]]
  search.search(part.filter((vertex) => search.level[vertex] === depth))
  const fromSide = cutAlongLevel(graph, search, size)
  return fromEnd && fromSide && fromSide.cost < fromEnd.cost ? fromSide : fromEnd
}

/** The vertices in order of elimination. */
export const nestedDissection = (graph: Lists): Int32Array => {
  const vertices = range(listCount(graph))
  const linked = vertices.filter((vertex) => graph.start[vertex + 1] > graph.start[vertex])
  const order = new Int32Array(vertices.length)
  order.set(linked)
  order.set(
    vertices.filter((vertex) => graph.start[vertex + 1] === graph.start[vertex]),
    linked.length,
  )
  const search = new BreadthFirst(graph)
  for (const parts: Int32Array[] = [order.subarray(0, linked.length)]; parts.length > 0; ) {
    const part = parts.pop() as Int32Array
    const cut = part.length > leafSize ? bestCut(graph, search, part) : undefined
    if (!cut) continue
    const [near, far] = cut.sides
    part.set(near)
    part.set(far, near.length)
    part.set(cut.separator, near.length + far.length)
    parts.push(part.subarray(0, near.length), part.subarray(near.length, near.length + far.length))
  }
  return order
}
