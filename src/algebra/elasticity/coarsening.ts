/** The coarse spaces of elasticity: the corners of second-order elements, and then rigid motions of groups of nodes. */
import { resident, scoped, zeros } from "../../runtime/arena.ts"
import { gathered, type Lists, listCount, positionsIn, range } from "../../runtime/lists.ts"
import { type Blocks, blockProduct, type NodalMatrix } from "./blocks.ts"
import type { Smoother } from "./smoother.ts"

/** A site is one node, or on a level of aggregates two: a translation and then a rotation. */
export interface Sites {
  readonly points: Float64Array
  readonly nodesEach: 1 | 2
}

export interface Coarsening {
  readonly prolong: Blocks
  readonly sites: Sites
}

const setDiagonal = (values: Float64Array, block: number, value: number): void => {
  for (let k = 0; k < 9; k += 4) values[9 * block + k] = value
}

/** Each node moves by the mean of the corners that it lies between. A corner lists itself. */
export const toCorners = (between: Lists, points: Float64Array): Coarsening => {
  const { start, items } = between
  const corners = range(listCount(between)).filter(
    (node) => items[start[node]] === node && start[node + 1] > start[node],
  )
  const [coarseOf, values] = [positionsIn(corners, listCount(between)), zeros(9 * items.length)]
  for (let node = 0; node < listCount(between); node++)
    for (let at = start[node]; at < start[node + 1]; at++) setDiagonal(values, at, 1 / (start[node + 1] - start[node]))
  return {
    prolong: resident({ start, items: items.map((corner) => coarseOf[corner]), values }),
    sites: { points: gathered(points, corners, 3), nodesEach: 1 },
  }
}

/** A site whose neighbours are all free founds an aggregate with them; the rest join that of their nearest. */
const aggregatesOf = (
  { start, items }: Lists,
  { points, nodesEach }: Sites,
): { aggregateOf: Int32Array; count: number } => {
  const founded = new Int32Array(points.length / 3).fill(-1)
  const around = (site: number): Int32Array => items.subarray(start[nodesEach * site], start[nodesEach * site + 1])
  const siteOf = (node: number): number => node >> (nodesEach - 1)
  let count = 0
  for (let site = 0; site < founded.length; site++) {
    if (founded[site] >= 0 || around(site).some((node) => founded[siteOf(node)] >= 0)) continue
    for (const node of around(site)) founded[siteOf(node)] = count
    founded[site] = count++
  }
  const aggregateOf = founded.map((own, site) => {
    let [nearest, least] = [own, Infinity]
    for (const other of own < 0 ? around(site).map(siteOf) : []) {
      let squared = 0
      for (let k = 0; k < 3; k++) squared += (points[3 * other + k] - points[3 * site + k]) ** 2
      if (founded[other] >= 0 && squared < least) [nearest, least] = [founded[other], squared]
    }
    return nearest
  })
  return { aggregateOf, count }
}

/** u = t + θ × (x − centre), and a site that has a rotation of its own takes θ. */
const rigidMotions = (graph: Lists, sites: Sites): Coarsening => {
  const { points, nodesEach } = sites
  const { aggregateOf, count } = aggregatesOf(graph, sites)
  const [centres, sizes] = [new Float64Array(3 * count), new Int32Array(count)]
  for (const aggregate of aggregateOf) sizes[aggregate]++
  points.forEach((x, i) => {
    const aggregate = aggregateOf[Math.floor(i / 3)]
    centres[3 * aggregate + (i % 3)] += x / sizes[aggregate]
  })
  const nodes = listCount(graph)
  const [items, values] = [new Int32Array(2 * nodes), zeros(18 * nodes)]
  aggregateOf.forEach((aggregate, site) => {
    const block = 2 * nodesEach * site
    const [x, y, z] = [0, 1, 2].map((k) => points[3 * site + k] - centres[3 * aggregate + k])
    for (let k = 0; k < 2 * nodesEach; k++) items[block + k] = 2 * aggregate + (k % 2)
    setDiagonal(values, block, 1)
    values.set([0, z, -y, -z, 0, x, y, -x, 0], 9 * (block + 1))
    if (nodesEach === 2) setDiagonal(values, block + 3, 1)
  })
  const start = range(nodes + 1).map((node) => 2 * node)
  return { prolong: resident({ start, items, values }), sites: { points: centres, nodesEach: 2 } }
}

/** Smoothed aggregation (Vaněk, Mandel and Brezina 1996): P = (I − 4 / (3 λ) D⁻¹ A) P₀. */
export const toAggregates = (fine: NodalMatrix, { inverses, bound }: Smoother, sites: Sites): Coarsening =>
  scoped(() => {
    const { prolong: rigid, sites: coarse } = rigidMotions(fine.graph, sites)
    const columns = (2 * coarse.points.length) / 3
    const prolong = blockProduct(inverses, blockProduct(fine, rigid, columns), columns)
    const { start, items, values } = prolong
    for (let at = 0; at < values.length; at++) values[at] *= -4 / (3 * bound)
    for (let block = 0; block < rigid.items.length; block++) {
      const at = items.indexOf(rigid.items[block], start[block >> 1])
      for (let k = 0; k < 9; k++) values[9 * at + k] += rigid.values[9 * block + k]
    }
    return { prolong, sites: coarse }
  })

/** An aggregate whose nodes lie on a line has a rotation that moves nothing, which would make its matrix singular. */
export const holdIdleRotations = (diagonal: Float64Array): void => {
  for (let row = 3; row < diagonal.length; row += 6) {
    const trace = diagonal[row] + diagonal[row + 1] + diagonal[row + 2]
    for (let k = 0; k < 3; k++) diagonal[row + k] += 1e-10 * trace || 1
  }
}
