/** VTK's cell types. */
import {
  gmshOrder,
  hexahedron,
  prism,
  pyramid,
  quadrilateral,
  shapes,
  tetrahedron,
  triangle,
} from "../../mesh/shapes.ts"
import { type ElementType, lineType, pointType } from "../elements.ts"

export const [polyVertexCode, lineCode, polyLineCode, stripCode, polygonCode, polyhedronCode] = [2, 3, 4, 6, 7, 42]
export const [quadrilateralCode, hexahedronCode] = [9, 12]

const typeOf = (shape: number, secondOrder = "", unused = 0): ElementType => {
  const order = gmshOrder(shape, secondOrder)
  return { dimension: shape <= quadrilateral ? 2 : 3, shape, nodeCount: order.length + unused, order }
}

const hexahedronEdges = "01 12 23 30 45 56 67 74 04 15 26 37"
const prismEdges = "01 12 20 34 45 53 03 14 25"

/** Those with a fixed number of nodes. The first for a shape and a node count is the one that is written. */
export const fixedCellTypes = new Map<number, ElementType>([
  [1, pointType],
  [lineCode, lineType(2)],
  [21, lineType(3)],
  [5, typeOf(triangle)],
  [22, typeOf(triangle, "01 12 20")],
  [34, typeOf(triangle, "01 12 20", 1)],
  [quadrilateralCode, typeOf(quadrilateral)],
  [8, { ...typeOf(quadrilateral), order: [0, 1, 3, 2] }],
  [23, typeOf(quadrilateral, "01 12 23 30")],
  [28, typeOf(quadrilateral, "01 12 23 30 0123")],
  [10, typeOf(tetrahedron)],
  [24, typeOf(tetrahedron, "01 12 20 03 13 23")],
  [hexahedronCode, typeOf(hexahedron)],
  [11, { ...typeOf(hexahedron), order: [0, 1, 3, 2, 4, 5, 7, 6] }],
  [25, typeOf(hexahedron, hexahedronEdges)],
  [29, typeOf(hexahedron, `${hexahedronEdges} 0374 1265 0154 2376 0123 4567 01234567`)],
  [13, typeOf(prism)],
  [26, typeOf(prism, prismEdges)],
  [32, typeOf(prism, `${prismEdges} 0143 1254 2035`)],
  [14, typeOf(pyramid)],
  [27, typeOf(pyramid, "01 12 23 30 04 14 24 34")],
])

/** Lagrange cells of any order, by their linear type and the quadratic one that has the same order of nodes. */
const lagrangeCodes: Record<number, number[]> = { 68: [3], 69: [5, 22], 70: [9, 28], 71: [10, 24], 72: [12], 73: [13] }

/** Where there is no such quadratic type, only the corners are kept. */
export const lagrangeType = (code: number, nodeCount: number): ElementType | undefined => {
  const [linear, quadratic] = (lagrangeCodes[code] ?? []).map((known) => fixedCellTypes.get(known))
  if (quadratic?.nodeCount === nodeCount) return quadratic
  return linear && nodeCount >= Math.max(2, shapes[linear.shape].mirror.length) ? { ...linear, nodeCount } : undefined
}

/** The corners at each end of the pentagonal and the hexagonal prism. */
export const prismSides: Record<number, number> = { 15: 5, 16: 6 }
