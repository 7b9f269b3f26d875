/** Abaqus's element names and the numbers of their faces. */
import {
  digitLists,
  gmshOrder,
  hexahedron,
  prism,
  pyramid,
  quadrilateral,
  tetrahedron,
  triangle,
} from "../../mesh/shapes.ts"
import { type ElementType, lineType, pointType } from "../elements.ts"

const typeOf = (dimension: number, shape: number, nodeCount: number, secondOrder = ""): [number, ElementType] => [
  nodeCount,
  { dimension, shape, nodeCount, order: gmshOrder(shape, secondOrder) },
]

const planes = new Map([
  typeOf(2, triangle, 3),
  typeOf(2, triangle, 6, "01 12 20"),
  typeOf(2, quadrilateral, 4),
  typeOf(2, quadrilateral, 8, "01 12 23 30"),
  typeOf(2, quadrilateral, 9, "01 12 23 30 0123"),
])

const hexahedronEdges = "01 12 23 30 45 56 67 74 04 15 26 37"

const solids = new Map([
  typeOf(3, tetrahedron, 4),
  typeOf(3, tetrahedron, 10, "01 12 20 03 13 23"),
  typeOf(3, pyramid, 5),
  typeOf(3, prism, 6),
  typeOf(3, prism, 15, "01 12 20 34 45 53 03 14 25"),
  typeOf(3, hexahedron, 8),
  typeOf(3, hexahedron, 20, hexahedronEdges),
  typeOf(3, hexahedron, 27, hexahedronEdges),
])

/** Springs, masses and the like, which have no extent. Only their numbers are kept, since sets may hold them. */
export const connector = pointType

/** The letters before the node count say what an element computes, and those after it how; neither changes its shape. */
export const elementType = (name: string): ElementType | undefined => {
  const plane = /^(?:CP[SE]G?|CG?AX|(?:DCC?|AC|COH|WARP|EMC)(?:2D|AX)|STRI|D?S|(?:SF)?M3D|R3D)(\d)/.exec(name)
  if (plane) return planes.get(Number(plane[1]))
  const solid = /^(?:(?:[AEFQ]?C|DCC?|EMC|COH|F)3D|SC|CSS)(\d+)(?!\d*V)/.exec(name)
  if (solid) return solids.get(Number(solid[1]))
  if (/^([TR][23]D2|RB[23]D2|RAX2|(B|PIPE)[23][13]|SAX1|DC1D2)/.test(name)) return lineType(2)
  if (/^(T[23]D3|(B|PIPE)[23]2|SAX2|DC1D3)/.test(name)) return lineType(3, [0, 2])
  return /^(MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN[23]D|GAP|DCOUP|JOINT)/.test(name) ? connector : undefined
}

/** The corners of the faces S1, S2 and so on. */
const sides: Record<number, number[][]> = {
  [triangle]: digitLists("01 12 20"),
  [quadrilateral]: digitLists("01 12 23 30"),
  [tetrahedron]: digitLists("012 031 132 230"),
  [pyramid]: digitLists("0123 041 142 243 340"),
  [prism]: digitLists("012 354 0143 1254 2035"),
  [hexahedron]: digitLists("0123 4765 0451 1562 2673 3740"),
}

export const sidesOf = ({ shape }: ElementType): number[][] => sides[shape] ?? []
