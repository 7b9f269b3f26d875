/** Fluent's mesh and case files, 2D or 3D, with text or binary sections. */
import { meshFromFaces } from "../../mesh/from-faces.ts"
import { type Dimension, type Group, type Mesh, renumberedGroups } from "../../mesh/mesh.ts"
import { growingInts, ListsBuilder, range } from "../../runtime/lists.ts"
import { coordinatesIn, outOfRange } from "../numbers.ts"
import { Scanner } from "../scanner.ts"
import type { Source } from "../source.ts"
import * as Sections from "./sections.ts"

/** The nodes, faces or cells from `first` to `last`, counted from 1. Zone 0 only declares the total. */
interface Zone extends Sections.Section {
  readonly id: number
  readonly first: number
  readonly last: number
  /** For faces, the kind of boundary condition. */
  readonly type: number
  /** For nodes, the number of coordinates; for faces, of corners, where 0 and 5 mean that each face says its own. */
  readonly width: number
}

const interiorType = 2

const zonesOf = (scanner: Scanner, sections: readonly Sections.Section[], kind: number): Zone[] =>
  sections
    .filter((section) => section.kind === kind)
    .map((section) => {
      if (section.header.length < 3 || !section.header.every((word) => /^[\da-f]{1,12}$/i.test(word)))
        throw scanner.error("the section's header must be at least three hexadecimal numbers.", section.at)
      const [id, first, last, type = 1, width = 0] = section.header.map((word) => Number.parseInt(word, 16))
      return { ...section, id, first, last, type, width }
    })

/** The zones with content, in order. Together they must hold each item once, and as many as are declared. */
const tiled = (scanner: Scanner, all: readonly Zone[], what: string): { zones: Zone[]; count: number } => {
  const zones = all
    .filter(({ id, first, last }) => id > 0 && last >= first && last > 0)
    .sort((a, b) => a.first - b.first)
  let count = 0
  for (const { first, last, at } of zones) {
    if (last > scanner.bytes.length)
      throw scanner.error(`${last} ${what} do not fit the file; it is truncated or damaged.`, at)
    if (first !== count + 1)
      throw scanner.error(`these ${what} start at ${first}, but those before end at ${count}.`, at)
    count = last
  }
  const declared = all.find(({ id }) => id === 0)?.last ?? count
  if (count < declared) throw scanner.error(`there are ${count} of ${declared} ${what}.`, scanner.bytes.length)
  if (count === 0) throw scanner.error(`there are no ${what}.`, scanner.bytes.length)
  return { zones, count }
}

const readBody = (scanner: Scanner, zone: Zone, read: (count: number) => void): void => {
  if (zone.body === undefined) throw scanner.error("the section has no data.", zone.at)
  scanner.position = zone.body
  read(scanner.plausible(zone.last - zone.first + 1))
  scanner.expect(")")
}

const readPoints = (scanner: Scanner, all: readonly Zone[], dimension: number): Float64Array => {
  const { zones, count } = tiled(scanner, all, "nodes")
  const points = new Float64Array(count * dimension)
  for (const zone of zones) {
    const width = zone.width || dimension
    if (width < dimension || width > 3)
      throw scanner.error(`nodes of ${width} coordinates in a ${dimension}D mesh.`, zone.at)
    readBody(scanner, zone, (size) => {
      const values = coordinatesIn(scanner.numbers(size * width, zone.real))
      points.set(width === dimension ? values : values.filter((_, i) => i % 3 < 2), (zone.first - 1) * dimension)
    })
  }
  return points
}

const readFaces = (
  scanner: Scanner,
  zones: readonly Zone[],
  dimension: number,
  nodeCount: number,
  cellCount: number,
) => {
  const [faceNodes, behind, ahead] = [new ListsBuilder(), growingInts(), growingInts()]
  for (const zone of zones) {
    const next = zone.real ? () => scanner.int32() : () => Sections.hexadecimal(scanner)
    const index = (what: string, count: number, least: number): number => {
      const value = next()
      if (value < least || value > count) throw scanner.error(outOfRange(what, value, count, 1))
      return value - 1
    }
    readBody(scanner, zone, (count) => {
      for (let face = 0; face < count; face++) {
        const corners = zone.width === 0 || zone.width === 5 ? next() : zone.width
        if (dimension === 2 ? corners !== 2 : corners < 3)
          throw scanner.error(`a face of ${corners} nodes is not supported in ${dimension}D.`)
        for (let k = 0; k < corners; k++) faceNodes.push(index("node", nodeCount, 1))
        faceNodes.close()
        const [right, left] = [index("cell", cellCount, 0), index("cell", cellCount, 0)]
        if (right === left && right >= 0) throw scanner.error("a face has the same cell on both sides.")
        ahead.push(right)
        behind.push(left)
      }
    })
  }
  return { faceNodes: faceNodes.build(), behind: behind.build(), ahead: ahead.build() }
}

/** An adapted mesh keeps the faces and cells that were split. The header of a tree starts with their range. */
const markSplit = (
  scanner: Scanner,
  sections: readonly Sections.Section[],
  tree: number,
  marked: Int32Array[],
): void => {
  for (const { id: first, first: last } of zonesOf(scanner, sections, tree)) {
    for (const array of marked) array.fill(-1, Math.max(0, first - 1), last)
  }
}

export const readFluent = (bytes: Buffer, file: string, source: Source): Mesh => {
  const scanner = new Scanner(bytes, file, { punctuation: '()"' })
  const sections = Sections.sectionsOf(scanner)
  const nodeZones = zonesOf(scanner, sections, Sections.nodes)
  const declared = sections.find(({ kind }) => kind === Sections.dimensions)?.header[0]
  const dimension = Number(declared ?? nodeZones.find(({ width }) => width > 0)?.width) as Dimension
  if (dimension !== 2 && dimension !== 3) throw scanner.error("the dimension must be given as (2 2) or (2 3).")
  const points = readPoints(scanner, nodeZones, dimension)
  const faceZones = tiled(scanner, zonesOf(scanner, sections, Sections.faces), "faces").zones
  const cells = tiled(scanner, zonesOf(scanner, sections, Sections.cells), "cells")
  const { faceNodes, behind, ahead } = readFaces(scanner, faceZones, dimension, points.length / dimension, cells.count)

  const newCell = new Int32Array(cells.count)
  markSplit(scanner, sections, Sections.faceTree, [behind, ahead])
  markSplit(scanner, sections, Sections.cellTree, [newCell])
  let cellCount = 0
  for (let cell = 0; cell < cells.count; cell++) if (newCell[cell] === 0) newCell[cell] = cellCount++
  if (cellCount === 0) throw scanner.error("every cell is marked as split.")
  const zoneOfCell = new Int32Array(cells.count)
  for (const { id, first, last } of cells.zones) zoneOfCell.fill(id, first - 1, last)

  // Unlike all other numbers in headers, that of a named zone is decimal.
  const names = new Map(
    sections
      .filter(Sections.isZoneName)
      .map(({ header }) => [Number(header[0]), header.slice(2).find((word) => word !== '"')]),
  )
  const groupOf = ({ id, first, last }: Zone): Group => ({
    name: names.get(id) ?? String(id),
    members: range(last - first + 1).map((k) => first - 1 + k),
  })
  const partsRegions = (face: number): boolean => zoneOfCell[behind[face]] !== zoneOfCell[ahead[face]]
  const boundaries = faceZones
    .filter(
      (zone) =>
        zone.type !== interiorType || (partsRegions(zone.first - 1) && groupOf(zone).members.every(partsRegions)),
    )
    .map(groupOf)
  const namesWhere = (wanted: (zone: Zone) => boolean): string[] =>
    faceZones.filter(wanted).map((zone) => groupOf(zone).name)
  source.ignored(
    "the coupling of these periodic or interface zones, which are plain boundaries here",
    namesWhere(({ type }) => [8, 12, 24].includes(type)),
  )
  source.ignored(
    "the condition on these zones inside a region, which do not part its cells here",
    namesWhere(({ type, first }) => type !== interiorType && behind[first - 1] >= 0 && !partsRegions(first - 1)),
  )
  if (sections.some(({ kind }) => kind === 37)) source.notes.add("Ignored the solver settings of the case file.")

  for (const side of [behind, ahead]) {
    for (let face = 0; face < side.length; face++) if (side[face] >= 0) side[face] = newCell[side[face]]
  }
  const regions = renumberedGroups(cells.zones.map(groupOf), newCell)
  return source.building(() =>
    meshFromFaces({ dimension, points, cellCount, faceNodes, behind, ahead, boundaries, regions }),
  )
}
