/** The structure of a Cholesky factor, from the matrix's pattern alone. */
import { WakelineError } from "../../runtime/errors.ts"
import { type Lists, ListsBuilder, listCount, positionsIn } from "../../runtime/lists.ts"
import { compressed } from "../ordering/graph.ts"
import { nestedDissection } from "../ordering/nested-dissection.ts"
import { type Supernodes, supernodesOf } from "./supernodes.ts"

/** A panel is a run of columns with one structure, stored densely by rows. */
export interface Analysis {
  /** The matrix's rows in order of elimination, and each row's place in that order. */
  readonly order: Int32Array
  readonly rank: Int32Array
  readonly firstColumn: Int32Array
  /** The panel of each column. */
  readonly supernodeOf: Int32Array
  /** The rows of each panel, ascending, so its own columns come first. */
  readonly rows: Lists
  readonly panelStart: Int32Array
}

/** A square of this size stays in the first-level cache while the rows of a panel stream past it. */
export const widestPanel = 48

/** Puts the matrix's rows in the place of each vertex, and cuts wide supernodes into panels. */
const panelsOf = (supernodes: Supernodes, members: Lists): Pick<Analysis, "order" | "firstColumn" | "rows"> => {
  const [order, columnAt] = [new Int32Array(members.items.length), new Int32Array(supernodes.order.length + 1)]
  for (let place = 0, next = 0; next < order.length; columnAt[++place] = next) {
    const vertex = supernodes.order[place]
    for (let at = members.start[vertex]; at < members.start[vertex + 1]; at++) order[next++] = members.items[at]
  }
  const [firstColumn, rows] = [[] as number[], new ListsBuilder()]
  const { start, items } = supernodes.rows
  for (let node = 0; node < listCount(supernodes.rows); node++) {
    const [first, end] = [columnAt[supernodes.first[node]], columnAt[supernodes.first[node + 1]]]
    const width = 4 * Math.ceil((end - first) / Math.ceil((end - first) / widestPanel) / 4)
    for (let column = first; column < end; column += width) {
      firstColumn.push(column)
      for (let at = start[node]; at < start[node + 1]; at++)
        for (let row = Math.max(column, columnAt[items[at]]); row < columnAt[items[at] + 1]; row++) rows.push(row)
      rows.close()
    }
  }
  return { order, firstColumn: Int32Array.from([...firstColumn, order.length]), rows: rows.build() }
}

export const analyse = (pattern: Lists): Analysis => {
  const { graph, members } = compressed(pattern)
  const { order, firstColumn, rows } = panelsOf(supernodesOf(graph, nestedDissection(graph)), members)
  const [panelStart, supernodeOf] = [new Int32Array(firstColumn.length), new Int32Array(order.length)]
  for (let panel = 0, entries = 0; panel < listCount(rows); panel++) {
    entries += (rows.start[panel + 1] - rows.start[panel]) * (firstColumn[panel + 1] - firstColumn[panel])
    if (entries >= 2 ** 29) {
      throw new WakelineError("OutOfMemory", `The Cholesky factor of ${order.length} unknowns does not fit in 4 GiB`, {
        advice: "use a coarser mesh",
      })
    }
    panelStart[panel + 1] = entries
    supernodeOf.fill(panel, firstColumn[panel], firstColumn[panel + 1])
  }
  return { order, rank: positionsIn(order, order.length), firstColumn, supernodeOf, rows, panelStart }
}
