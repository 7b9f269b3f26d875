/** The tree of fronts, from the Cholesky analysis of the same pattern. */
import { type Lists, ListsBuilder, listAt, listCount } from "../../runtime/lists.ts"
import type { Analysis } from "../cholesky/analysis.ts"

/** Children come before their parent. The sizes are those of an elimination that delays nothing. */
export interface Fronts {
  readonly order: Int32Array
  readonly rank: Int32Array
  /** By rank, with those that the front owns first. */
  readonly unknowns: Lists
  readonly ownCounts: Int32Array
  readonly childCounts: Int32Array
  /** For each entry of the pattern, the one across the diagonal. */
  readonly mirror: Int32Array
  readonly valueCount: number
  readonly stackSize: number
}

const mirrorOf = ({ start, items }: Lists): Int32Array => {
  const [next, mirror] = [start.slice(), new Int32Array(items.length)]
  for (let at = 0; at < items.length; at++) mirror[at] = next[items[at]]++
  return mirror
}

export const frontsOf = (pattern: Lists, { order, rank, rows, firstColumn }: Analysis): Fronts => {
  const unknowns = new ListsBuilder()
  const [ownCounts, childCounts]: number[][] = [[], []]
  const waiting: { parentColumn: number; end: number }[] = []
  let [valueCount, stackSize] = [0, 0]
  for (let panel = 0; panel < listCount(rows); ) {
    const [own, first] = [listAt(rows, panel), firstColumn[panel]]
    // A panel whose rows are just the rest of this one's continues the front.
    const continues = (next: number): boolean =>
      own[firstColumn[next] - first] === firstColumn[next] &&
      listAt(rows, next).length === own.length - (firstColumn[next] - first)
    do panel++
    while (panel < listCount(rows) && continues(panel))
    const [width, before] = [firstColumn[panel] - first, waiting.length]
    stackSize = Math.max(stackSize, (waiting.at(-1)?.end ?? 0) + own.length ** 2)
    valueCount += width * (2 * own.length - width)
    while (waiting.length > 0 && waiting[waiting.length - 1].parentColumn < first + width) waiting.pop()
    unknowns.add(own)
    ownCounts.push(width)
    childCounts.push(before - waiting.length)
    const end = (waiting.at(-1)?.end ?? 0) + (own.length - width) ** 2
    if (width < own.length) waiting.push({ parentColumn: own[width], end })
  }
  return {
    order,
    rank,
    unknowns: unknowns.build(),
    ownCounts: Int32Array.from(ownCounts),
    childCounts: Int32Array.from(childCounts),
    mirror: mirrorOf(pattern),
    valueCount,
    stackSize,
  }
}
