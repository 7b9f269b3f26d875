/** Finds a material point in polygons or polyhedra, for interpolation between their nodes. */
import { inner, invert, minus, type Vector } from "../../algebra/small.ts"
import { cellSimplices, type Simplex } from "../../discretisation/simplices.ts"
import { facesByCell } from "../../mesh/connectivity.ts"
import { type Mesh, meanOver } from "../../mesh/mesh.ts"
import { formatPlace, invalidInput } from "../../runtime/errors.ts"
import { listAt } from "../../runtime/lists.ts"
import type { Body } from "./body.ts"

export interface Location {
  readonly part: number
  /** In the part's own numbers. A node may come twice. */
  readonly nodes: readonly number[]
  readonly weights: readonly number[]
}

/** The least barycentric coordinate of a point that still counts, as on a curved wall that flat faces cut off. */
const farthestOutside = -0.25

const barycentric = ({ points }: Mesh, simplex: Simplex, place: Vector): number[] => {
  const d = place.length
  const [origin, ...others] = simplex.map((corner) => meanOver(points, corner, d))
  const { inverse } = invert(origin.flatMap((x, axis) => others.map((corner) => corner[axis] - x)))
  const shares = others.map((_, k) => inner(inverse.slice(k * d, (k + 1) * d), minus(place, origin)))
  return [shares.reduce((left, share) => left - share, 1), ...shares]
}

/** Whether a place is within the box around some nodes, grown by half its longest side. */
const isNear = ({ points }: Mesh, nodes: Int32Array, place: Vector): boolean => {
  let [longest, gap] = [0, 0]
  for (let axis = 0; axis < place.length; axis++) {
    let [low, high] = [Infinity, -Infinity]
    for (const node of nodes) {
      low = Math.min(low, points[node * place.length + axis])
      high = Math.max(high, points[node * place.length + axis])
    }
    longest = Math.max(longest, high - low)
    gap = Math.max(gap, low - place[axis], place[axis] - high)
  }
  return gap <= longest / 2
}

export const locate = ({ parts, kinematics: { dimension } }: Body, place: Vector, what: string): Location => {
  let [best, depth]: [Location | undefined, number] = [undefined, farthestOutside]
  for (const [part, { mesh, cellNodes }] of place.length === dimension ? parts.entries() : []) {
    const faces = facesByCell(mesh.topology)
    for (let cell = 0; cell < mesh.topology.cellCount; cell++) {
      if (!isNear(mesh, listAt(cellNodes, cell), place)) continue
      const sides = Array.from(listAt(faces, cell), (face) => [...listAt(mesh.topology.faceNodes, face)])
      for (const simplex of cellSimplices(sides, [...listAt(cellNodes, cell)])) {
        const shares = barycentric(mesh, simplex, place)
        if (!(Math.min(...shares) > depth)) continue
        depth = Math.min(...shares)
        const weights = simplex.flatMap((corner, k) => corner.map(() => shares[k] / corner.length))
        best = { part, nodes: simplex.flat(), weights }
      }
    }
  }
  if (!best) throw invalidInput(`${what} at ${formatPlace(place)} is not in the ${dimension}D solid.`)
  return best
}
