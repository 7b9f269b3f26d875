/** Makes a mesh that is one cell thick truly 2D. */

import { inner, unit, type Vector, without } from "../algebra/small.ts"
import { invalidInput } from "../runtime/errors.ts"
import { ListsBuilder, listAt, listsOf } from "../runtime/lists.ts"
import { meshFromCells } from "./from-cells.ts"
import { boundsOf, type Mesh, outerFaces } from "./mesh.ts"
import { dropUnusedNodes, nodesOnFace } from "./nodes.ts"
import { polygonShape } from "./shapes.ts"
import { faceArea } from "./winding.ts"

const axes: readonly Vector[] = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)))
const nearestAxis = (normal: Vector): number => normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)))

/** Each point's components along some directions. */
const projected = (points: Float64Array, directions: readonly Vector[]): Float64Array => {
  const result = new Float64Array((points.length / 3) * directions.length)
  for (let at = 0, to = 0; at < points.length; at += 3) {
    for (const [x, y, z] of directions) result[to++] = x * points[at] + y * points[at + 1] + z * points[at + 2]
  }
  return result
}

/** The directions that some faces look in: z, y and x first, and then those of the first cell that has any. */
const normalsOf = ({ topology, points }: Mesh, faces: Int32Array): Vector[] => {
  const area = new Float64Array(3)
  const aligned = new Set<number>()
  const oblique: { normal: Vector; sum: number[] }[] = []
  for (const face of faces) {
    faceArea(area, points, 3, topology.faceNodes, face)
    const normal = unit([...area])
    const axis = nearestAxis(normal)
    if (Math.abs(normal[axis]) > 1 - 1e-8) aligned.add(axis)
    if (topology.owner[face] === topology.owner[faces[0]]) oblique.push({ normal, sum: [0, 0, 0] })
    // The sum over all parallel faces is far less touched by rounded coordinates than one face is.
    for (const { normal: first, sum } of oblique) {
      const cosine = inner(first, normal)
      if (Math.abs(cosine) > 0.999) for (let k = 0; k < 3; k++) sum[k] += Math.sign(cosine) * area[k]
    }
  }
  return [
    ...[2, 1, 0].filter((axis) => aligned.has(axis)).map((axis) => axes[axis]),
    ...oblique.map(({ sum }) => unit(sum)),
  ]
}

export interface Flattened {
  readonly mesh: Mesh
  readonly thickness: number
  readonly normal: Vector
}

const flattenAlong = (mesh: Mesh, direction: Vector): Flattened | undefined => {
  const { topology } = mesh
  const { faceNodes, owner, cellCount } = topology
  const normal = direction.map((x) => x * Math.sign(direction[nearestAxis(direction)]) + 0)
  const heights = projected(mesh.points, [normal])
  const { min, max } = boundsOf(heights, 1)
  const thickness = max[0] - min[0]
  const isLow = (node: number): boolean => heights[node] < min[0] + 0.01 * thickness
  if (!faceNodes.items.every((node) => isLow(node) || heights[node] > max[0] - 0.01 * thickness)) return undefined

  const bases = outerFaces(topology).filter((face) => listAt(faceNodes, face).every(isLow))
  if (bases.length !== cellCount || bases.some((face, cell) => owner[face] !== cell)) return undefined
  const nodes = listsOf(Array.from(bases, (face) => nodesOnFace(mesh, face)))
  const shapeOf = Uint8Array.from(bases, (face) => polygonShape(listAt(faceNodes, face).length))

  const boundaries = topology.boundaries.map(({ name, members }) => {
    const edges = new ListsBuilder()
    for (const face of members) {
      const corners = listAt(faceNodes, face)
      if (corners.every(isLow)) continue
      corners.forEach((corner, k) => {
        const next = corners[(k + 1) % corners.length]
        if (isLow(corner) && isLow(next)) edges.add([corner, next])
      })
    }
    return { name, faces: edges.build() }
  })

  const [first, second] = axes.toSpliced(nearestAxis(normal), 1).map((axis) => without(axis, normal))
  const inPlane = projected(mesh.points, [unit(first), unit(without(second, unit(first)))])
  const points = dropUnusedNodes(
    inPlane,
    2,
    [nodes.items],
    boundaries.map(({ faces }) => faces.items),
  )
  const elements = { shapes: shapeOf, nodes }
  return {
    mesh: meshFromCells({ dimension: 2, points, elements, boundaries, regions: topology.regions }),
    thickness,
    normal,
  }
}

/**
 * The 2D mesh, or nothing unless the cells are one layer between two parallel planes. The direction is `normal`, or
 * is found among those of `faces`. The two axes that are nearest to the planes, in order, become x and y.
 */
export const flattened = (
  mesh: Mesh,
  { normal, faces = outerFaces(mesh.topology) }: { normal?: Vector; faces?: Int32Array } = {},
): Flattened | undefined => {
  for (const direction of normal ? [unit(normal)] : normalsOf(mesh, faces)) {
    const flat = flattenAlong(mesh, direction)
    if (flat) return flat
  }
  return undefined
}

/** The same, or an error. A 2D mesh stays as it is. */
export const flatten = (mesh: Mesh, normal?: Vector): Mesh => {
  const flat = mesh.topology.dimension === 2 ? mesh : flattened(mesh, { normal })?.mesh
  if (!flat)
    throw invalidInput("The mesh cannot be flattened: it is not one layer of cells between two parallel planes.")
  return flat
}
