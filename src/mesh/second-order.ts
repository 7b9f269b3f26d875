/** Gives a mesh's elements the nodes of one order. */
import { Growing, type Lists, ListsBuilder, listAt, listsOf, range } from "../runtime/lists.ts"
import { type Mesh, meanOver } from "./mesh.ts"
import { polygonShape, shapes } from "./shapes.ts"
import { submesh } from "./submesh.ts"

/** Nodes at the corners; also on the edges; or also at the centres of quadrilaterals and hexahedra. */
export type Order = "linear" | "serendipity" | "quadratic"

type Between = readonly (readonly number[])[]

const mostCornersAround = { linear: 1, serendipity: 2, quadratic: 8 }

const nodesAt = (order: Order, between: Between): Between =>
  between.filter(({ length }) => length <= mostCornersAround[order])

const withElementNodes = ({ topology }: Mesh, nodes: Lists, points: Float64Array): Mesh => ({
  topology: { ...topology, elements: { shapes: topology.elements.shapes, nodes } },
  points,
})

/**
 * Gives the elements the second-order nodes that they lack. Existing ones stay, so curved edges do. `faceNodes` lists
 * each face's corners and then its other nodes, in Gmsh's order.
 */
export const raiseOrder = (mesh: Mesh, order: Order = "quadratic"): { mesh: Mesh; faceNodes: Lists } => {
  const { dimension, elements, faceNodes, cellCount } = mesh.topology
  const coordinates = new Growing<Float64Array>(Float64Array)
  coordinates.append(mesh.points)
  const layouts = shapes.map(({ nodes }) => nodesAt(order, nodes))

  // Two corners name an edge, and a quadrilateral is named by the diagonal through its lowest corner.
  const shared = new Map<number, number>()
  const keyOf = (own: Int32Array, corners: readonly number[]): number => {
    const lowest = corners.reduce((best, corner, k) => (own[corner] < own[corners[best]] ? k : best), 0)
    const opposite = corners[(lowest + corners.length / 2) % corners.length]
    return (own[corners[lowest]] * mesh.points.length + own[opposite]) * (corners.length === 2 ? 1 : -1)
  }
  const isShared = ({ length }: readonly number[]): boolean => length === 2 || length === 4
  for (let cell = 0; cell < cellCount; cell++) {
    const own = listAt(elements.nodes, cell)
    shapes[elements.shapes[cell]].nodes.forEach((corners, k) => {
      if (k < own.length && isShared(corners)) shared.set(keyOf(own, corners), own[k])
    })
  }

  /** A centre is where the serendipity element puts it. */
  const placeOf = (corners: readonly number[], layout: Between, earlier: readonly number[]): number[] => {
    const meanOf = (nodes: readonly number[]): number[] => meanOver(coordinates.values, nodes, dimension)
    const mean = meanOf(corners.map((corner) => earlier[corner]))
    if (corners.length === 2) return mean
    const middles = earlier.filter((_, k) => layout[k].length === 2 && layout[k].every((end) => corners.includes(end)))
    const lean = corners.length / 4
    return meanOf(middles).map((x, axis) => (1 + lean) * x - lean * mean[axis])
  }
  const completed = (own: Int32Array, layout: Between): number[] => {
    const nodes = Array.from(own)
    for (const corners of layout.slice(own.length)) {
      let node = isShared(corners) ? shared.get(keyOf(own, corners)) : undefined
      if (node === undefined) {
        node = coordinates.size / dimension
        coordinates.append(placeOf(corners, layout, nodes))
        if (isShared(corners)) shared.set(keyOf(own, corners), node)
      }
      nodes.push(node)
    }
    return nodes
  }

  const nodes = listsOf(
    Array.from(elements.shapes, (shape, cell) => completed(listAt(elements.nodes, cell), layouts[shape])),
  )
  const onEdge = nodesAt(order, [[0], [1], [0, 1]])
  const faces = new ListsBuilder()
  for (let face = 0; face < mesh.topology.owner.length; face++) {
    const corners = listAt(faceNodes, face)
    faces.add(completed(corners, dimension === 2 ? onEdge : layouts[polygonShape(corners.length)]))
  }
  return { faceNodes: faces.build(), mesh: withElementNodes(mesh, nodes, coordinates.build()) }
}

/** The same, but with no node beyond those of that order, nor any that no element uses. */
export const withOrder = (mesh: Mesh, order: Order): { mesh: Mesh; faceNodes: Lists } => {
  const { elements, cellCount } = mesh.topology
  const counts = shapes.map(({ nodes }) => nodesAt(order, nodes).length)
  const kept = listsOf(
    Array.from(elements.shapes, (shape, cell) => listAt(elements.nodes, cell).subarray(0, counts[shape])),
  )
  return raiseOrder(submesh(withElementNodes(mesh, kept, mesh.points), range(cellCount), "all nodes"), order)
}
