/** Builds the face-addressed mesh from cells, as files and meshers give them. */
import { formatPlace, invalidInput, WakelineError } from "../runtime/errors.ts"
import { type Lists, listAt, listCount, positionsIn } from "../runtime/lists.ts"
import { FaceTable, orderFaces } from "./faces.ts"
import { type Dimension, distinct, type Elements, type Group, type Mesh, meanOver } from "./mesh.ts"
import { cornerCount, polyhedron, shapes } from "./shapes.ts"
import { inwardFaces, windElements } from "./winding.ts"

/** The faces of the cells whose shape is `polyhedron`, cell after cell, in either winding. */
export interface Polyhedra {
  readonly faceCounts: ArrayLike<number>
  readonly faces: Lists
}

export interface CellList {
  readonly dimension: Dimension
  readonly points: Float64Array
  /** In either winding. */
  readonly elements: Elements
  readonly polyhedra?: Polyhedra
  /** Faces by their corners. Those that no cell has are left out, as is a boundary with none left. */
  readonly boundaries: readonly { readonly name: string; readonly faces: Lists }[]
  readonly regions: readonly Group[]
}

const cornersOfFaces = shapes.map(({ faces }) => faces.flat().length)

/** Joins the cells' own copies of their faces into faces with a cell on each side. */
class Joiner {
  readonly table: FaceTable
  readonly behind: Int32Array
  /** Counted from 1, so that room that is never used is never written. */
  readonly ahead: Int32Array
  private readonly cells: CellList

  constructor(cells: CellList) {
    const { dimension, points, elements, polyhedra } = cells
    let [sides, items] = polyhedra ? [listCount(polyhedra.faces), polyhedra.faces.items.length] : [0, 0]
    if (dimension === 2) [sides, items] = [elements.nodes.items.length, 2 * elements.nodes.items.length]
    for (let cell = 0; dimension === 3 && cell < elements.shapes.length; cell++) {
      sides += shapes[elements.shapes[cell]].faces.length
      items += cornersOfFaces[elements.shapes[cell]]
    }
    this.cells = cells
    this.table = new FaceTable(points.length / dimension, sides, items)
    this.behind = new Int32Array(sides)
    this.ahead = new Int32Array(sides)
  }

  /** The first `count` of `nodes` are a face wound out of `cell`. */
  add(cell: number, nodes: Int32Array, count: number): void {
    const { table } = this
    const fresh = table.count
    const face = table.findOrAdd(nodes, 0, count)
    if (face === fresh) this.behind[face] = cell
    else if (this.ahead[face] === 0 && this.behind[face] !== cell && table.opposes(face, nodes, 0)) {
      this.ahead[face] = cell + 1
    } else throw this.conflictAt(face)
  }

  private conflictAt(face: number): WakelineError {
    const place = meanOver(this.cells.points, listAt(this.table.faces, face), this.cells.dimension)
    if (this.ahead[face] > 0) return invalidInput(`More than two cells share the face at ${formatPlace(place)}.`)
    return new WakelineError("InvertedCell", "A cell of the mesh is inverted: it overlaps its neighbour.", {
      place,
      advice: "mend the mesh at that place, or generate it again",
    })
  }
}

const joinElements = (joiner: Joiner, dimension: Dimension, { shapes: shapeOf, nodes }: Elements): void => {
  const { start, items } = nodes
  const side = new Int32Array(4)
  for (let cell = 0; cell < shapeOf.length; cell++) {
    const first = start[cell]
    if (dimension === 2) {
      for (let k = 0, corners = cornerCount(shapeOf[cell], start[cell + 1] - first); k < corners; k++) {
        side[0] = items[first + k]
        side[1] = items[k + 1 < corners ? first + k + 1 : first]
        joiner.add(cell, side, 2)
      }
      continue
    }
    const { faces } = shapes[shapeOf[cell]]
    for (let f = 0; f < faces.length; f++) {
      const face = faces[f]
      for (let k = 0; k < face.length; k++) side[k] = items[first + face[k]]
      joiner.add(cell, side, face.length)
    }
  }
}

const joinPolyhedra = (joiner: Joiner, { points, elements }: CellList, { faceCounts, faces }: Polyhedra): void => {
  const { start, items } = faces
  let side = new Int32Array(16)
  for (let cell = 0, index = 0, face = 0; index < faceCounts.length; cell++) {
    if (elements.shapes[cell] !== polyhedron) continue
    for (const inward of inwardFaces(points, faces, face, face + faceCounts[index++])) {
      const count = start[face + 1] - start[face]
      if (count > side.length) side = new Int32Array(count)
      for (let k = 0; k < count; k++) side[k] = items[start[face] + (inward ? count - 1 - k : k)]
      joiner.add(cell, side, count)
      face++
    }
  }
}

export const meshFromCells = (cells: CellList): Mesh => {
  const { dimension, points, polyhedra, regions } = cells
  const cellCount = cells.elements.shapes.length
  const elements = windElements(points, dimension, cells.elements)
  const joiner = new Joiner(cells)
  joinElements(joiner, dimension, elements)
  if (polyhedra) joinPolyhedra(joiner, cells, polyhedra)

  const { table } = joiner
  const ahead = joiner.ahead.subarray(0, table.count)
  for (let face = 0; face < ahead.length; face++) ahead[face]--
  const { source, ...faces } = orderFaces(table.faces, joiner.behind.subarray(0, table.count), ahead, cellCount)
  const position = positionsIn(source, table.count)
  const boundaries = cells.boundaries
    .map(({ name, faces: { start, items } }) => {
      const found = start.subarray(1).map((end, i) => table.find(items, start[i], end))
      return { name, members: distinct(found.filter((face) => face >= 0).map((face) => position[face])) }
    })
    .filter(({ members }) => members.length > 0)
  return { topology: { dimension, cellCount, ...faces, elements, boundaries, regions }, points }
}
