import { resident, scoped } from "../runtime/arena.ts"
import { connectivityOf } from "./connectivity.ts"
import { measure } from "./geometry.ts"
import type { Mesh } from "./mesh.ts"

export type Quality = {
  readonly cells: number
  /** Total area or volume. */
  readonly measure: number
  /** Cells that do not see all their faces from the inside, and their neighbours across such faces. */
  readonly invertedCells: number
  /** Degrees between a face's normal and the line through its cells' centres. */
  readonly maxNonOrthogonality: number
  readonly meanNonOrthogonality: number
  /** How far that line passes from the face's centre, over the distance between the cells. */
  readonly maxSkewness: number
  /** A cell's farthest face centre over its nearest face plane. */
  readonly maxAspectRatio: number
}

export const qualityOf = ({ topology, points }: Mesh): Quality =>
  scoped(() => {
    const { dimension, owner, neighbour, cellCount } = topology
    const { geometry } = measure(connectivityOf(topology), resident(points))
    const { area, faceCentre, cellCentre, weight, conductance } = geometry
    const squared = (component: (axis: number) => number): number => {
      let sum = 0
      for (let axis = 0; axis < dimension; axis++) sum += component(axis) ** 2
      return sum
    }
    const arm = (cell: number, face: number, axis: number): number =>
      faceCentre[face * dimension + axis] - cellCentre[cell * dimension + axis]

    const inverted = new Set<number>()
    const [nearest, farthest] = [new Float64Array(cellCount).fill(Infinity), new Float64Array(cellCount)]
    let [maxAngle, angles, maxSkewness] = [0, 0, 0]
    owner.forEach((behind, face) => {
      const ahead: number | undefined = neighbour[face]
      const size = Math.sqrt(squared((axis) => area[face * dimension + axis]))
      const gap = size / conductance[face]
      for (const cell of ahead === undefined ? [behind] : [behind, ahead]) {
        if (Number.isNaN(gap)) inverted.add(cell)
        else nearest[cell] = Math.min(nearest[cell], gap * (cell === behind ? weight[face] : 1 - weight[face]))
        farthest[cell] = Math.max(farthest[cell], Math.sqrt(squared((axis) => arm(cell, face, axis))) || 0)
      }
      if (ahead === undefined || Number.isNaN(gap)) return
      const link = (axis: number): number => arm(behind, face, axis) - arm(ahead, face, axis)
      const distance = Math.sqrt(squared(link))
      const angle = (Math.acos(Math.min(1, gap / distance)) * 180) / Math.PI
      const miss = Math.sqrt(squared((axis) => arm(behind, face, axis) - weight[face] * link(axis)))
      maxAngle = Math.max(maxAngle, angle)
      angles += angle
      maxSkewness = Math.max(maxSkewness, miss / distance)
    })
    return {
      cells: cellCount,
      measure: geometry.volume.reduce((total, volume) => total + volume, 0),
      invertedCells: inverted.size,
      maxNonOrthogonality: maxAngle,
      meanNonOrthogonality: angles / (neighbour.length || 1),
      maxSkewness,
      maxAspectRatio: farthest.reduce((worst, far, cell) => Math.max(worst, far / nearest[cell]), 1),
    }
  })
