/** The facts that tell a user whether a file holds what they think. */
import { listCount } from "../runtime/lists.ts"
import { membershipOf } from "./groups.ts"
import { boundsOf, type Group, type Mesh, nodeCount } from "./mesh.ts"
import { inspect } from "./quality.ts"
import { shapes } from "./shapes.ts"
import { enclosedBy, measureOfSurface, type Surface } from "./surface.ts"

const namesOf = (groups: readonly Group[]): string[] => groups.map(({ name }) => name)
const sizesOf = (groups: readonly Group[]): number[] => groups.map(({ members }) => members.length)

export const meshSummary = (mesh: Mesh) => {
  const { dimension, boundaries, regions, elements, owner, neighbour } = mesh.topology
  const { quality, worst } = inspect(mesh)
  const { cells, measure, ...measures } = quality
  const counts = shapes.map(() => 0)
  for (const shape of elements.shapes) counts[shape]++
  const { classOf } = membershipOf(boundaries, owner.length)
  return {
    kind: "mesh" as const,
    dimension,
    cells,
    measure,
    nodes: nodeCount(mesh),
    faces: owner.length,
    shapes: Object.fromEntries(shapes.flatMap(({ name }, shape) => (counts[shape] > 0 ? [[name, counts[shape]]] : []))),
    boundaries: namesOf(boundaries),
    boundaryFaces: sizesOf(boundaries),
    unnamedFaces: classOf.subarray(neighbour.length).filter((named) => !named).length,
    regions: namesOf(regions),
    regionCells: sizesOf(regions),
    boundingBox: boundsOf(mesh.points, dimension),
    quality: measures,
    worst,
  }
}

/** Its `dimension` is that of its faces, which are its `cells`. */
export const surfaceSummary = (surface: Surface) => ({
  kind: "surface" as const,
  dimension: surface.dimension - 1,
  cells: listCount(surface.faces),
  measure: measureOfSurface(surface),
  nodes: surface.points.length / surface.dimension,
  boundaries: [],
  regions: namesOf(surface.groups),
  regionCells: sizesOf(surface.groups),
  boundingBox: boundsOf(surface.points, surface.dimension),
  closed: surface.closed,
  enclosed: surface.closed ? enclosedBy(surface) : undefined,
})

export type Summary = ReturnType<typeof meshSummary> | ReturnType<typeof surfaceSummary>
