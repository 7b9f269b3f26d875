import { invalidInput } from "../runtime/errors.ts"
import { gathered, ListsBuilder, positionsIn } from "../runtime/lists.ts"
import { orderFaces } from "./faces.ts"
import { type Group, type Mesh, missingGroup, nodeCount } from "./mesh.ts"
import { cornerCount } from "./shapes.ts"

const renumbered = (groups: readonly Group[], newIndex: Int32Array): Group[] =>
  groups
    .map(({ name, members }) => ({ name, members: members.map((old) => newIndex[old]).filter((index) => index >= 0) }))
    .filter(({ members }) => members.length > 0)

/** The mesh of `cells`, in that order, with nodes in order of first use. */
export const submesh = (mesh: Mesh, cells: Int32Array, keep: "all nodes" | "corners"): Mesh => {
  const { topology } = mesh
  const newCell = positionsIn(cells, topology.cellCount)
  const behind = topology.owner.map((cell) => newCell[cell])
  const ahead = behind.map((_, face) => (face < topology.neighbour.length ? newCell[topology.neighbour[face]] : -1))
  const { source, faceNodes, owner, neighbour } = orderFaces(topology.faceNodes, behind, ahead, cells.length)

  const newNode = new Int32Array(nodeCount(mesh)).fill(-1)
  const usedNodes: number[] = []
  const use = (node: number): number => {
    if (newNode[node] < 0) newNode[node] = usedNodes.push(node) - 1
    return newNode[node]
  }
  const { shapes, nodes } = topology.elements
  const elementNodes = new ListsBuilder()
  for (const cell of cells) {
    const all = nodes.start[cell + 1] - nodes.start[cell]
    const count = keep === "corners" ? cornerCount(shapes[cell], all) : all
    for (let k = 0; k < count; k++) elementNodes.push(use(nodes.items[nodes.start[cell] + k]))
    elementNodes.close()
  }
  return {
    topology: {
      dimension: topology.dimension,
      cellCount: cells.length,
      faceNodes: { start: faceNodes.start, items: faceNodes.items.map(use) },
      owner,
      neighbour,
      elements: { shapes: new Uint8Array(cells.length).map((_, i) => shapes[cells[i]]), nodes: elementNodes.build() },
      boundaries: renumbered(topology.boundaries, positionsIn(source, behind.length)),
      regions: renumbered(topology.regions, newCell),
    },
    points: gathered(mesh.points, usedNodes, topology.dimension),
  }
}

/** A mesh that names no region is one region, by whatever name. */
export const regionOf = (mesh: Mesh, name: string): Mesh => {
  const { regions } = mesh.topology
  if (regions.length === 0) return mesh
  const region = regions.find((candidate) => candidate.name === name)
  if (!region) throw invalidInput(missingGroup("region", name, regions))
  return submesh(mesh, region.members, "all nodes")
}
