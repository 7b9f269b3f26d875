/** What VTK's legacy and XML files both hold, and how it becomes a mesh. */
import type { Mesh } from "../../mesh/mesh.ts"
import { firstCoincident } from "../../mesh/nodes.ts"
import type { Surface } from "../../mesh/surface.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { Growing, type Lists, listCount, range } from "../../runtime/lists.ts"
import { ElementSets, lineType, polygonType } from "../elements.ts"
import { indicesIn, type Numbers, outOfRange, startsIn } from "../numbers.ts"
import type { Source } from "../source.ts"
import * as Types from "./types.ts"

export interface Cells {
  readonly nodes: Lists
  readonly codes: Numbers
  /** A polyhedron's faces. */
  facesOf?(cell: number): Int32Array[]
}

export interface Piece {
  readonly points: Float64Array
  readonly cells: readonly Cells[]
  /** Those with one component. Each is decoded only if it is needed. */
  readonly cellArrays: ReadonlyMap<string, () => Numbers>
  readonly activeScalars?: string
  readonly otherArrays: readonly string[]
  /** "region NAME" or "boundary NAME", with the values of the region array that belong to it. */
  readonly names?: ReadonlyMap<string, ArrayLike<number>>
}

/** From the offsets, starting with 0, and the nodes of all cells. */
export const cellNodes = (offsets: Numbers, connectivity: Numbers, pointCount: number): Lists => ({
  start: startsIn(offsets, connectivity.values.length, 0),
  items: indicesIn(connectivity, pointCount, "point"),
})

export const allOfType = (nodes: Lists, code: number, fault: Numbers["fault"]): Cells => ({
  nodes,
  codes: { values: new Uint8Array(listCount(nodes)).fill(code), fault },
})

/** The faces in a stream from `first` to `end`: their count, and then each one's count and points. */
export const facesInStream = (
  { values, fault }: Numbers,
  first: number,
  end: number,
  pointCount: number,
): Int32Array[] => {
  const faces: Int32Array[] = []
  let at = first + 1
  for (; at < end && Number.isInteger(values[at]) && values[at] >= 3 && at + values[at] < end; at += values[at] + 1) {
    faces.push(
      range(values[at]).map((k) => {
        const point = values[at + 1 + k]
        if (!(point >= 0 && point < pointCount)) throw fault(at + 1 + k, outOfRange("point", point, pointCount))
        return point
      }),
    )
  }
  if (at !== end || faces.length !== values[first]) throw fault(first, "a polyhedron's counts do not match its faces.")
  return faces
}

const knownTags =
  /^(group|.*:(physical|ref|tag)|cell_?entity_?ids|name_to_read|attribute|(cell_?)?(region|material|mat|zone|subdomain|domain|marker|tag|block|part)s?_?(ids?)?)$/i
const mostGuessedRegions = 256

/** The array that the user names, or else one of few whole numbers that has a usual name or is the active one. */
const regionArrayOf = ([{ cellArrays, activeScalars }]: readonly Piece[], source: Source): string | undefined => {
  const { regionArray } = source.options
  const names = [...cellArrays.keys()]
  if (regionArray === false) return undefined
  if (regionArray === undefined) {
    return [...names.filter((name) => knownTags.test(name)), ...names.filter((name) => name === activeScalars)].find(
      (name) => {
        const found = new Set(cellArrays.get(name)?.().values as Float64Array)
        const isPlausible = knownTags.test(name) || (found.size > 1 && found.size <= mostGuessedRegions)
        return isPlausible && [...found].every(Number.isInteger) && [...found].some(Boolean)
      },
    )
  }
  if (cellArrays.has(regionArray)) return regionArray
  throw invalidInput(
    `${source.path} has no cell array ${JSON.stringify(regionArray)}. It has: ${names.join(", ") || "none"}.`,
  )
}

/** Adds a cell, which may be several elements, and tells `added` of each. */
const addCell = (
  elements: ElementSets,
  { nodes: { start, items }, codes, facesOf }: Cells,
  cell: number,
  added: (dimension: number, index: number) => void,
): void => {
  const [code, first, count] = [codes.values[cell], start[cell], start[cell + 1] - start[cell]]
  const type =
    Types.fixedCellTypes.get(code) ??
    (code === Types.polygonCode && count > 2 ? polygonType(count) : Types.lagrangeType(code, count))
  if (type) {
    if (type.nodeCount !== count)
      throw codes.fault(cell, `cell ${cell} of type ${code} has ${count} points, not ${type.nodeCount}.`)
    added(type.dimension, elements.add(type, items, first))
  } else if (code === Types.polyhedronCode && facesOf) added(3, elements.addPolyhedron(facesOf(cell)))
  else if (code === Types.polyLineCode)
    for (let k = 0; k + 2 <= count; k++) added(1, elements.add(lineType(2), items, first + k))
  else if (code === Types.stripCode)
    for (let k = 0; k + 3 <= count; k++) added(2, elements.add(polygonType(3), items, first + k))
  else if (count === 2 * Types.prismSides[code]) {
    const [base, top] = [0, count / 2].map((at) => items.subarray(first + at, first + at + count / 2))
    const sides = [...base.keys()].map((k) => [base[k], base[(k + 1) % base.length], top[(k + 1) % top.length], top[k]])
    added(3, elements.addPolyhedron([base.toReversed(), top, ...sides]))
  } else if (code !== 0 && code !== Types.polyVertexCode)
    throw codes.fault(cell, `cell type ${code} with ${count} points is not supported.`)
}

/** Pieces, and results that may jump between cells, repeat the points that cells share. */
const joined = (pieces: readonly Piece[], source: Source): { points: Float64Array; cells: (readonly Cells[])[] } => {
  const all = new Growing<Float64Array>(Float64Array)
  if (pieces.length > 1) for (const { points } of pieces) all.append(points)
  const points = pieces.length > 1 ? all.build() : pieces[0].points
  const merges = source.options.mergePoints ?? !pieces[0].names?.size
  let rest = merges ? firstCoincident(points) : range(points.length / 3)
  const repeats = rest.some((first, node) => first !== node)
  if (pieces.length === 1 && !repeats) return { points, cells: [pieces[0].cells] }
  if (pieces.length === 1)
    source.notes.add("Points in the same place were merged; mergePoints: false keeps a slit open.")
  const cells = pieces.map((piece) => {
    const merged = rest
    rest = rest.subarray(piece.points.length / 3)
    const renumbered = (nodes: Int32Array): Int32Array => nodes.map((node) => merged[node])
    return piece.cells.map(({ nodes, codes, facesOf }) => ({
      nodes: { start: nodes.start, items: renumbered(nodes.items) },
      codes,
      facesOf: facesOf && ((cell: number) => facesOf(cell).map(renumbered)),
    }))
  })
  return { points, cells }
}

const namesByTag = ({ names = new Map() }: Piece): Map<number, string[]> => {
  const byTag = new Map<number, string[]>()
  for (const [name, tags] of names) {
    for (const tag of Array.from<number>(tags)) byTag.set(tag, [...(byTag.get(tag) ?? []), name.replace(/^\w+ /, "")])
  }
  return byTag
}

export const meshOfPieces = (pieces: readonly Piece[], source: Source): Mesh | Surface => {
  if (pieces.length === 0) throw invalidInput(`${source.path} holds no piece of a mesh.`)
  const [elements, regionArray] = [new ElementSets(source), regionArrayOf(pieces, source)]
  const { points, cells } = joined(pieces, source)
  const named = regionArray === "group" ? namesByTag(pieces[0]) : new Map<number, string[]>()
  const membersByTag = [0, 1, 2, 3].map(() => new Map<number, Growing<Int32Array>[]>())
  pieces.forEach(({ cellArrays }, piece) => {
    const total = cells[piece].reduce((sum, { nodes }) => sum + listCount(nodes), 0)
    const [tags, ghosts] = [regionArray, "vtkGhostType"].map((name) => {
      const array = name === undefined ? undefined : cellArrays.get(name)?.()
      if (array && array.values.length !== total)
        throw array.fault(0, `${name} has ${array.values.length} values for ${total} cells.`)
      return array
    })
    let index = 0
    const added = (dimension: number, element: number): void => {
      if (!tags || element < 0) return
      const tag = tags.values[index]
      if (!membersByTag[dimension].has(tag)) {
        if (!Number.isInteger(tag)) throw tags.fault(index, `${regionArray} holds ${tag}, which numbers no region.`)
        const names = named.size > 0 ? (named.get(tag) ?? []) : [String(tag)]
        membersByTag[dimension].set(
          tag,
          names.map((name) => elements.group(dimension, name)),
        )
      }
      for (const members of membersByTag[dimension].get(tag) ?? []) members.push(element)
    }
    for (const block of cells[piece]) {
      const count = listCount(block.nodes)
      if (block.codes.values.length !== count)
        throw block.codes.fault(0, `there are ${block.codes.values.length} types for ${count} cells.`)
      for (let cell = 0; cell < count; cell++, index++) {
        if (block.codes.values[cell] >= 68)
          source.notes.add(
            "Lagrange cells keep their corners, and a second order only on triangles, quadrilaterals and tetrahedra.",
          )
        if (!ghosts?.values[index]) addCell(elements, block, cell, added)
      }
    }
  })
  if (regionArray !== undefined && source.options.regionArray === undefined && named.size === 0)
    source.notes.add(`The cell array ${JSON.stringify(regionArray)} numbers the regions; regionArray chooses another.`)
  const arrays = pieces.flatMap(({ cellArrays, otherArrays }) => [...cellArrays.keys(), ...otherArrays])
  source.ignored(
    "these arrays",
    arrays.filter((name) => name !== regionArray && name !== "vtkGhostType"),
  )
  return elements.build(points)
}
