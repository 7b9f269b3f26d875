/** Builds the mesh from faces that know their cells, as finite-volume codes store them. */
import { formatPlace, invalidInput } from "../runtime/errors.ts"
import { type Lists, listAt, positionsIn } from "../runtime/lists.ts"
import { orderFaces } from "./faces.ts"
import { type Flattened, flattened } from "./flatten.ts"
import { type Dimension, type Group, type Mesh, meanOver, mergedGroups, renumberedGroups } from "./mesh.ts"
import { dropUnusedNodes } from "./nodes.ts"
import { recogniseElements } from "./recognise.ts"
import { polyhedron } from "./shapes.ts"
import { coneMeasure, faceArea } from "./winding.ts"

export interface FaceList {
  readonly dimension: Dimension
  readonly points: Float64Array
  readonly cellCount: number
  /** In either winding, though best wound out of `behind`. */
  readonly faceNodes: Lists
  /** The cells on the two sides of each face. −1 is none. */
  readonly behind: Int32Array
  readonly ahead: Int32Array
  readonly boundaries: readonly Group[]
  readonly regions: readonly Group[]
}

/** The first cell whose faces' area vectors do not sum to zero, or that has none; and the total signed measure. */
const closureOf = ({ dimension, points, cellCount, faceNodes, behind, ahead }: FaceList) => {
  const [sums, area] = [new Float64Array(4 * cellCount), new Float64Array(3)]
  const add = (cell: number, sign: number): void => {
    if (cell < 0) return
    for (let axis = 0; axis < 3; axis++) sums[4 * cell + axis] += sign * area[axis]
    sums[4 * cell + 3] += Math.abs(area[0]) + Math.abs(area[1]) + Math.abs(area[2])
  }
  let measure = 0
  for (let face = 0; face < behind.length; face++) {
    faceArea(area, points, dimension, faceNodes, face)
    add(behind[face], 1)
    add(ahead[face], -1)
    const side = Number(behind[face] >= 0) - Number(ahead[face] >= 0)
    if (side !== 0) measure += side * coneMeasure(points, dimension, faceNodes, face, points)
  }
  for (let at = 0; at < sums.length; at += 4) {
    const gap = Math.abs(sums[at]) + Math.abs(sums[at + 1]) + Math.abs(sums[at + 2])
    if (!(gap < 1e-6 * sums[at + 3])) return { openCell: at / 4, measure }
  }
  return { openCell: -1, measure }
}

/** Swaps the cells of each face that points at the centre of the cell behind it. */
const windOneByOne = (given: FaceList): FaceList => {
  const { dimension, points, cellCount, faceNodes } = given
  const [behind, ahead] = [given.behind.slice(), given.ahead.slice()]
  const [sums, counts] = [new Float64Array(dimension * cellCount), new Int32Array(cellCount)]
  for (let face = 0; face < behind.length; face++) {
    const centre = meanOver(points, listAt(faceNodes, face), dimension)
    for (const cell of [behind[face], ahead[face]].filter((index) => index >= 0)) {
      counts[cell]++
      for (let axis = 0; axis < dimension; axis++) sums[dimension * cell + axis] += centre[axis]
    }
  }
  const centres = sums.map((sum, i) => sum / counts[Math.floor(i / dimension)])
  const coneFrom = (cell: number, face: number): number =>
    cell < 0 ? 0 : coneMeasure(points, dimension, faceNodes, face, centres.subarray(dimension * cell))
  for (let face = 0; face < behind.length; face++) {
    if (coneFrom(behind[face], face) >= coneFrom(ahead[face], face)) continue
    behind[face] = given.ahead[face]
    ahead[face] = given.behind[face]
  }
  return { ...given, behind, ahead }
}

const wound = (given: FaceList): FaceList => {
  const { openCell, measure } = closureOf(given)
  if (openCell < 0) return measure < 0 ? { ...given, behind: given.ahead, ahead: given.behind } : given
  const mended = windOneByOne(given)
  const cell = closureOf(mended).openCell
  if (cell < 0) return mended
  const face = Math.max(given.behind.indexOf(cell), given.ahead.indexOf(cell))
  if (face < 0) throw invalidInput(`Cell ${cell} has no faces.`)
  const place = formatPlace(meanOver(given.points, listAt(given.faceNodes, face), given.dimension))
  throw invalidInput(`The faces of the cell at ${place} do not close it: one is missing or has the wrong nodes.`)
}

const filledRegions = ({ regions }: FaceList): Group[] =>
  mergedGroups(regions).filter(({ members }) => members.length > 0)

/**
 * The 2D mesh, if the cells are one layer in a direction of the `flatSides`. The outer faces must come last, and have
 * their cell behind them. The 3D mesh is never built, since it would take more memory than all the rest.
 */
export const flatMeshFromFaces = (given: FaceList, flatSides: Int32Array): Flattened | undefined => {
  const { points, cellCount, faceNodes, behind, ahead } = given
  wound(given) // Refuses a cell that is not closed.
  const topology = {
    dimension: 3 as const,
    cellCount,
    faceNodes,
    owner: behind,
    neighbour: ahead.subarray(0, ahead.indexOf(-1)),
    elements: {
      shapes: new Uint8Array(cellCount).fill(polyhedron),
      nodes: { start: new Int32Array(cellCount + 1), items: new Int32Array() },
    },
    boundaries: mergedGroups(given.boundaries),
    regions: filledRegions(given),
  }
  return flattened({ topology, points }, { faces: flatSides })
}

export const meshFromFaces = (given: FaceList): Mesh => {
  const { dimension, cellCount, faceNodes, behind, ahead } = wound(given)
  const { source, ...faces } = orderFaces(faceNodes, behind, ahead, cellCount)
  const points = dropUnusedNodes(given.points, dimension, [faces.faceNodes.items])
  const topology = {
    dimension,
    cellCount,
    ...faces,
    elements: recogniseElements({ dimension, cellCount, ...faces }, points),
    boundaries: renumberedGroups(mergedGroups(given.boundaries), positionsIn(source, behind.length)),
    regions: filledRegions(given),
  }
  return { topology, points }
}
