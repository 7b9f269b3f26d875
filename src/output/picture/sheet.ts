/** Polygons that are cut from a mesh, and that take their positions and values from it. */
import { type Lists, ListsBuilder, listCount } from "../../runtime/lists.ts"
import { boxOf } from "./camera.ts"

export type Sheet = {
  readonly faces: Pick<Lists, keyof Lists>
  /** The cell that each face shows. */
  readonly cells: Int32Array
  /** The node at each point; or in a slice, the two between which it lies. */
  readonly nodes: Int32Array
  /** In a slice, how far each point is from its first node to its second. */
  readonly shares?: Float64Array
}

/** A nodal field at a sheet's points. */
export const atPoints = ({ nodes, shares }: Sheet, values: Float64Array, width: number): Float64Array => {
  const count = shares?.length ?? nodes.length
  const result = new Float64Array(count * width)
  for (let i = 0; i < count; i++) {
    const from = nodes[shares ? 2 * i : i] * width
    for (let k = 0; k < width; k++) {
      const rise = shares ? shares[i] * (values[nodes[2 * i + 1] * width + k] - values[from + k]) : 0
      result[i * width + k] = values[from + k] + rise
    }
  }
  return result
}

/** The same faces, over only the points that they use. */
const compacted = ({ faces, cells, nodes, shares }: Omit<Sheet, "nodes"> & Partial<Sheet>, count: number): Sheet => {
  const numbers = new Int32Array(count)
  const used: number[] = []
  const items = faces.items.map((point) => {
    numbers[point] ||= used.push(point)
    return numbers[point] - 1
  })
  const kept = shares ? used.flatMap((point) => [2 * point, 2 * point + 1]) : used
  return {
    faces: { start: faces.start, items },
    cells,
    nodes: new Int32Array(nodes ? kept.map((at) => nodes[at]) : kept),
    shares: shares && new Float64Array(used.map((point) => shares[point])),
  }
}

/** From faces over a mesh's `nodeCount` nodes. */
export const sheetOf = (faces: Lists, cells: Int32Array, nodeCount: number): Sheet =>
  compacted({ faces, cells }, nodeCount)

/** For each point, the first one in the same box of a grid. */
const leadersOf = (points: Float64Array, dimension: number, low: readonly number[], spacing: number): Int32Array => {
  const leaders = new Int32Array(points.length / dimension)
  const firstIn = new Map<number, number>()
  for (let point = 0; point < leaders.length; point++) {
    let box = 0
    for (let k = 0; k < dimension; k++)
      box = box * 4099 + Math.floor((points[point * dimension + k] - low[k]) / spacing)
    if (!firstIn.has(box)) firstIn.set(box, point)
    leaders[point] = firstIn.get(box) as number
  }
  return leaders
}

/** The faces that still have three corners once each point has moved to its leader. */
const collapsed = ({ faces: { start, items }, cells }: Sheet, leaders: Int32Array): Pick<Sheet, "faces" | "cells"> => {
  const [faces, kept] = [new ListsBuilder(), [] as number[]]
  for (let face = 0; face < cells.length; face++) {
    const corners: number[] = []
    for (let at = start[face], before = start[face + 1] - 1; at < start[face + 1]; before = at++) {
      if (leaders[items[at]] !== leaders[items[before]]) corners.push(leaders[items[at]])
    }
    if (corners.length < 3) continue
    faces.add(corners)
    kept.push(cells[face])
  }
  return { faces: faces.build(), cells: new Int32Array(kept) }
}

/**
 * At most `most` faces, by merging points that are close (Rossignac and Borrel 1993). Large faces stay as they are,
 * and no gap opens.
 */
export const thinned = (sheet: Sheet, meshPoints: Float64Array, dimension: number, most: number): Sheet => {
  if (listCount(sheet.faces) <= most) return sheet
  const points = atPoints(sheet, meshPoints, dimension)
  const { low, high } = boxOf([points], dimension)
  const [longest, second] = high.map((to, axis) => to - low[axis]).sort((a, b) => b - a)
  for (let spacing = Math.max(longest / 4096, Math.sqrt((longest * second) / most) / 2); ; ) {
    const merged = collapsed(sheet, leadersOf(points, dimension, low, spacing))
    if (merged.cells.length <= most) return compacted({ ...sheet, ...merged }, points.length / dimension)
    spacing *= Math.max(1.15, Math.sqrt(merged.cells.length / most))
  }
}
