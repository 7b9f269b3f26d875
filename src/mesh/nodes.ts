/** Finds and tidies the nodes of a mesh. */
import { gathered, type Lists, listAt, listsOf, range } from "../runtime/lists.ts"
import { type Mesh, nodeCount } from "./mesh.ts"
import { cornerCount, shapes } from "./shapes.ts"

const renumber = (indices: Int32Array, newIndex: Int32Array): void => {
  for (let i = 0; i < indices.length; i++) indices[i] = newIndex[indices[i]]
}

/** The points that `users` refer to. Renumbers `users` and `followers` in place; a dropped node becomes −1. */
export const dropUnusedNodes = (
  points: Float64Array,
  width: number,
  users: readonly Int32Array[],
  followers: readonly Int32Array[] = [],
): Float64Array => {
  const newIndex = new Int32Array(points.length / width).fill(-1)
  for (const nodes of users) for (let i = 0; i < nodes.length; i++) newIndex[nodes[i]] = 0
  if (!newIndex.includes(-1)) return points
  const kept = range(newIndex.length).filter((node) => newIndex[node] === 0)
  for (let i = 0; i < kept.length; i++) newIndex[kept[i]] = i
  for (const nodes of [...users, ...followers]) renumber(nodes, newIndex)
  return gathered(points, kept, width)
}

/** For each 3D point, the first one with exactly the same coordinates. */
export const firstCoincident = (points: Float64Array): Int32Array => {
  const first = new Int32Array(points.length / 3)
  const bits = Math.ceil(Math.log2(2 * first.length + 2))
  const slots = new Int32Array(2 ** bits)
  const point = new Float64Array(3)
  const words = new Int32Array(point.buffer)
  const isAt = (node: number): boolean =>
    points[3 * node] === point[0] && points[3 * node + 1] === point[1] && points[3 * node + 2] === point[2]
  for (let node = 0; node < first.length; node++) {
    // Adding zero turns −0 into 0.
    for (let axis = 0; axis < 3; axis++) point[axis] = points[3 * node + axis] + 0
    let hash = 0
    for (let k = 0; k < 6; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[k] ^ (words[k] >>> 16), 0x9e3779b1)
    let slot = hash >>> (32 - bits)
    while (slots[slot] > 0 && !isAt(slots[slot] - 1)) slot = (slot + 1) % slots.length
    slots[slot] ||= node + 1
    first[node] = slots[slot] - 1
  }
  return first
}

/** The corners of a face, and then the second-order nodes that its owner has on it. */
export const nodesOnFace = ({ topology }: Mesh, face: number): ArrayLike<number> => {
  const corners = listAt(topology.faceNodes, face)
  const cell = topology.owner[face]
  const { start } = topology.elements.nodes
  const shape = topology.elements.shapes[cell]
  if (start[cell + 1] - start[cell] <= cornerCount(shape, Infinity)) return corners
  const own = listAt(topology.elements.nodes, cell)
  const between = (ends: number[]): number | undefined =>
    own[shapes[shape].nodes.findIndex((of) => of.length === ends.length && of.every((k) => ends.includes(own[k])))]
  const middles =
    corners.length === 2 ? [] : [...corners].map((corner, k) => between([corner, corners[(k + 1) % corners.length]]))
  return [...corners, ...middles, between([...corners])].filter((node) => node !== undefined)
}

/** For each node, the corners that it lies between; a corner lists itself. Nothing, if all nodes are corners. */
export const cornersBetween = (mesh: Mesh): Lists | undefined => {
  const { elements } = mesh.topology
  const between = new Array<readonly number[] | undefined>(nodeCount(mesh)).fill(undefined)
  elements.shapes.forEach((shape, cell) => {
    listAt(elements.nodes, cell).forEach((node, k, own) => {
      between[node] ??= shapes[shape].nodes[k]?.map((corner) => own[corner])
    })
  })
  const lists = listsOf(between.map((corners, node) => corners ?? [node]))
  return lists.items.length > between.length ? lists : undefined
}
