/** What both versions of the format hold, and how it becomes a mesh. */
import { meshFromCells } from "../../mesh/from-cells.ts"
import { extentOf, type Mesh } from "../../mesh/mesh.ts"
import { cornerCount, hexahedron, prism, pyramid, quadrilateral, tetrahedron, triangle } from "../../mesh/shapes.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { ListsBuilder, listAt, listsOf } from "../../runtime/lists.ts"
import type { Scanner } from "../scanner.ts"

export interface ElementType {
  readonly dimension: number
  readonly shape: number
  readonly nodeCount: number
}

/** For each shape, Gmsh's type numbers and their node counts. Points and lines are never cells, so have no shape. */
const typesByShape: [dimension: number, shape: number, nodeCounts: Record<number, number>][] = [
  [0, 0, { 15: 1 }],
  [1, 0, { 1: 2, 8: 3 }],
  [2, triangle, { 2: 3, 9: 6 }],
  [2, quadrilateral, { 3: 4, 16: 8, 10: 9 }],
  [3, tetrahedron, { 4: 4, 11: 10 }],
  [3, hexahedron, { 5: 8, 17: 20, 12: 27 }],
  [3, prism, { 6: 6, 18: 15, 13: 18 }],
  [3, pyramid, { 7: 5, 19: 13, 14: 14 }],
]

const elementTypes = new Map<number, ElementType>(
  typesByShape.flatMap(([dimension, shape, nodeCounts]) =>
    Object.entries(nodeCounts).map(([type, nodeCount]) => [Number(type), { dimension, shape, nodeCount }] as const),
  ),
)

/** The file's three kinds of number, as text or binary. */
export interface Numbers {
  int(): number
  size(): number
  real(): number
}

/** The elements of one dimension. */
class ElementSet {
  readonly shapes: number[] = []
  readonly nodes = new ListsBuilder()
  readonly byPhysicalTag = new Map<number, number[]>()

  addLastTo(physicalTag: number): void {
    const members = this.byPhysicalTag.get(physicalTag) ?? []
    this.byPhysicalTag.set(physicalTag, members)
    if (members.at(-1) !== this.shapes.length - 1) members.push(this.shapes.length - 1)
  }
}

export class Content {
  readonly scanner: Scanner
  /** By "dimension tag". */
  readonly names = new Map<string, string>()
  readonly physicalTagsOfEntity = new Map<string, number[]>()
  private readonly coordinates: number[] = []
  private readonly nodeOfTag: number[] = []
  private readonly sets = [0, 1, 2, 3].map(() => new ElementSet())
  private lastNodes: readonly number[] = []

  constructor(scanner: Scanner) {
    this.scanner = scanner
  }

  readNode(tag: number, numbers: Numbers): void {
    if (this.nodeOfTag[tag] !== undefined) throw this.scanner.error(`node ${tag} is defined twice.`)
    this.nodeOfTag[tag] = this.coordinates.length / 3
    this.coordinates.push(numbers.real(), numbers.real(), numbers.real())
  }

  elementType(code: number): ElementType {
    const type = elementTypes.get(code)
    if (!type) throw this.scanner.error(`element type ${code} is not supported; save the mesh at order 1 or 2.`)
    return type
  }

  /** Version 2 writes an element again, straight away, for each further group that it is in. */
  readElement(type: ElementType, physicalTags: readonly number[], nextTag: () => number): void {
    const nodes: number[] = []
    for (let k = 0; k < type.nodeCount; k++) {
      const tag = nextTag()
      if (this.nodeOfTag[tag] === undefined)
        throw this.scanner.error(`an element uses node ${tag}, which is not defined.`)
      nodes.push(this.nodeOfTag[tag])
    }
    const set = this.sets[type.dimension]
    const { lastNodes } = this
    if (!(set.shapes.at(-1) === type.shape && nodes.every((node, k) => node === lastNodes[k]))) {
      set.shapes.push(type.shape)
      set.nodes.add(nodes)
    }
    this.lastNodes = nodes
    for (const tag of physicalTags) if (tag !== 0) set.addLastTo(Math.abs(tag))
  }

  /** A group with no name goes by its number, and groups with one name are one group. */
  private groups(dimension: number): [string, number[]][] {
    const byName = new Map<string, number[]>()
    for (const [tag, members] of [...this.sets[dimension].byPhysicalTag].sort(([a], [b]) => a - b)) {
      const name = this.names.get(`${dimension} ${tag}`) ?? String(tag)
      const earlier = byName.get(name)
      byName.set(name, earlier ? [...new Set([...earlier, ...members])] : members)
    }
    return [...byName]
  }

  toMesh(file: string): Mesh {
    const dimension = this.sets.findLastIndex((set) => set.shapes.length > 0)
    if (dimension !== 2 && dimension !== 3) {
      throw invalidInput(
        `${file} holds no surface or volume elements.`,
        "mesh it with -2 or -3, and put the surfaces or volumes in a physical group",
      )
    }
    const inSpace = Float64Array.from(this.coordinates)
    const [width, height, depth] = extentOf(inSpace, 3)
    if (dimension === 2 && depth > 1e-9 * Math.max(width, height)) {
      throw invalidInput(
        `${file} holds a surface that is not parallel to the x-y plane.`,
        "draw a 2D mesh in that plane; for a 3D mesh, put the volumes in a physical group",
      )
    }
    const [cells, faces] = [this.sets[dimension], this.sets[dimension - 1]]
    const faceNodes = faces.nodes.build()
    const cornersOf = (face: number): Int32Array =>
      listAt(faceNodes, face).subarray(0, dimension === 2 ? 2 : cornerCount(faces.shapes[face], 0))
    return meshFromCells({
      dimension,
      points: dimension === 3 ? inSpace : inSpace.filter((_, i) => i % 3 < 2),
      elements: { shapes: Uint8Array.from(cells.shapes), nodes: cells.nodes.build() },
      boundaries: this.groups(dimension - 1).map(([name, members]) => ({
        name,
        faces: listsOf(members.map(cornersOf)),
      })),
      regions: this.groups(dimension).map(([name, members]) => ({ name, members: Int32Array.from(members) })),
    })
  }
}

export type SectionReaders = Readonly<Record<string, (content: Content, numbers: Numbers) => void>>
