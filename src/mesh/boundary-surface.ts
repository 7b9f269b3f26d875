/** Some faces of a mesh, over their own nodes. */
import { gathered, type Lists, listAt, listsOf, positionsIn } from "../runtime/lists.ts"
import { type Dimension, type Mesh, nodeCount, nodesOf } from "./mesh.ts"

export interface FacePatch {
  readonly dimension: Dimension
  /** The mesh's nodes, in the order of `nodesOf`. */
  readonly nodes: Int32Array
  readonly points: Float64Array
  readonly faces: Lists
}

export const patchOfFaces = (mesh: Mesh, faces: Int32Array, faceNodes: Lists = mesh.topology.faceNodes): FacePatch => {
  const { dimension } = mesh.topology
  const nodes = nodesOf(faceNodes, faces)
  const local = positionsIn(nodes, nodeCount(mesh))
  return {
    dimension,
    nodes,
    points: gathered(mesh.points, nodes, dimension),
    faces: listsOf(Array.from(faces, (face) => listAt(faceNodes, face).map((node) => local[node]))),
  }
}
