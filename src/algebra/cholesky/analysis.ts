/** The structure of a Cholesky factor, from the matrix's pattern alone (Liu 1990). */
import { WakelineError } from "../../runtime/errors.ts"
import { grouped, type Lists, listAt, listCount, positionsIn } from "../../runtime/lists.ts"
import { nestedDissection } from "./nested-dissection.ts"

/** A supernode is a run of columns with one structure, stored as a dense panel by rows. */
export interface Analysis {
  /** The matrix's rows in order of elimination, and each row's place in that order. */
  readonly order: Int32Array
  readonly rank: Int32Array
  readonly firstColumn: Int32Array
  readonly supernodeOf: Int32Array
  /** The rows of each panel, ascending, so its own columns come first. */
  readonly rows: Lists
  readonly panelStart: Int32Array
}

/** Wider panels would leave much of the work to the unblocked factorisation of a panel. */
const widestPanel = 48

const eliminationTree = ({ start, items }: Lists, order: Int32Array): Int32Array => {
  const rank = positionsIn(order, order.length)
  const parent = new Int32Array(order.length).fill(-1)
  const ancestor = parent.slice()
  order.forEach((vertex, row) => {
    for (let at = start[vertex]; at < start[vertex + 1]; at++) {
      for (let column = rank[items[at]]; column >= 0 && column < row; ) {
        const next = ancestor[column]
        ancestor[column] = row
        if (next < 0) parent[column] = row
        column = next
      }
    }
  })
  return parent
}

/** The same elimination, renumbered so that every subtree is contiguous. */
const postordered = (order: Int32Array, parent: Int32Array): Int32Array => {
  const size = new Int32Array(order.length).fill(1)
  parent.forEach((above, column) => {
    if (above >= 0) size[above] += size[column]
  })
  const result = new Int32Array(order.length)
  const nextFree = new Int32Array(order.length + 1)
  nextFree[0] = order.length - 1
  for (let column = order.length - 1; column >= 0; column--) {
    const place = nextFree[parent[column] + 1]
    nextFree[parent[column] + 1] -= size[column]
    nextFree[column + 1] = place - 1
    result[place] = order[column]
  }
  return result
}

export const analyse = (graph: Lists): Analysis => {
  const count = listCount(graph)
  const dissected = nestedDissection(graph)
  const order = postordered(dissected, eliminationTree(graph, dissected))
  const rank = positionsIn(order, count)
  const parent = eliminationTree(graph, order)

  /** A row's entries lie on the paths up the tree from the matrix's own entries. Nodes are columns or runs of them. */
  const forEachEntry = (
    nodeOf: (column: number) => number,
    above: (node: number) => number,
    visit: (node: number, row: number) => void,
  ): void => {
    const visitedBy = new Int32Array(count).fill(-1)
    order.forEach((vertex, row) => {
      visit(nodeOf(row), row)
      visitedBy[nodeOf(row)] = row
      for (const other of listAt(graph, vertex)) {
        if (rank[other] > row) continue
        for (let node = nodeOf(rank[other]); visitedBy[node] !== row; node = above(node)) {
          visitedBy[node] = row
          visit(node, row)
        }
      }
    })
  }

  const heights = new Int32Array(count)
  forEachEntry(
    (column) => column,
    (column) => parent[column],
    (column) => heights[column]++,
  )

  // A column joins its child's panel if that stores few zeros: dense loops repay them.
  const firstColumn: number[] = []
  const supernodeOf = new Int32Array(count)
  for (let column = 0, padding = 0; column < count; column++) {
    const width = column - (firstColumn.at(-1) ?? 0)
    padding += width * (heights[column] + 1 - heights[column - 1])
    const allowance = 8 + 0.1 * (width + 1) * heights[column]
    if (!(parent[column - 1] === column && width < widestPanel && padding <= allowance)) {
      firstColumn.push(column)
      padding = 0
    }
    supernodeOf[column] = firstColumn.length - 1
  }
  const supernodes = firstColumn.length
  firstColumn.push(count)

  const rows = grouped(supernodes, (emit) =>
    forEachEntry(
      (column) => supernodeOf[column],
      (supernode) => supernodeOf[parent[firstColumn[supernode + 1] - 1]],
      emit,
    ),
  )
  const panelStart = new Int32Array(supernodes + 1)
  for (let s = 0, entries = 0; s < supernodes; s++) {
    entries += (rows.start[s + 1] - rows.start[s]) * (firstColumn[s + 1] - firstColumn[s])
    if (entries >= 2 ** 29) {
      throw new WakelineError("OutOfMemory", `The Cholesky factor of ${count} unknowns does not fit in 4 GiB`, {
        advice: "use a coarser mesh",
      })
    }
    panelStart[s + 1] = entries
  }
  return { order, rank, firstColumn: Int32Array.from(firstColumn), supernodeOf, rows, panelStart }
}
