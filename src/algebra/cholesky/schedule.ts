/** Which panels update which, and how the work is cut into tasks. It depends on the pattern alone, and so do the bits. */
import { grouped, type Lists, ListsBuilder, listAt, listCount, positionsIn, range } from "../../runtime/lists.ts"
import type { Analysis } from "./analysis.ts"

export interface Schedule {
  /** For each panel, pairs of an earlier panel and the first of its entries in `rows.items` that is a column here. */
  readonly updates: Lists
  /** Sets of whole subtrees, which need nothing from each other. */
  readonly branches: Lists
  /** The panels above them, which are taken one at a time and shared out by rows. */
  readonly trunk: Int32Array
  readonly trunkColumns: Int32Array
  /** `rows.items`, but with a place of its own, after the last unknown, for each trunk row of each branch. */
  readonly forwardRows: Int32Array
  /** The most rows in a panel. */
  readonly tallest: number
}

const mostBranches = 16
/** Multiplications that take about 0.1 ms: less is not worth a task. */
const leastWork = 5e5

const updatesOf = ({ rows: { start, items }, firstColumn, supernodeOf }: Analysis): Lists =>
  grouped(start.length - 1, (emit) => {
    for (let panel = 0; panel + 1 < start.length; panel++) {
      for (let at = start[panel] + firstColumn[panel + 1] - firstColumn[panel]; at < start[panel + 1]; at++) {
        const target = supernodeOf[items[at]]
        if (target === supernodeOf[items[at - 1]]) continue
        emit(target, panel)
        emit(target, at)
      }
    }
  })

const privateSums = ({ rows, order, supernodeOf }: Analysis, branches: Lists, trunk: Int32Array) => {
  const inTrunk = positionsIn(trunk, listCount(rows))
  const trunkColumns = range(order.length).filter((column) => inTrunk[supernodeOf[column]] >= 0)
  const [place, forwardRows] = [positionsIn(trunkColumns, order.length), rows.items.slice()]
  for (let branch = 0; branch < listCount(branches); branch++) {
    for (const panel of listAt(branches, branch)) {
      for (let at = rows.start[panel + 1] - 1; place[rows.items[at]] >= 0; at--)
        forwardRows[at] = order.length + branch * trunkColumns.length + place[rows.items[at]]
    }
  }
  return { trunkColumns, forwardRows }
}

export const scheduleOf = (analysis: Analysis): Schedule => {
  const { rows, firstColumn, supernodeOf } = analysis
  const [count, updates] = [listCount(rows), updatesOf(analysis)]
  const [parent, subtreeWork] = [new Int32Array(count).fill(-1), new Float64Array(count)]
  let [total, tallest] = [0, 0]
  for (let panel = 0; panel < count; panel++) {
    const [width, height] = [firstColumn[panel + 1] - firstColumn[panel], rows.start[panel + 1] - rows.start[panel]]
    tallest = Math.max(tallest, height)
    subtreeWork[panel] += (height * width ** 2) / 2
    for (let at = updates.start[panel]; at < updates.start[panel + 1]; at += 2) {
      const [source, top] = [updates.items[at], updates.items[at + 1]]
      let split = top
      while (split < rows.start[source + 1] && rows.items[split] < firstColumn[panel + 1]) split++
      const depth = firstColumn[source + 1] - firstColumn[source]
      subtreeWork[panel] += (split - top) * (rows.start[source + 1] - top) * (depth + 4)
    }
    if (height === width) total += subtreeWork[panel]
    else {
      parent[panel] = supernodeOf[rows.items[rows.start[panel] + width]]
      subtreeWork[parent[panel]] += subtreeWork[panel]
    }
  }

  const share = Math.max(total / mostBranches, leastWork)
  const [branches, trunk] = [new ListsBuilder(), [] as number[]]
  for (let panel = 0, work = 0; panel < count; panel++) {
    if (subtreeWork[panel] > share) {
      trunk.push(panel)
      continue
    }
    branches.push(panel)
    if (parent[panel] < 0 || subtreeWork[parent[panel]] > share) work += subtreeWork[panel]
    if (work < share / 2) continue
    branches.close()
    work = 0
  }
  branches.close()
  const tree = { branches: branches.build(), trunk: Int32Array.from(trunk) }
  return { updates, ...tree, ...privateSums(analysis, tree.branches, tree.trunk), tallest }
}
