/** VTK's legacy format, as text or binary, in the layouts before and since version 5. */
import type { Mesh } from "../../mesh/mesh.ts"
import type { Surface } from "../../mesh/surface.ts"
import { type Lists, ListsBuilder } from "../../runtime/lists.ts"
import { coordinatesIn, type Numbers, type NumberType, outOfRange } from "../numbers.ts"
import { Scanner } from "../scanner.ts"
import type { Source } from "../source.ts"
import { allOfType, type Cells, cellNodes, facesInStream, meshOfPieces } from "./dataset.ts"
import { gridCells, gridPoints } from "./structured.ts"
import { polygonCode, polyhedronCode, polyLineCode, polyVertexCode, stripCode } from "./types.ts"

const numberTypes = new Map<string, NumberType>([
  ...Object.entries({ char: 8, short: 16, int: 32, long: 64 } as const).flatMap(
    ([name, bits]): [string, NumberType][] => [
      [name, `Int${bits}`],
      [`unsigned_${name}`, `UInt${bits}`],
      [`vtktypeint${bits}`, `Int${bits}`],
      [`vtktypeuint${bits}`, `UInt${bits}`],
    ],
  ),
  ["signed_char", "Int8"],
  ["vtkidtype", "Int32"],
  ["float", "Float32"],
  ["double", "Float64"],
])

/** In the order in which a POLYDATA file counts its cells. */
const polyDataCodes = new Map(
  Object.entries({ VERTICES: polyVertexCode, LINES: polyLineCode, POLYGONS: polygonCode, TRIANGLE_STRIPS: stripCode }),
)
const attributeWidths = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
)

class LegacyFile {
  readonly scanner: Scanner
  readonly cellArrays = new Map<string, () => Numbers>()
  readonly otherArrays: string[] = []
  activeScalars?: string
  /** What the arrays that follow belong to. */
  section = { ofCells: false, count: 0 }

  constructor(scanner: Scanner) {
    this.scanner = scanner
  }

  /** Reads the rest of the header's line, and then the values and any METADATA block, which ends at an empty line. */
  array(count: number, typeName = this.scanner.word()): Numbers {
    const { scanner } = this
    const type = numberTypes.get(typeName.toLowerCase())
    if (!type) throw scanner.error(`arrays of type ${JSON.stringify(typeName.slice(0, 40))} are not supported.`)
    scanner.skipLine()
    const numbers = scanner.numbers(count, scanner.byteOrder && type)
    this.skipMetadata()
    return numbers
  }

  private skipMetadata(): void {
    const { scanner } = this
    if (scanner.peek().toUpperCase() !== "METADATA") return
    scanner.hasMore()
    while (scanner.line() !== "");
  }

  /** In a binary file each string has its length before it, in as many bytes as the first two bits say. */
  private skipStrings(count: number): void {
    const { scanner } = this
    scanner.skipLine()
    for (let left = scanner.plausible(count); left > 0; left--) {
      if (!scanner.byteOrder) scanner.skipLine()
      else {
        const size = 8 >> (scanner.bytes[scanner.position] >> 6)
        const header = scanner.bytes.subarray(scanner.advance(size), scanner.position)
        scanner.advance(header.reduce((length, byte, i) => 256 * length + (i === 0 ? byte & 63 : byte), 0))
      }
    }
    this.skipMetadata()
  }

  private named(written: string, width: number, count: number, typeName: string): void {
    const name = written.replace(/(%[\da-f]{2})+/gi, (escaped) =>
      Buffer.from(escaped.replaceAll("%", ""), "hex").toString(),
    )
    const isBits = typeName === "bit"
    if (/string$/i.test(typeName)) this.skipStrings(width * count)
    else if (isBits) this.array(this.scanner.byteOrder ? Math.ceil((width * count) / 8) : width * count, "char")
    else {
      const numbers = this.array(width * count, typeName)
      if (this.section.ofCells && width === 1) {
        this.cellArrays.set(name, () => numbers)
        return
      }
    }
    this.otherArrays.push(name)
  }

  /** Reads the data that `keyword` starts, or says that it is none. */
  attribute(keyword: string): boolean {
    const { scanner } = this
    const { count, ofCells } = this.section
    const colour = scanner.byteOrder ? "unsigned_char" : "float"
    const width = attributeWidths.get(keyword)
    if (keyword === "POINT_DATA" || keyword === "CELL_DATA")
      this.section = { ofCells: keyword === "CELL_DATA", count: scanner.integer() }
    else if (keyword === "FIELD") {
      scanner.word()
      for (let left = scanner.plausible(scanner.integer()); left > 0; left--) {
        const name = scanner.word()
        if (name !== "NULL_ARRAY") this.named(name, scanner.integer(), scanner.integer(), scanner.word())
      }
    } else if (keyword === "SCALARS") {
      const [name, type, components] = [scanner.word(), scanner.word(), scanner.lineHasMore() ? scanner.integer() : 1]
      if (scanner.peek().toUpperCase() === "LOOKUP_TABLE") scanner.word()
      this.named(name, components, count, type)
      if (ofCells) this.activeScalars ??= [...this.cellArrays.keys()].at(-1)
    } else if (keyword === "LOOKUP_TABLE") this.named(scanner.word(), 4, scanner.integer(), colour)
    else if (keyword === "COLOR_SCALARS") this.named(scanner.word(), scanner.integer(), count, colour)
    else if (keyword === "TEXTURE_COORDINATES") this.named(scanner.word(), scanner.integer(), count, scanner.word())
    else if (width) this.named(scanner.word(), width, count, scanner.word())
    else return false
    return true
  }

  /** Each cell's entries, unchecked, since those of a polyhedron are counts as well as points. */
  cellList(): { start: Numbers; entries: Numbers } {
    const { scanner } = this
    const [count, size] = [scanner.integer(), scanner.integer()]
    if (scanner.peek().toUpperCase() === "OFFSETS") {
      scanner.word()
      const start = this.array(count)
      scanner.expect("CONNECTIVITY")
      return { start, entries: this.array(size) }
    }
    scanner.plausible(count)
    const { values, fault } = this.array(size, "int")
    const lists = new ListsBuilder()
    lists.reserve(count, Math.max(0, size - count))
    for (let at = 0; at < size || lists.count < count; lists.close()) {
      const end = at + 1 + values[at]
      if (!(Number.isInteger(end) && end > at && end <= size && lists.count < count))
        throw fault(
          Math.min(at, size - 1),
          `the cells do not add up to the ${count} cells and ${size} numbers of their header.`,
        )
      for (at++; at < end; at++) {
        if (values[at] !== (values[at] | 0)) throw fault(at, `${values[at]} is not a point's index.`)
        lists.push(values[at])
      }
    }
    const { start, items } = lists.build()
    const entryFault: Numbers["fault"] = (index, cause) =>
      fault(index + start.findLastIndex((first) => first <= index) + 1, cause)
    return { start: { values: start, fault }, entries: { values: items, fault: entryFault } }
  }
}

const unstructuredCells = (
  { start, entries }: ReturnType<LegacyFile["cellList"]>,
  codes: Numbers,
  pointCount: number,
): Cells => {
  const nodes: Lists = cellNodes(start, entries, 2 ** 31)
  for (let cell = 0; cell + 1 < nodes.start.length; cell++) {
    for (let at = nodes.start[cell]; at < nodes.start[cell + 1] && codes.values[cell] !== polyhedronCode; at++) {
      if (nodes.items[at] >= pointCount) throw entries.fault(at, outOfRange("point", nodes.items[at], pointCount))
    }
  }
  return {
    nodes,
    codes,
    facesOf: (cell) => facesInStream(entries, nodes.start[cell], nodes.start[cell + 1], pointCount),
  }
}

export const readLegacyVtk = (bytes: Buffer, path: string, source: Source): Mesh | Surface => {
  const scanner = new Scanner(bytes, path)
  scanner.hasMore()
  for (let line = 0; line < 2; line++) scanner.skipLine()
  const encoding = scanner.word().toUpperCase()
  if (encoding !== "ASCII" && encoding !== "BINARY") throw scanner.unexpected(encoding, "ASCII or BINARY")
  if (encoding === "BINARY") scanner.byteOrder = "big"
  const file = new LegacyFile(scanner)
  const lists = new Map<string, ReturnType<LegacyFile["cellList"]>>()
  const arrays = new Map<string, Numbers>()
  let kind = ""
  while (scanner.hasMore()) {
    const keyword = scanner.word().toUpperCase().replace("ASPECT_RATIO", "SPACING")
    if (keyword === "DATASET") kind = scanner.word().toUpperCase()
    else if (keyword === "POINTS") arrays.set(keyword, file.array(3 * scanner.integer()))
    else if (keyword === "CELL_TYPES") arrays.set(keyword, file.array(scanner.integer(), "int"))
    else if (/^[XYZ]_COORDINATES$/.test(keyword)) arrays.set(keyword, file.array(scanner.integer()))
    else if (["DIMENSIONS", "ORIGIN", "SPACING"].includes(keyword)) arrays.set(keyword, scanner.numbers(3))
    else if (keyword === "CELLS" || polyDataCodes.has(keyword)) lists.set(keyword, file.cellList())
    else if (!file.attribute(keyword)) throw scanner.unexpected(keyword, "a keyword")
  }

  const needed = <A>(found: Map<string, A>, keyword: string): A => {
    if (!found.has(keyword)) throw scanner.error(`there is no ${keyword} section.`)
    return found.get(keyword) as A
  }
  const geometry = (): { points: Float64Array; cells: Cells[] } => {
    if (kind === "UNSTRUCTURED_GRID" || kind === "POLYDATA") {
      const points = coordinatesIn(needed(arrays, "POINTS"))
      if (kind !== "POLYDATA")
        return {
          points,
          cells: [unstructuredCells(needed(lists, "CELLS"), needed(arrays, "CELL_TYPES"), points.length / 3)],
        }
      const cells = [...polyDataCodes].flatMap(([keyword, code]) => {
        const list = lists.get(keyword)
        return list
          ? [
              allOfType(cellNodes(list.start, list.entries, points.length / 3), code, (_, cause) =>
                list.start.fault(0, cause),
              ),
            ]
          : []
      })
      return { points, cells }
    }
    if (!["STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS"].includes(kind))
      throw scanner.error(kind ? `the dataset ${kind} is not supported.` : "there is no DATASET line.")
    const dimensions = needed(arrays, "DIMENSIONS")
    const [sizes, fault] = [Array.from(dimensions.values), (cause: string) => dimensions.fault(0, cause)]
    const cells = [gridCells(sizes, source, fault)]
    if (kind === "STRUCTURED_GRID") {
      const points = coordinatesIn(needed(arrays, "POINTS"))
      if (points.length !== sizes.reduce((a, b) => a * b, 3))
        throw fault("the dimensions do not match the number of points.")
      return { points, cells }
    }
    const given = (
      kind === "RECTILINEAR_GRID" ? [..."XYZ"].map((axis) => `${axis}_COORDINATES`) : ["ORIGIN", "SPACING"]
    ).map((keyword) => needed(arrays, keyword).values)
    const along = (axis: number, index: number): number =>
      given.length === 3 ? given[axis][index] : given[0][axis] + index * given[1][axis]
    return { points: gridPoints(sizes, along, fault), cells }
  }
  const { cellArrays, otherArrays, activeScalars } = file
  return meshOfPieces([{ ...geometry(), cellArrays, otherArrays, activeScalars }], source)
}
