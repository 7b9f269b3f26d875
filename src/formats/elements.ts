/** Elements of all dimensions, as most formats list them, and how they become a mesh or a surface. */
import { meshFromCells } from "../mesh/from-cells.ts"
import { withHangingNodesJoined } from "../mesh/hanging.ts"
import { distinct, extentOf, type Group, type Mesh } from "../mesh/mesh.ts"
import { dropUnusedNodes } from "../mesh/nodes.ts"
import { recogniseElements } from "../mesh/recognise.ts"
import { cornerCount, polygon, polygonShape, polyhedron, shapes, withoutRepeats } from "../mesh/shapes.ts"
import { type Surface, surfaceFrom } from "../mesh/surface.ts"
import { invalidInput } from "../runtime/errors.ts"
import { type Growing, growingInts, type Lists, ListsBuilder, listAt, listCount, listsOf } from "../runtime/lists.ts"
import type { Source } from "./source.ts"

export interface ElementType {
  readonly dimension: number
  /** Means nothing for points and lines, which are never cells. */
  readonly shape: number
  /** In the file. */
  readonly nodeCount: number
  /** For each node that is kept, in Gmsh's order, its place in the file's element. By default all, as they are. */
  readonly order?: readonly number[]
}

export const pointType: ElementType = { dimension: 0, shape: polygon, nodeCount: 1 }

export const lineType = (nodeCount: number, ends = [0, 1]): ElementType => ({
  dimension: 1,
  shape: polygon,
  nodeCount,
  order: ends,
})

export const polygonType = (nodeCount: number): ElementType => ({
  dimension: 2,
  shape: polygonShape(nodeCount),
  nodeCount,
})

/** The elements of one dimension. */
class ElementSet {
  readonly shapes = growingInts()
  readonly nodes = new ListsBuilder()
  readonly members = new Map<string, Growing<Int32Array>>()

  groups(): Group[] {
    return [...this.members]
      .map(([name, members]) => ({ name, members: distinct(members.build()) }))
      .filter(({ members }) => members.length > 0)
  }

  corners(members: Iterable<number>, nodes: Lists): Lists {
    const cornersOf = (element: number): Int32Array =>
      listAt(nodes, element).subarray(0, cornerCount(this.shapes.values[element], Infinity))
    return listsOf(Array.from(members, cornersOf))
  }
}

const hasRepeats = (nodes: Int32Array, count: number): boolean => {
  if (count > 32) return new Set(nodes.subarray(0, count)).size < count
  for (let i = 1; i < count; i++) for (let k = 0; k < i; k++) if (nodes[k] === nodes[i]) return true
  return false
}

export class ElementSets {
  private readonly source: Source
  private readonly sets = [0, 1, 2, 3].map(() => new ElementSet())
  private readonly faceCounts = growingInts()
  private readonly faces = new ListsBuilder()
  private element = new Int32Array(27)
  private hasCollapsed = false

  constructor(source: Source) {
    this.source = source
  }

  /** The highest of any element, or −1. */
  get dimension(): number {
    return this.sets.findLastIndex((set) => set.shapes.size > 0)
  }

  /** The members of a group, to be added to. A name may be used again in another dimension. */
  group(dimension: number, name: string): Growing<Int32Array> {
    const { members } = this.sets[dimension]
    if (!members.has(name)) members.set(name, growingInts())
    return members.get(name) as Growing<Int32Array>
  }

  /** Adds the element whose nodes start at `first`. Gives its index in its dimension, or −1 if it has no size. */
  add(type: ElementType, nodes: ArrayLike<number>, first = 0): number {
    const { order, shape } = type
    const count = order ? order.length : type.nodeCount
    if (count > this.element.length) this.element = new Int32Array(count)
    const { element } = this
    for (let k = 0; k < count; k++) element[k] = nodes[first + (order ? order[k] : k)]
    if (hasRepeats(element, cornerCount(shape, count))) return this.addCollapsed(type, cornerCount(shape, count))
    return this.append(type.dimension, shape, element, count)
  }

  addPolyhedron(faces: readonly ArrayLike<number>[]): number {
    const proper = faces.map(withoutRepeats).filter((face) => face.length > 2)
    if (proper.length < 4) return this.sizeless()
    for (const face of proper) this.faces.add(face)
    this.faceCounts.push(proper.length)
    return this.append(3, polyhedron, [], 0)
  }

  private append(dimension: number, shape: number, nodes: ArrayLike<number>, count: number): number {
    const set = this.sets[dimension]
    set.shapes.push(shape)
    set.nodes.add(nodes, count)
    return set.shapes.size - 1
  }

  private sizeless(): number {
    this.source.notes.add("Ignored elements that repeat so many nodes that they have no size.")
    return -1
  }

  /** Many programs write a triangle as a quadrilateral, or a prism as a hexahedron, with nodes repeated. */
  private addCollapsed({ dimension, shape }: ElementType, corners: number): number {
    const { element } = this
    if (dimension === 3) {
      this.hasCollapsed = true
      return this.addPolyhedron(shapes[shape].faces.map((face) => face.map((corner) => element[corner])))
    }
    const left = withoutRepeats(element.subarray(0, corners))
    return left.length < 3 ? this.sizeless() : this.append(dimension, polygonShape(left.length), left, left.length)
  }

  /**
   * Groups of the highest dimension are regions, and those one lower are boundaries. `points` are in space.
   * `followers` are lists of nodes, which get the mesh's numbers for them.
   */
  build(
    points: Float64Array,
    { advice, followers = [] }: { advice?: string; followers?: Int32Array[] } = {},
  ): Mesh | Surface {
    const { source, dimension } = this
    if (dimension !== 2 && dimension !== 3)
      throw invalidInput(`${source.path} holds no surface or volume elements.`, advice)
    const [cells, sides] = [this.sets[dimension], this.sets[dimension - 1]]
    const lower = this.sets.slice(0, dimension - 1).flatMap((set) => set.groups().map(({ name }) => name))
    source.ignored(dimension === 2 ? "groups of points" : "groups of points or lines", lower)

    const [nodes, faces, sideNodes] = [cells.nodes.build(), this.faces.build(), sides.nodes.build()]
    const boundaries = sides.groups().map(({ name, members }) => ({ name, faces: sides.corners(members, sideNodes) }))
    const onSides = boundaries.map((boundary) => boundary.faces.items)
    const inSpace = dropUnusedNodes(points, 3, [nodes.items, faces.items], [...onSides, ...followers])
    const placed = dimension === 3 ? inSpace : this.inPlane(inSpace)
    if (!placed) {
      const polygons = cells.corners(nodes.start.subarray(1).keys(), nodes)
      return source.building(() => surfaceFrom(inSpace, polygons, cells.groups()))
    }
    const mesh = source.building(() =>
      meshFromCells({
        dimension,
        points: placed,
        elements: { shapes: new Uint8Array(cells.shapes.build()), nodes },
        polyhedra: { faceCounts: this.faceCounts.build(), faces },
        boundaries,
        regions: cells.groups(),
      }),
    )
    const found = new Map(mesh.topology.boundaries.map(({ name, members }) => [name, members.length]))
    const stray = boundaries.filter((boundary) => (found.get(boundary.name) ?? 0) < listCount(boundary.faces))
    source.ignored(
      "faces that are repeated or lie on no cell, in",
      stray.map(({ name }) => name),
    )
    return this.mended(mesh)
  }

  private mended(mesh: Mesh): Mesh {
    const { topology, points } = mesh
    if (topology.dimension === 2) {
      const joined = this.source.building(() => withHangingNodesJoined(mesh))
      if (joined !== mesh) this.source.notes.add("Cells with hanging nodes on their edges became polygons.")
      return joined
    }
    const { shapes: shapeOf, nodes } = topology.elements
    const isLinear = (shape: number, cell: number): boolean =>
      nodes.start[cell + 1] - nodes.start[cell] === shapes[shape].mirror.length
    if (!this.hasCollapsed || !shapeOf.every(isLinear)) return mesh
    return { points, topology: { ...topology, elements: recogniseElements(topology, points) } }
  }

  /** Two coordinates for each point, if the third is the same for all. */
  private inPlane(points: Float64Array): Float64Array | undefined {
    const extent = extentOf(points, 3)
    const flat = extent.findLastIndex((size) => size <= 1e-9 * Math.max(...extent))
    if (flat < 0 || this.source.options.asSurface) return undefined
    if (flat < 2) this.source.notes.add(`The mesh lay in the ${"yx"[flat]}-z plane, whose axes are now x and y.`)
    const kept = new Float64Array((2 * points.length) / 3)
    for (let i = 0, to = 0; i < points.length; i++) if (i % 3 !== flat) kept[to++] = points[i]
    return kept
  }
}
