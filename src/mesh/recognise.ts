/** Finds the standard shapes, and their corners, among cells that are known by their faces. */
import { formatPlace, invalidInput } from "../runtime/errors.ts"
import { type Lists, ListsBuilder } from "../runtime/lists.ts"
import { facesByCell } from "./connectivity.ts"
import { type Elements, meanOver, type Topology } from "./mesh.ts"
import { hexahedron, polygonShape, polyhedron, prism, pyramid, shapes, tetrahedron } from "./shapes.ts"

type Faces = Pick<Topology, "dimension" | "cellCount" | "faceNodes" | "owner" | "neighbour">

/** Follows each cell's edges, end to start. */
const polygonsOf = ({ cellCount, faceNodes, owner }: Faces, cellFaces: Lists, points: Float64Array): Elements => {
  const [shapeOf, nodes] = [new Uint8Array(cellCount), new ListsBuilder()]
  const successor = new Int32Array(points.length / 2).fill(-1)
  for (let cell = 0; cell < cellCount; cell++) {
    const [first, end] = [cellFaces.start[cell], cellFaces.start[cell + 1]]
    let node = 0
    for (let at = end - 1; at >= first; at--) {
      const face = cellFaces.items[at]
      const backwards = Number(owner[face] !== cell)
      node = faceNodes.items[2 * face + backwards]
      successor[node] = faceNodes.items[2 * face + 1 - backwards]
    }
    for (let at = first; at < end; at++) {
      if (successor[node] < 0 || end - first < 3) {
        const place = formatPlace(meanOver(points, [node], 2))
        throw invalidInput(`The edges of the cell at ${place} do not form one loop.`)
      }
      nodes.push(node)
      const next = successor[node]
      successor[node] = -1
      node = next
    }
    nodes.close()
    shapeOf[cell] = polygonShape(end - first)
  }
  return { shapes: shapeOf, nodes: nodes.build() }
}

const shapeWith = (faces: number, triangles: number, quadrilaterals: number): number => {
  if (triangles + quadrilaterals < faces) return polyhedron
  if (triangles === 4) return quadrilaterals === 0 ? tetrahedron : quadrilaterals === 1 ? pyramid : polyhedron
  if (triangles === 2 && quadrilaterals === 3) return prism
  return triangles === 0 && quadrilaterals === 6 ? hexahedron : polyhedron
}

/** Each shape is a base, wound inwards, and above each of its corners an apex or a corner of the top. */
const solidsOf = ({ cellCount, faceNodes, owner }: Faces, cellFaces: Lists, points: Float64Array): Elements => {
  const { start, items } = faceNodes
  const [shapeOf, nodes] = [new Uint8Array(cellCount), new ListsBuilder()]
  const corners = new Int32Array(8)
  /** For each node of the base, its place there, counted from 1. */
  const placeInBase = new Uint8Array(points.length / 3)

  const findCorners = (cell: number, base: number, count: number): boolean => {
    const size = start[base + 1] - start[base]
    const hasApex = count === size + 1
    for (let k = 0; k < size; k++) {
      corners[k] = items[owner[base] === cell ? start[base + 1] - 1 - k : start[base] + k]
      corners[size + k] = -1
      placeInBase[corners[k]] = k + 1
    }
    let fits = true
    for (let side = cellFaces.start[cell]; side < cellFaces.start[cell + 1]; side++) {
      const face = cellFaces.items[side]
      for (let at = start[face], end = start[face + 1], before = end - 1; at < end; before = at++) {
        const from = placeInBase[items[before]]
        const to = placeInBase[items[at]]
        if (from > 0 === to > 0) continue
        const above = hasApex ? size : size + from + to - 1
        const node = items[from > 0 ? at : before]
        fits &&= corners[above] < 0 || corners[above] === node
        corners[above] = node
      }
    }
    for (let k = 0; k < size; k++) placeInBase[corners[k]] = 0
    for (let k = size; k < count; k++) {
      fits &&= corners[k] >= 0
      for (let other = size; other < k; other++) fits &&= corners[k] !== corners[other]
    }
    return fits
  }

  nodes.reserve(cellCount, 8 * cellCount)
  for (let cell = 0; cell < cellCount; cell++) {
    let triangles = 0
    let quadrilaterals = 0
    let triangle = 0
    let quadrilateral = 0
    for (let at = cellFaces.start[cell + 1] - 1; at >= cellFaces.start[cell]; at--) {
      const face = cellFaces.items[at]
      if (start[face + 1] - start[face] === 3) {
        triangles++
        triangle = face
      } else if (start[face + 1] - start[face] === 4) {
        quadrilaterals++
        quadrilateral = face
      }
    }
    const shape = shapeWith(cellFaces.start[cell + 1] - cellFaces.start[cell], triangles, quadrilaterals)
    const count = shapes[shape].mirror.length
    const found =
      count > 0 && findCorners(cell, shape === tetrahedron || shape === prism ? triangle : quadrilateral, count)
    shapeOf[cell] = found ? shape : polyhedron
    nodes.add(corners, found ? count : 0)
  }
  return { shapes: shapeOf, nodes: nodes.build() }
}

export const recogniseElements = (faces: Faces, points: Float64Array): Elements =>
  (faces.dimension === 2 ? polygonsOf : solidsOf)(faces, facesByCell(faces as Topology), points)
