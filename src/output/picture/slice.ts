/** Cuts a 3D mesh with a plane. */
import { type Mesh, nodeCount } from "../../mesh/mesh.ts"
import { ListsBuilder } from "../../runtime/lists.ts"
import { type Box, middleOf } from "./camera.ts"
import { atPoints, type Sheet } from "./sheet.ts"

/** Where the coordinate number `axis` is `at`. */
export type Plane = { readonly axis: number; readonly at: number }

/** Through the middle of a box, across its shortest side: z, unless another is clearly shorter. */
export const middlePlane = (box: Box): Plane => {
  const sides = box.high.map((to, axis) => (to - box.low[axis]) * (axis === 2 ? 0.9 : 1))
  const axis = sides[2] === 0 ? 2 : sides.indexOf(Math.min(...sides))
  return { axis, at: middleOf(box)[axis] }
}

/** The points where the plane cuts edges, and which of them belong to each cell. */
const crossingsOf = (mesh: Mesh, { axis, at: level }: Plane) => {
  const { faceNodes, owner, neighbour } = mesh.topology
  const { start, items } = faceNodes
  const [points, count] = [mesh.points, nodeCount(mesh)]
  const beyond = new Uint8Array(count)
  for (let node = 0; node < count; node++) beyond[node] = points[3 * node + axis] > level ? 1 : 0
  // A plane on the far boundary cuts the cells before it.
  if (!beyond.includes(1)) for (let node = 0; node < count; node++) beyond[node] = +(points[3 * node + axis] >= level)

  const [nodes, shares]: number[][] = [[], []]
  const [onEdge, ofCell] = [new Map<number, number>(), new Map<number, number[]>()]
  const pointBetween = (near: number, far: number): number => {
    if (!onEdge.has(near * count + far)) {
      onEdge.set(near * count + far, shares.length)
      nodes.push(near, far)
      shares.push((level - points[3 * near + axis]) / (points[3 * far + axis] - points[3 * near + axis]))
    }
    return onEdge.get(near * count + far) as number
  }
  const give = (cell: number, point: number): void => {
    const own = ofCell.get(cell)
    if (!own) ofCell.set(cell, [point])
    else if (!own.includes(point)) own.push(point)
  }
  for (let face = 0; face < owner.length; face++) {
    const end = start[face + 1]
    for (let at = start[face], before = items[end - 1]; at < end; before = items[at++]) {
      const node = items[at]
      if (beyond[node] === beyond[before]) continue
      const point = beyond[node] ? pointBetween(before, node) : pointBetween(node, before)
      give(owner[face], point)
      if (face < neighbour.length) give(neighbour[face], point)
    }
  }
  return { nodes: new Int32Array(nodes), shares: new Float64Array(shares), ofCell }
}

/** One polygon for each cell that the plane cuts. If the mesh moves later, the slice moves with it. */
export const sliceOf = (mesh: Mesh, plane: Plane): Sheet => {
  const { nodes, shares, ofCell } = crossingsOf(mesh, plane)
  const faces = new ListsBuilder()
  const sheet = { faces: faces.build(), cells: new Int32Array(ofCell.keys()), nodes, shares }
  const places = atPoints(sheet, mesh.points, 3)
  const [u, v] = [(plane.axis + 1) % 3, (plane.axis + 2) % 3]
  const angles = new Float64Array(shares.length)
  for (const corners of ofCell.values()) {
    const mean = (k: number): number => corners.reduce((sum, point) => sum + places[3 * point + k], 0) / corners.length
    const [middleU, middleV] = [mean(u), mean(v)]
    for (const point of corners)
      angles[point] = Math.atan2(places[3 * point + v] - middleV, places[3 * point + u] - middleU)
    faces.add(corners.sort((a, b) => angles[a] - angles[b]))
  }
  return { ...sheet, faces: faces.build() }
}
