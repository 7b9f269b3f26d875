import type { Connectivity } from "./connectivity.ts"
import type { Geometry } from "./geometry.ts"

/**
 * The cell that holds `point`, or −1. A point may lie outside its cell by a twentieth of the way from centre to face,
 * which admits points on a curved wall and in the gaps between the planes of warped faces.
 */
export const locateCell = (
  mesh: Connectivity,
  geometry: Omit<Geometry, "faceCentre">,
  point: readonly number[],
): number => {
  const { dimension, innerFaces, outerFaces, owner, neighbour } = mesh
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
  const farthestFace = (cell: number): { reach: number; next: number } => {
    let [reach, next] = [0, -1]
    for (let at = innerFaces.start[cell]; at < innerFaces.start[cell + 1]; at++) {
      const beyond = progress(cell, innerFaces.items[at])
      if (beyond > reach) [reach, next] = [beyond, mesh.adjacent[at]]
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
  let [best, least] = [-1, 1.05]
  for (let cell = 0; cell < geometry.volume.length && least > 1; cell++) {
    const { reach } = farthestFace(cell)
    if (reach < least) [best, least] = [cell, reach]
  }
  return best
}
