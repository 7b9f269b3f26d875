/** How good a mesh's simplices are, by default in the measures that remeshing works with. */
import type { Mesh } from "../mesh.ts"
import { type SimplexMetric, simplexMetrics } from "../simplex-metrics.ts"
import { simplexMeasure, simplexQuality } from "../simplices.ts"
import { Draft, worstOf } from "./draft.ts"
import { scopeOf } from "./scope.ts"
import { cornersOf, kindOf, publishedThresholds, type SliverKind, sliverKinds, sliverMeasures } from "./slivers.ts"

export type Census = {
  readonly simplices: number
  readonly worst: number
  readonly mean: number
  /** Those below the given quality, and those of them with no node on a boundary or an interface. */
  readonly poor: number
  readonly poorInside: number
  /** Tetrahedra of each kind, by the thresholds of Moyle and Ventikos. */
  readonly slivers: Readonly<Record<SliverKind, number>>
}

export interface CensusOptions {
  /** The quality under which a simplex is `poor`: 0.2 by default. */
  readonly below?: number
  /**
   * `"angles"` is 1 − the equiangle skew, of a tetrahedron's dihedral angles; `"meanRatio"` is 4√3 A / Σ l² or 12 (3 V)^⅔ / Σ l²;
   * `"radiusRatio"` is 2 r / R or 3 r / R; `"volumeOverEdges"` is V / Σ l², which in 3D is a length.
   * By default that of remeshing: `"meanRatio"` in 2D and `"angles"` in 3D.
   */
  readonly metric?: SimplexMetric
}

export const censusOf = (mesh: Mesh, { below = 0.2, metric }: CensusOptions): Census => {
  const draft = new Draft(mesh, scopeOf(mesh.topology))
  const qualityOf = metric ? simplexMetrics[metric] : simplexQuality
  const cells = draft.cells.map((cell) => ({ ...cell, quality: qualityOf(mesh.points, cell.nodes) }))
  const poor = cells.filter(({ quality }) => quality < below)
  const kinds = (draft.dimension === 3 ? cells : []).map(({ nodes }) =>
    kindOf(sliverMeasures(cornersOf(draft, nodes)), publishedThresholds),
  )
  const counts = sliverKinds.map((kind) => [kind, kinds.filter((own) => own === kind).length])
  return {
    simplices: cells.length,
    worst: worstOf(cells),
    mean: cells.reduce((sum, { quality }) => sum + quality, 0) / cells.length,
    poor: poor.length,
    poorInside: poor.filter(({ nodes }) => !nodes.some((node) => draft.isFrozen(node))).length,
    slivers: Object.fromEntries(counts),
  }
}

/** The count, the summed area or volume, and the worst quality of a mesh's simplices: quick enough for every step of a run. */
export const simplexTotals = ({ topology, points }: Mesh): [cells: number, measure: number, worst: number] => {
  const { start, items } = topology.elements.nodes
  let [cells, measure, worst] = [0, 0, 1]
  for (let cell = 0; cell < topology.cellCount; cell++) {
    if (start[cell + 1] - start[cell] !== topology.dimension + 1) continue
    const nodes = items.subarray(start[cell], start[cell + 1])
    cells++
    measure += simplexMeasure(points, nodes)
    worst = Math.min(worst, simplexQuality(points, nodes))
  }
  return [cells, measure, worst]
}
