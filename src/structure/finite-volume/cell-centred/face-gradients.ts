import { cross, inner, minus, unit, type Vector, without } from "../../../algebra/small.ts"
import { type AddWeight, madeExact, type VectorWeights, vectorWeights } from "../../../discretisation/vector-weights.ts"
import { placeOfNode } from "../../../mesh/mesh.ts"
import { listAt, vectorAt } from "../../../runtime/lists.ts"
import type { Part } from "../body.ts"

/** Gauss's theorem within a face: each corner's weight in the gradient along it. */
const surfaceWeights = (corners: readonly Vector[], area: Vector): Vector[] => {
  if (area.length === 2) {
    const edge = minus(corners[1], corners[0])
    return [-1, 1].map((sign) => edge.map((x) => (sign * x) / inner(edge, edge)))
  }
  const half = area.map((x) => x / (2 * inner(area, area)))
  return corners.map((_, k) => cross(minus(corners[(k + 1) % corners.length], corners.at(k - 1) as Vector), half))
}

/**
 * The gradient on each face of a part. Along the face it comes from the nodes. Across it, with k = (I − n n)(x_face − x),
 *   n·∇u = [(u_N + k_N·∇u_N) − (u_P + k_P·∇u_P)] / (n·d),
 * where N is the face itself on the part's outside. Items index `places`, where the part's nodes start at `firstNode`.
 */
export const faceGradients = (
  { mesh, geometry, cellGradient }: Part,
  [behind, ahead]: readonly Int32Array[],
  places: Float64Array,
  firstNode: number,
): VectorWeights => {
  const { dimension, faceNodes, owner, neighbour } = mesh.topology
  const at = (field: Float64Array, index: number): number[] => vectorAt(field, index, dimension)

  const addShift = (add: AddWeight, cell: number, face: number, normal: Vector, factor: number): void => {
    const reach = minus(at(geometry.faceCentre, face), at(geometry.cellCentre, cell))
    const shift = without(reach, normal)
    if (inner(shift, shift) < 1e-24 * inner(reach, reach)) return
    const { start, items, weights } = cellGradient
    for (let entry = start[cell] + 1; entry < start[cell + 1]; entry++) {
      const share = factor * inner(shift, at(weights, entry))
      add(firstNode + items[entry], share, normal)
      add(firstNode + items[start[cell]], -share, normal)
    }
  }

  const rows = vectorWeights(dimension, owner.length, (face, add) => {
    const area = at(geometry.area, face)
    const normal = unit(area)
    const closeness = 1 / inner(normal, minus(at(places, ahead[face]), at(places, behind[face])))
    add(behind[face], -closeness, normal)
    add(ahead[face], closeness, normal)
    addShift(add, owner[face], face, normal, -closeness)
    if (face < neighbour.length) addShift(add, neighbour[face], face, normal, closeness)
    const nodes = [...listAt(faceNodes, face)]
    const corners = nodes.map((node) => placeOfNode(mesh, node))
    for (const [k, weight] of surfaceWeights(corners, area).entries()) add(firstNode + nodes[k], 1, weight)
  })
  // This changes only the rows of warped faces.
  return madeExact(rows, places)
}
