/** Surfaces in space and outlines in the plane: the shapes of bodies, with no cells inside. */
import { grouped, type Lists, listAt, listCount } from "../runtime/lists.ts"
import { FaceTable } from "./faces.ts"
import type { Dimension, Group, Mesh } from "./mesh.ts"
import { coneMeasure, faceArea } from "./winding.ts"

export interface Surface {
  /** Of the space: 3 for polygons, 2 for the segments of an outline. */
  readonly dimension: Dimension
  /** `dimension` coordinates for each node. */
  readonly points: Float64Array
  /** Wound alike, and outwards where the surface is closed. */
  readonly faces: Lists
  /** Named sets of faces. */
  readonly groups: readonly Group[]
  /** Whether every edge has exactly two faces. */
  readonly closed: boolean
}

export const isSurface = (shape: Mesh | Surface): shape is Surface => !("topology" in shape)

/** For each face, its neighbours across edges that two faces share: doubled, plus 1 if the two are wound unlike. */
const neighboursOf = (nodeCount: number, faces: Lists): Lists => {
  const { start, items } = faces
  const edges = new FaceTable(nodeCount, items.length, 2 * items.length)
  const [uses, first, second] = [0, 1, 2].map(() => new Int32Array(items.length))
  const ends = new Int32Array(2)
  for (let face = 0; face < listCount(faces); face++) {
    for (let at = start[face], before = start[face + 1] - 1; at < start[face + 1]; before = at++) {
      ends[0] = items[before]
      ends[1] = items[at]
      const edge = edges.findOrAdd(ends, 0, 2)
      if (uses[edge]++ === 0) first[edge] = face
      else second[edge] = 2 * face + Number(!edges.opposes(edge, ends, 0))
    }
  }
  return grouped(listCount(faces), (emit) => {
    for (let edge = 0; edge < edges.count; edge++) {
      if (uses[edge] !== 2) continue
      emit(first[edge], second[edge])
      emit(second[edge] >> 1, 2 * first[edge] + (second[edge] & 1))
    }
  })
}

/** The area or volume inside a closed surface. */
export const enclosedBy = ({ dimension, points, faces }: Omit<Surface, "groups" | "closed">): number => {
  let measure = 0
  for (let face = 0; face < listCount(faces); face++) measure += coneMeasure(points, dimension, faces, face, points)
  return measure
}

/** The length of an outline, or the area of a surface. */
export const measureOfSurface = ({ dimension, points, faces }: Surface): number => {
  const area = new Float64Array(3)
  let measure = 0
  for (let face = 0; face < listCount(faces); face++) {
    faceArea(area, points, dimension, faces, face)
    measure += Math.sqrt(area[0] ** 2 + area[1] ** 2 + area[2] ** 2)
  }
  return measure
}

/**
 * Turns `faces` in place. Each connected part follows most of its faces, so that a cavity stays a cavity, and a closed
 * surface is then turned as a whole if it is inside out.
 */
export const surfaceFrom = (points: Float64Array, faces: Lists, groups: readonly Group[]): Surface => {
  const neighbours = neighboursOf(points.length / 3, faces)
  const count = listCount(faces)
  const [turned, queue] = [new Int8Array(count).fill(-1), new Int32Array(count)]
  for (let seed = 0; seed < count; seed++) {
    if (turned[seed] >= 0) continue
    turned[seed] = 0
    queue[0] = seed
    let [size, against] = [1, 0]
    for (let i = 0; i < size; i++) {
      for (let at = neighbours.start[queue[i]]; at < neighbours.start[queue[i] + 1]; at++) {
        const other = neighbours.items[at] >> 1
        if (turned[other] >= 0) continue
        turned[other] = turned[queue[i]] ^ (neighbours.items[at] & 1)
        against += turned[other]
        queue[size++] = other
      }
    }
    const minority = Number(2 * against <= size)
    for (let i = 0; i < size; i++) if (turned[queue[i]] === minority) listAt(faces, queue[i]).reverse()
  }
  const surface: Surface = {
    dimension: 3,
    points,
    faces,
    groups,
    closed: neighbours.items.length === faces.items.length,
  }
  if (surface.closed && enclosedBy(surface) < 0) for (let face = 0; face < count; face++) listAt(faces, face).reverse()
  return surface
}
