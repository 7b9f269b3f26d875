/** Lists the faces of each cell, wound outwards whichever way the cell was given. */
import { type Lists, ListsBuilder, listAt } from "../runtime/lists.ts"
import { type Dimension, type Elements, meanOver } from "./mesh.ts"
import { mirrored, polygon, polyhedron, shapes } from "./shapes.ts"

type Faces = readonly (readonly number[])[]

/** Each cell's own copy of each of its faces. */
export interface Sides {
  readonly nodes: Lists
  readonly cell: Int32Array
}

/** In proportion to the signed measure of the cone from `apex` over a face, whose corners index `nodes`. */
const coneMeasure = (
  points: Float64Array,
  dimension: Dimension,
  nodes: ArrayLike<number>,
  face: readonly number[],
  apex: ArrayLike<number>,
): number => {
  const at = (corner: number, axis: number): number => points[nodes[face[corner]] * dimension + axis] - apex[axis]
  if (dimension === 2) return at(0, 0) * at(1, 1) - at(0, 1) * at(1, 0)
  let measure = 0
  for (let b = 1, c = 2; c < face.length; b++, c++) {
    measure += at(0, 0) * (at(b, 1) * at(c, 2) - at(b, 2) * at(c, 1))
    measure += at(0, 1) * (at(b, 2) * at(c, 0) - at(b, 0) * at(c, 2))
    measure += at(0, 2) * (at(b, 0) * at(c, 1) - at(b, 1) * at(c, 0))
  }
  return measure
}

export const windOutwards = (
  points: Float64Array,
  dimension: Dimension,
  given: Elements,
  polyhedra?: ReadonlyMap<number, Faces>,
): { elements: Elements; sides: Sides } => {
  const elements = { shapes: given.shapes, nodes: { start: given.nodes.start, items: given.nodes.items.slice() } }
  const [sideNodes, sideCell] = [new ListsBuilder(), new ListsBuilder()]
  const apex = new Float64Array(dimension)

  const addPolyhedron = (cell: number, faces: Faces): void => {
    const centre = meanOver(points, faces.flat(), dimension)
    for (const face of faces) {
      sideNodes.add(coneMeasure(points, dimension, face, [...face.keys()], centre) < 0 ? face.toReversed() : face)
      sideCell.push(cell)
    }
  }

  const addElement = (cell: number, shape: number): void => {
    const nodes = listAt(elements.nodes, cell)
    const faces = shape === polygon ? Array.from(nodes, (_, i) => [i, (i + 1) % nodes.length]) : shapes[shape].faces
    for (let axis = 0; axis < dimension; axis++) apex[axis] = points[nodes[0] * dimension + axis]
    let measure = 0
    for (const face of faces) measure += coneMeasure(points, dimension, nodes, face, apex)
    if (measure < 0) nodes.set(mirrored(shape, nodes))
    for (const face of faces) {
      for (const corner of face) sideNodes.push(nodes[corner])
      sideNodes.close()
      sideCell.push(cell)
    }
  }

  elements.shapes.forEach((shape, cell) => {
    if (shape === polyhedron) addPolyhedron(cell, polyhedra?.get(cell) ?? [])
    else addElement(cell, shape)
  })
  return { elements, sides: { nodes: sideNodes.build(), cell: sideCell.build().items } }
}
