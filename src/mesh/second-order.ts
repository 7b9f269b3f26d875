import { type Lists, listAt, listsOf, range } from "../runtime/lists.ts"
import { type Mesh, meanOver } from "./mesh.ts"
import { shapes } from "./shapes.ts"

/**
 * Gives the triangles and quadrilaterals of a 2D mesh the second-order nodes that they lack. Existing ones stay, so
 * curved edges do. `faceNodes` lists each face's ends and then its middle.
 */
export const raiseOrder = ({ topology, points }: Mesh): { mesh: Mesh; faceNodes: Lists } => {
  const { dimension, elements, faceNodes } = topology
  const coordinates = Array.from(points)
  const nodeBetween = new Map<string, number>()
  const keyOf = (corners: Iterable<number>): string => [...corners].sort().join()
  const cells = Array.from(elements.shapes, (shape, cell) => {
    const own = listAt(elements.nodes, cell)
    const between = shapes[shape].nodes.map((corners) => corners.map((corner) => own[corner]))
    own.forEach((node, k) => {
      nodeBetween.set(keyOf(between[k]), node)
    })
    return between
  })

  const nodeAt = (corners: readonly number[]): number => {
    const known = nodeBetween.get(keyOf(corners))
    if (known !== undefined) return known
    const mean = meanOver(coordinates, corners, dimension)
    const middles =
      corners.length > 2 && corners.map((corner, k) => nodeAt([corner, corners[(k + 1) % corners.length]]))
    // A quadrilateral's centre is where the eight-node element puts it.
    coordinates.push(
      ...(middles ? meanOver(coordinates, middles, dimension).map((x, axis) => 2 * x - mean[axis]) : mean),
    )
    nodeBetween.set(keyOf(corners), coordinates.length / dimension - 1)
    return coordinates.length / dimension - 1
  }

  const nodes = listsOf(cells.map((between) => between.map(nodeAt)))
  const ends = Array.from(range(topology.owner.length), (face) => [...listAt(faceNodes, face)])
  return {
    faceNodes: listsOf(ends.map((corners) => [...corners, nodeAt(corners)])),
    mesh: {
      topology: { ...topology, elements: { shapes: elements.shapes, nodes } },
      points: Float64Array.from(coordinates),
    },
  }
}
