/** A mesh from plain nested arrays, as a user would write or generate them. */
import { invalidInput } from "../runtime/errors.ts"
import { listsOf } from "../runtime/lists.ts"
import { meshFromCells } from "./from-cells.ts"
import type { Dimension, Mesh } from "./mesh.ts"
import { hexahedron, polygon, polyhedron, prism, pyramid, quadrilateral, tetrahedron, triangle } from "./shapes.ts"

type Nodes = readonly number[]

export interface MeshArrays {
  /** Two or three coordinates each. */
  readonly points: readonly (readonly number[])[]
  /** A polygon's corners; a tetrahedron's, pyramid's, prism's or hexahedron's, in Gmsh's order; or a polyhedron's faces. */
  readonly cells: readonly (Nodes | readonly Nodes[])[]
  /** Faces, by their corners. */
  readonly boundaries?: Readonly<Record<string, readonly Nodes[]>>
  /** Cells, by their index. */
  readonly regions?: Readonly<Record<string, readonly number[]>>
}

const byCorners: Record<Dimension, Record<number, number>> = {
  2: { 3: triangle, 4: quadrilateral },
  3: { 4: tetrahedron, 5: pyramid, 6: prism, 8: hexahedron },
}

const isPolyhedron = (cell: Nodes | readonly Nodes[]): cell is readonly Nodes[] => Array.isArray(cell[0])

const checkIndices = (indices: readonly number[], count: number, what: string): void => {
  const outside = indices.find((index) => index >= count || index < 0)
  if (outside !== undefined) throw invalidInput(`There is no ${what} ${outside}: there are ${count}, numbered from 0.`)
}

export const meshFromArrays = ({ points, cells, boundaries = {}, regions = {} }: MeshArrays): Mesh => {
  const dimension = points[0].length as Dimension
  if (points.some((point) => point.length !== dimension)) throw invalidInput("The points mix 2 and 3 coordinates.")
  checkIndices([cells, Object.values(boundaries)].flat(4), points.length, "point")
  checkIndices(Object.values(regions).flat(), cells.length, "cell")
  const shapes = Uint8Array.from(cells, (cell, index) => {
    const general = dimension === 2 ? polygon : undefined
    const shape = isPolyhedron(cell)
      ? dimension === 3
        ? polyhedron
        : undefined
      : (byCorners[dimension][cell.length] ?? general)
    if (shape === undefined) throw invalidInput(`Cell ${index} is no ${dimension}D shape.`)
    return shape
  })
  return meshFromCells({
    dimension,
    points: Float64Array.from(points.flat()),
    elements: { shapes, nodes: listsOf(cells.map((cell) => (isPolyhedron(cell) ? [] : cell))) },
    polyhedra: {
      faceCounts: cells.filter(isPolyhedron).map((faces) => faces.length),
      faces: listsOf(cells.filter(isPolyhedron).flat()),
    },
    boundaries: Object.entries(boundaries).map(([name, faces]) => ({ name, faces: listsOf(faces) })),
    regions: Object.entries(regions).map(([name, members]) => ({ name, members: Int32Array.from(new Set(members)) })),
  })
}
