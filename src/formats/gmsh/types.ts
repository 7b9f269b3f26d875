import { hexahedron, prism, pyramid, quadrilateral, tetrahedron, triangle } from "../../mesh/shapes.ts"
import { type ElementType, lineType, pointType } from "../elements.ts"

/** For each shape, Gmsh's type numbers and their node counts. */
const typesByShape: [dimension: number, shape: number, nodeCounts: Record<number, number>][] = [
  [2, triangle, { 2: 3, 9: 6 }],
  [2, quadrilateral, { 3: 4, 16: 8, 10: 9 }],
  [3, tetrahedron, { 4: 4, 11: 10 }],
  [3, hexahedron, { 5: 8, 17: 20, 12: 27 }],
  [3, prism, { 6: 6, 18: 15, 13: 18 }],
  [3, pyramid, { 7: 5, 19: 13, 14: 14 }],
]

export const elementTypes = new Map<number, ElementType>([
  [15, pointType],
  [1, lineType(2)],
  [8, lineType(3)],
  ...typesByShape.flatMap(([dimension, shape, nodeCounts]) =>
    Object.entries(nodeCounts).map(([type, nodeCount]) => [Number(type), { dimension, shape, nodeCount }] as const),
  ),
])
