import type { Connectivity } from "./connectivity.ts"
import type { Geometry } from "./geometry.ts"

/**
 * The cell that holds `point`, or −1. A point may lie outside its cell by a twentieth of the way from centre to face,
 * which admits points on a curved wall and in the gaps between the planes of warped faces.
 */
export const locateCell = (
  mesh: Omit<Connectivity, "innerFaces">,
  geometry: Omit<Geometry, "faceCentre">,
  point: readonly number[],
): number => {
  const { dimension, adjacent, outerFaces, owner, neighbour } = mesh
  const { area, cellCentre, weight, conductance } = geometry
  /** 0 at the cell's centre and 1 in the plane of the face. */
  const progress = (cell: number, face: number): number => {
    let toPoint = 0
    let areaSquared = 0
    for (let axis = 0; axis < dimension; axis++) {
      const normal = area[face * dimension + axis]
      toPoint += normal * (point[axis] - cellCentre[cell * dimension + axis])
      areaSquared += normal * normal
    }
    return (toPoint * conductance[face]) / (areaSquared * (owner[face] === cell ? weight[face] : weight[face] - 1))
  }
  /** The face of an entry of `adjacent`. Faces are sorted by both cells, and two cells may share several. */
  const faceAt = (cell: number, at: number): number => {
    const other = adjacent.items[at]
    const [lower, higher] = [Math.min(cell, other), Math.max(cell, other)]
    let [face, end] = [0, neighbour.length]
    while (face < end) {
      const middle = (face + end) >> 1
      if (owner[middle] < lower || (owner[middle] === lower && neighbour[middle] < higher)) face = middle + 1
      else end = middle
    }
    for (let before = at - 1; before >= adjacent.start[cell] && adjacent.items[before] === other; before--) face++
    return face
  }
  const farthestFace = (cell: number): { reach: number; next: number } => {
    let [reach, next] = [0, -1]
    for (let at = adjacent.start[cell]; at < adjacent.start[cell + 1]; at++) {
      const beyond = progress(cell, faceAt(cell, at))
      if (beyond > reach) [reach, next] = [beyond, adjacent.items[at]]
    }
    for (let at = outerFaces.start[cell]; at < outerFaces.start[cell + 1]; at++) {
      reach = Math.max(reach, progress(cell, neighbour.length + outerFaces.items[at]))
    }
    return { reach, next }
  }

  // Walking towards the point is quick, but may circle or stop at a concave boundary; then every cell is tried.
  const visited = new Set<number>()
  for (let cell = 0; cell >= 0 && !visited.has(cell); ) {
    const { reach, next } = farthestFace(cell)
    if (reach <= 1 + 1e-9) return cell
    visited.add(cell)
    cell = next
  }
  const reaches = new Float64Array(geometry.volume.length)
  for (let face = 0; face < owner.length; face++) {
    reaches[owner[face]] = Math.max(reaches[owner[face]], progress(owner[face], face))
    if (face < neighbour.length)
      reaches[neighbour[face]] = Math.max(reaches[neighbour[face]], progress(neighbour[face], face))
  }
  let best = 0
  for (let cell = 1; cell < reaches.length; cell++) if (reaches[cell] < reaches[best]) best = cell
  return reaches[best] < 1.05 ? best : -1
}
