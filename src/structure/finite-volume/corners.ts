import { cornerAreas } from "../../discretisation/median-dual/geometry.ts"
import type { Mesh } from "../../mesh/mesh.ts"
import { resident, scoped } from "../../runtime/arena.ts"
import { vectorAt } from "../../runtime/lists.ts"

/** The piece of an outer face at one of its nodes. Conditions act on these, wherever a scheme has its unknowns. */
export interface Corner {
  readonly face: number
  readonly node: number
  /** Among the corners of all outer faces. */
  readonly index: number
  /** Outwards, at rest. */
  readonly area: readonly number[]
  readonly size: number
}

/** Gives the corners of any of a mesh's outer faces. */
export const cornersIn = ({ topology, points }: Mesh): ((faces: Int32Array) => Corner[]) => {
  const { dimension, faceNodes, neighbour } = topology
  const areas = scoped(() =>
    cornerAreas(resident({ dimension, faceNodes }), resident(points), neighbour.length).slice(),
  )
  const first = faceNodes.start[neighbour.length]
  return (faces) => {
    const corners: Corner[] = []
    for (const face of faces) {
      for (let at = faceNodes.start[face]; at < faceNodes.start[face + 1]; at++) {
        const area = vectorAt(areas, at - first, dimension)
        corners.push({ face, node: faceNodes.items[at], index: at - first, area, size: Math.hypot(...area) })
      }
    }
    return corners
  }
}
