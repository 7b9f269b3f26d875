/** SU2's native format, with one zone or several. Its element codes are VTK's. */
import type { Mesh } from "../mesh/mesh.ts"
import type { Surface } from "../mesh/surface.ts"
import { Growing } from "../runtime/lists.ts"
import { ElementSets } from "./elements.ts"
import { outOfRange } from "./numbers.ts"
import { Scanner } from "./scanner.ts"
import type { Source } from "./source.ts"
import { fixedCellTypes } from "./vtk/types.ts"

/** Lines of points or elements, which are read once all of the zone's counts are known. */
interface Block {
  readonly at: number
  readonly count: number
}

interface Zone {
  dimension?: number
  points?: Block
  cells?: Block
  markerCount?: number
  readonly markers: (Block & { readonly name: string })[]
}

const skipBlock = (scanner: Scanner): Block => {
  const count = scanner.plausible(scanner.integer(), 2)
  scanner.skipLine()
  const at = scanner.position
  for (let line = 0; line < count; line++) {
    if (!scanner.hasMore()) throw scanner.truncated()
    if (scanner.sees("N") && /^N[A-Z]{4}$/.test(scanner.peek()))
      throw scanner.error(`the list ends after ${line} lines, but says that it has ${count}.`)
    scanner.skipLine()
  }
  return { at, count }
}

const findZones = (scanner: Scanner, source: Source): Zone[] => {
  const zones: Zone[] = [{ markers: [] }]
  const ignored: string[] = []
  let [zoneCount, name, skipping] = [1, "", false]
  while (scanner.hasMore()) {
    const zone = zones[zones.length - 1]
    const key = scanner.word().toUpperCase()
    if (!(scanner.lineHasMore() && scanner.takes("="))) {
      if (!skipping) throw scanner.unexpected(key, "a keyword; the count of the list above may be too small")
      scanner.skipLine()
      continue
    }
    skipping = false
    if (key === "NZONE") zoneCount = scanner.integer()
    else if (key === "IZONE") zones.push(...(scanner.integer() > 1 && zone.cells ? [{ markers: [] }] : []))
    else if (key === "NDIME") zone.dimension = scanner.integer()
    else if (key === "NPOIN") zone.points = skipBlock(scanner)
    else if (key === "NELEM") zone.cells = skipBlock(scanner)
    else if (key === "NMARK") zone.markerCount = scanner.integer()
    else if (key === "MARKER_TAG") name = scanner.line().replace(/\s+%.*/, "")
    else if (key === "MARKER_ELEMS") zone.markers.push({ name, ...skipBlock(scanner) })
    else {
      ignored.push(key.replace(/^FFD_.*/, "FFD boxes"))
      skipping = true
      scanner.skipLine()
    }
    if (key === "NDIME" && zone.dimension !== 2 && zone.dimension !== 3) throw scanner.error("NDIME must be 2 or 3.")
  }
  if (zones.length < zoneCount) throw scanner.error(`NZONE is ${zoneCount}, but there are ${zones.length} zones.`)
  source.ignored("these entries", ignored)
  return zones
}

const eachLine = (scanner: Scanner, { at, count }: Block, read: () => void): void => {
  scanner.position = at
  for (let line = 0; line < count; line++) {
    scanner.hasMore()
    read()
    scanner.skipLine()
  }
}

export const readSu2 = (bytes: Buffer, file: string, source: Source): Mesh | Surface => {
  const scanner = new Scanner(bytes, file, { punctuation: "=", comments: "%" })
  const zones = findZones(scanner, source)
  const [elements, points] = [new ElementSets(source), new Growing<Float64Array>(Float64Array)]
  const nodes = new Int32Array(27)
  const onLine = (): Scanner => {
    if (!scanner.lineHasMore()) throw scanner.error("the line has too few numbers.")
    return scanner
  }
  for (const [index, { dimension = zones[0].dimension, points: pointLines, cells, ...zone }] of zones.entries()) {
    scanner.position = bytes.length
    if (!dimension || !pointLines || !cells)
      throw scanner.error(`there is no ${!dimension ? "NDIME" : !cells ? "NELEM" : "NPOIN"}.`)
    // Gmsh leaves it out where there are no markers.
    if (zone.markerCount === undefined)
      source.notes.add("There is no NMARK: no boundary has a name, or the file is truncated.")
    else if (zone.markers.length < zone.markerCount)
      throw scanner.error(`NMARK is ${zone.markerCount}, but there are ${zone.markers.length} markers.`)
    const firstNode = points.size / 3
    eachLine(scanner, pointLines, () => {
      for (let axis = 0; axis < 3; axis++) points.push(axis < dimension ? onLine().number() : 0)
    })
    const readElements = (block: Block, wanted: number, name?: string): void => {
      const group = name === undefined ? undefined : elements.group(wanted, name)
      eachLine(scanner, block, () => {
        const code = scanner.integer()
        const type = fixedCellTypes.get(code)
        if (type?.dimension !== wanted)
          throw scanner.error(`element type ${code} is not supported here, where elements are ${wanted}D.`)
        for (let k = 0; k < type.nodeCount; k++) {
          const node = onLine().integer()
          if (node < 0 || node >= pointLines.count) throw scanner.error(outOfRange("point", node, pointLines.count))
          nodes[k] = firstNode + node
        }
        const element = elements.add(type, nodes)
        if (element >= 0) group?.push(element)
      })
    }
    readElements(cells, dimension, zones.length > 1 ? String(index + 1) : undefined)
    for (const marker of zone.markers) {
      if (marker.name === "SEND_RECEIVE") source.ignored("these markers", [marker.name])
      else readElements(marker, dimension - 1, marker.name)
    }
  }
  return elements.build(points.build())
}
