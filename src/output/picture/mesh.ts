/** Pictures of meshes and surfaces, with their groups in colour. */
import { encodePng } from "../../formats/png.ts"
import type { Group, Mesh } from "../../mesh/mesh.ts"
import { type Lists, listAt, listCount } from "../../runtime/lists.ts"
import { boxOf, framing, obliqueAngles, spanOf, turned } from "./camera.ts"
import { type Colour, categoryColour, ink, mixed, paleGrey, white } from "./colour.ts"
import { drawRulers, drawTriad, drawView, type LegendEntry, legendOf } from "./figure.ts"
import type { Layer } from "./paint.ts"
import { cellOutlines, skinOf } from "./polygons.ts"
import { Raster } from "./raster.ts"
import { drawText } from "./text.ts"

const [width, margin] = [1400, 20]

interface View {
  readonly caption?: string
  readonly layer: Layer
}

/** Views of one shape, two to a row, above a legend. */
const figureOf = (views: readonly View[], entries: readonly LegendEntry[]): Buffer => {
  const { points, dimension } = views[0].layer
  const [box, axes] = [boxOf([points], dimension), dimension === 2 ? turned(0, 0) : turned(...obliqueAngles)]
  const [span, columns, left] = [spanOf(box, axes), Math.min(2, views.length), dimension === 2 ? 76 : margin]
  const across = Math.floor((width - left - 2 * margin) / columns)
  const size = {
    width: across,
    height: Math.round(Math.min(860, Math.max(160, 20 + ((across - 20) * span.height) / span.width || 0))),
  }
  const [camera, legend] = [framing(box, axes, size, 10), legendOf(entries, width - left - margin)]
  const rowHeight = size.height + 2 * margin
  const bottom = Math.ceil(views.length / columns) * rowHeight + (dimension === 2 ? margin : 70)
  const raster = new Raster(width, bottom + legend.height + margin / 2)
  for (const [i, { caption = "", layer }] of views.entries()) {
    const panel = { ...size, left: left + (i % columns) * across, top: margin + Math.floor(i / columns) * rowHeight }
    drawView(raster, panel, [layer], camera)
    drawText(raster, caption, panel.left + across / 2, panel.top + size.height + 18, 0.5)
    if (dimension === 2) drawRulers(raster, panel, camera)
  }
  if (dimension === 3) drawTriad(raster, left + 36, bottom - 30, axes)
  legend.draw(raster, left, bottom)
  return encodePng(raster)
}

type Coloured = Group & LegendEntry

const coloured = (groups: readonly Group[], mark: LegendEntry["mark"], paleness: number, first = 0): Coloured[] =>
  groups.map((group, i) => ({ ...group, mark, colour: mixed(categoryColour(first + i), white, paleness) }))

/** Where groups overlap, the smaller shows. */
const largestFirst = (groups: readonly Coloured[]): Coloured[] =>
  groups.toSorted((a, b) => b.members.length - a.members.length)

const coloursOf = (groups: readonly Coloured[], count: number): Uint32Array => {
  const colours = new Uint32Array(count).fill(paleGrey)
  for (const { members, colour } of largestFirst(groups)) for (const member of members) colours[member] = colour
  return colours
}

const linesOf = (edges: Lists, members: Iterable<number>, colour: Colour, thickness: number) => ({
  ends: Array.from(members).flatMap((edge) => [...listAt(edges, edge).subarray(0, 2)]),
  stroke: { colour, width: thickness, opacity: 1 },
})

const planeMeshPng = ({ topology, points }: Mesh): Buffer => {
  const boundaries = coloured(topology.boundaries, "line", 0)
  const regions = coloured(topology.regions, "patch", 0.8)
  const layer = {
    dimension: 2,
    points,
    faces: cellOutlines(topology, true),
    fill: { colour: coloursOf(regions, topology.cellCount) },
    wired: true,
    lines: largestFirst(boundaries).map(({ members, colour }) => linesOf(topology.faceNodes, members, colour, 3)),
  }
  return figureOf([{ layer }], [...boundaries, ...regions])
}

const solidMeshPng = ({ topology, points }: Mesh): Buffer => {
  const { owner, neighbour, cellCount } = topology
  const boundaries = coloured(topology.boundaries, "patch", 0.25)
  const regions = topology.regions.length > 1 ? coloured(topology.regions, "patch", 0.55, boundaries.length) : []
  const fill = { colour: coloursOf(boundaries, owner.length).subarray(neighbour.length) }
  const layer = { dimension: 3, points, faces: skinOf(topology), fill, lit: true, wired: true }
  const views: View[] = [
    { caption: "Boundaries, from outside", layer },
    { caption: "Boundaries, with the near side cut away", layer: { ...layer, cutAway: true } },
  ]
  if (regions.length > 0) {
    const ofCells = coloursOf(regions, cellCount)
    const byRegion = { ...layer, fill: { colour: fill.colour.map((_, i) => ofCells[owner[neighbour.length + i]]) } }
    views.push(
      { caption: "Regions, from outside", layer: byRegion },
      { caption: "Regions, with the near side cut away", layer: { ...byRegion, cutAway: true } },
    )
  }
  return figureOf(views, [...boundaries, ...regions])
}

export const meshPng = (mesh: Mesh): Buffer => (mesh.topology.dimension === 2 ? planeMeshPng(mesh) : solidMeshPng(mesh))

export interface DrawnSurface {
  readonly dimension: number
  readonly points: Float64Array
  /** Polygons in 3D; in 2D, the segments of an outline, such as an airfoil's. */
  readonly faces: Lists
  /** Of faces. */
  readonly groups?: readonly Group[]
}

export const surfacePng = ({ dimension, points, faces, groups = [] }: DrawnSurface): Buffer => {
  if (dimension === 3) {
    const patches = coloured(groups, "patch", 0.25)
    const fill = { colour: coloursOf(patches, listCount(faces)) }
    return figureOf([{ layer: { dimension, points, faces, fill, lit: true, wired: true } }], patches)
  }
  const curves = coloured(groups, "line", 0)
  const lines = [
    linesOf(faces, faces.start.subarray(1).keys(), ink, 1.5),
    ...curves.map(({ members, colour }) => linesOf(faces, members, colour, 2.5)),
  ]
  return figureOf([{ layer: { dimension, points, faces, fill: { colour: white }, lines } }], curves)
}
