/** Coarsening by smoothed aggregation (Vaněk, Mandel and Brezina 1996). */
import { addRow, fromRows } from "../rectangular.ts"
import type { Matrix, Rectangular } from "../sparse.ts"

/** A link is strong if it is at least this share of the geometric mean of its two rows' strongest. */
const strongShare = 0.3

const strongLinks = ({ pattern: { start, items, layout }, offDiagonal }: Matrix): Uint8Array => {
  const strongest = new Float64Array(layout.size)
  for (let row = 0; row < layout.size; row++) {
    for (let at = start[row]; at < start[row + 1]; at++) strongest[row] = Math.max(strongest[row], -offDiagonal[at])
  }
  const strong = new Uint8Array(items.length)
  for (let row = 0; row < layout.size; row++) {
    for (let at = start[row]; at < start[row + 1]; at++) {
      if (-offDiagonal[at] > strongShare * Math.sqrt(strongest[row] * strongest[items[at]])) strong[at] = 1
    }
  }
  return strong
}

/** A row whose strong neighbours are all free founds an aggregate with them; the rest join their strongest one. */
const aggregate = (matrix: Matrix, strong: Uint8Array): { aggregateOf: Int32Array; count: number } => {
  const { start, items, layout } = matrix.pattern
  const founded = new Int32Array(layout.size).fill(-1)
  let count = 0
  for (let row = 0; row < layout.size; row++) {
    let [links, free] = [0, founded[row] < 0]
    for (let at = start[row]; free && at < start[row + 1]; at++) {
      links += strong[at]
      if (strong[at] && founded[items[at]] >= 0) free = false
    }
    if (!free || links === 0) continue
    for (let at = start[row]; at < start[row + 1]; at++) if (strong[at]) founded[items[at]] = count
    founded[row] = count++
  }
  const aggregateOf = founded.map((own, row) => {
    if (own >= 0) return own
    let best = -1
    for (let at = start[row]; at < start[row + 1]; at++) {
      if (founded[items[at]] >= 0 && (best < 0 || matrix.offDiagonal[at] < matrix.offDiagonal[best])) best = at
    }
    return best >= 0 ? founded[items[best]] : count++
  })
  return { aggregateOf, count }
}

/** P = (I − ⅔ D⁻¹ A) P₀, where P₀ is constant on aggregates and A has its weak links moved to the diagonal. */
export const prolongation = (matrix: Matrix): { prolong: Rectangular; coarseSize: number } => {
  const { start, items, layout } = matrix.pattern
  const strong = strongLinks(matrix)
  const { aggregateOf, count } = aggregate(matrix, strong)
  const damping = 2 / 3
  const prolong = fromRows(layout.size, count, (row, add) => {
    let [lumped, links] = [matrix.diagonal[row], 0]
    for (let at = start[row]; at < start[row + 1]; at++) {
      if (strong[at]) links -= matrix.offDiagonal[at]
      else lumped += matrix.offDiagonal[at]
    }
    add(aggregateOf[row], links > 0 ? 1 - damping : 1)
    for (let at = start[row]; at < start[row + 1]; at++) {
      if (strong[at]) add(aggregateOf[items[at]], (-damping * matrix.offDiagonal[at]) / Math.max(lumped, links))
    }
  })
  return { prolong, coarseSize: count }
}

/** R A P */
export const galerkinProduct = (restrict: Rectangular, matrix: Matrix, prolong: Rectangular): Rectangular => {
  const { start, items, layout } = matrix.pattern
  const coarseSize = restrict.start.length - 1
  const image = fromRows(layout.size, coarseSize, (row, add) => {
    addRow(prolong, row, matrix.diagonal[row], add)
    for (let at = start[row]; at < start[row + 1]; at++) addRow(prolong, items[at], matrix.offDiagonal[at], add)
  })
  return fromRows(coarseSize, coarseSize, (row, add) => {
    for (let at = restrict.start[row]; at < restrict.start[row + 1]; at++) {
      addRow(image, restrict.items[at], restrict.values[at], add)
    }
  })
}
