/** Builds the face-addressed mesh from cells, as files and meshers give them. */
import { formatPlace, invalidInput, WakelineError } from "../runtime/errors.ts"
import { type Lists, listAt, listCount, range } from "../runtime/lists.ts"
import { FaceIndex, orderFaces } from "./faces.ts"
import { type Dimension, type Elements, type Group, type Mesh, meanOver } from "./mesh.ts"
import { windOutwards } from "./winding.ts"

export interface CellList {
  readonly dimension: Dimension
  readonly points: Float64Array
  /** In either winding. */
  readonly elements: Elements
  /** The faces of each cell whose shape is `polyhedron`, in either winding. */
  readonly polyhedra?: ReadonlyMap<number, readonly (readonly number[])[]>
  /** Faces by their corners. Those that no cell has are left out, as is a boundary with none left. */
  readonly boundaries: readonly { readonly name: string; readonly faces: Lists }[]
  readonly regions: readonly Group[]
}

/** Two cells that lie on opposite sides of a face wind it in opposite ways. */
const opposed = (a: Int32Array, b: Int32Array): boolean =>
  a.length === 2 ? a[0] === b[1] : b[(b.indexOf(a[1]) + 1) % b.length] === a[0]

export const meshFromCells = ({ dimension, points, regions, ...cells }: CellList): Mesh => {
  const cellCount = cells.elements.shapes.length
  const { elements, sides } = windOutwards(points, dimension, cells.elements, cells.polyhedra)
  const index = new FaceIndex(sides.nodes, points.length / dimension)
  const behind = sides.cell.slice()
  const ahead = new Int32Array(behind.length).fill(-1)
  for (let side = 0; side < behind.length; side++) {
    const twin = index.find(sides.nodes, side, side)
    if (twin < 0) continue
    const nodes = listAt(sides.nodes, side)
    if (behind[side] < 0) {
      throw invalidInput(`More than two cells share the face at ${formatPlace(meanOver(points, nodes, dimension))}.`)
    }
    if (!opposed(nodes, listAt(sides.nodes, twin))) {
      throw new WakelineError("InvertedCell", "A cell of the mesh is inverted: it overlaps its neighbour.", {
        place: meanOver(points, nodes, dimension),
        advice: "mend the mesh at that place, or generate it again",
      })
    }
    ahead[side] = behind[twin]
    behind[twin] = -1
  }

  const { source, ...faces } = orderFaces(sides.nodes, behind, ahead, cellCount)
  const faceOfSide = new Int32Array(behind.length)
  source.forEach((side, face) => {
    faceOfSide[side] = face
  })
  const boundaries = cells.boundaries
    .map(({ name, faces: named }) => {
      const found = range(listCount(named)).map((i) => index.find(named, i))
      return { name, members: Int32Array.from(new Set(found.filter((side) => side >= 0)), (side) => faceOfSide[side]) }
    })
    .filter(({ members }) => members.length > 0)
  return { topology: { dimension, cellCount, ...faces, elements, boundaries, regions }, points }
}
