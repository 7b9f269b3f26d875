/** The segregated iteration: each component is corrected through the implicit part, c m − ∇·((λ + 2μ) ∇). */
import { factorise } from "../../../algebra/cholesky/cholesky.ts"
import { cycleInto, type Hierarchy, hierarchyOf } from "../../../algebra/multigrid/multigrid.ts"
import { fromRows, toMatrix } from "../../../algebra/rectangular.ts"
import { copyOf, doubles, memo, scoped } from "../../../runtime/arena.ts"
import { grouped, listAt } from "../../../runtime/lists.ts"
import type { Scheme } from "../scheme.ts"
import type { Supports } from "../supports.ts"

/** Pairs of sites, with (λ + 2μ) |S| / (n·d) of the face between them. */
export interface Springs {
  readonly behind: Int32Array
  readonly ahead: Int32Array
  readonly stiffness: Float64Array
}

/** Beyond this, a 3D factor costs more than the iterations that it saves over a multigrid cycle. */
const mostSitesFactorised = 30_000

export const segregatedIteration = (
  { behind, ahead, stiffness }: Springs,
  masses: Float64Array,
  supports: Supports,
  dimension: number,
): Scheme["iteration"] => {
  const count = masses.length
  const springsOf = grouped(count, (emit) => {
    for (const ends of [behind, ahead]) for (let spring = 0; spring < ends.length; spring++) emit(ends[spring], spring)
  })
  const laplacian = toMatrix(
    fromRows(count, count, (site, add) => {
      add(site, Number(listAt(springsOf, site).length === 0))
      for (const spring of listAt(springsOf, site)) {
        add(site, stiffness[spring])
        add(behind[spring] + ahead[spring] - site, -stiffness[spring])
      }
    }),
  )
  // A support anchors each component by the share of it that is held.
  const anchors = Array.from({ length: dimension }, (_, axis) => {
    const held = new Float64Array(count)
    for (const { site, direction } of supports.directions) held[site] += direction[axis] ** 2
    return held.map((share, site) => (laplacian.diagonal[site] * share) / (1 + 1e-6 - share))
  })
  const firstAlike = anchors.map((own) => anchors.findIndex((other) => other.every((x, site) => x === own[site])))

  return ({ inertia, bedding }) => {
    const inverseFor = (axis: number): Hierarchy =>
      memo(inertia, anchors[axis], () => {
        const diagonal = copyOf(laplacian.diagonal)
        for (let site = 0; site < count; site++)
          diagonal[site] += anchors[axis][site] + bedding[site] + inertia[0] * masses[site]
        return (dimension === 3 && count > mostSitesFactorised ? hierarchyOf : factorise)({ ...laplacian, diagonal })
      })
    return (load) =>
      scoped(() => {
        const [field, force, change] = [doubles(load.length), doubles(count), doubles(count)]
        for (let axis = 0; axis < dimension; axis++) {
          for (let site = 0; site < count; site++) force[site] = load[site * dimension + axis]
          cycleInto(change, inverseFor(firstAlike[axis]), force)
          for (let site = 0; site < count; site++) field[site * dimension + axis] = change[site]
        }
        return field
      })
  }
}
