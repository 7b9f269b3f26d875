/** The directions in which nodes are held, and how far they are moved along them. */
import { inner, minus, unit, type Vector } from "../../algebra/small.ts"
import type { Matrix } from "../../algebra/sparse.ts"
import { atNodes } from "../../discretisation/finite-element/element.ts"
import { pointsOnFaces } from "../../discretisation/finite-element/faces.ts"
import type { Space } from "../../discretisation/finite-element/space.ts"
import type { Patch } from "../../mesh/conditions.ts"
import { nodesOf, quoted } from "../../mesh/mesh.ts"
import { type Instant, scalarAt, vectorInputAt } from "../../ports/signal.ts"
import { copyOf, resident, zeros } from "../../runtime/arena.ts"
import { formatPlace, invalidInput } from "../../runtime/errors.ts"
import { kernels } from "../../runtime/kernels.ts"
import { vectorAt } from "../../runtime/lists.ts"
import type { StructureCondition } from "../conditions.ts"
import { axesOf, remainderOf } from "../free-motion.ts"
import type { Body } from "./body.ts"

interface Hold {
  /** A unit vector. */
  readonly direction: Vector
  readonly displacement?: (place: Vector, instant: Instant) => number
}

export interface Supports {
  readonly nodes: Int32Array
  /** For each of `nodes`, the matrix that takes a vector's held part away. */
  readonly projectors: Float64Array
  /** For each of `nodes`, the holds that do not follow from earlier ones, and the unit vector that each adds to those. */
  readonly holds: readonly (readonly (Hold & { readonly added: Vector })[])[]
  /** Whether any has a displacement. */
  readonly moving: boolean
}

/** Faces whose normals differ by less than 40° are one smooth surface. At a sharper edge, each holds the node. */
const creaseCosine = Math.cos((40 * Math.PI) / 180)
/** Directions less than about 1° apart are one. */
const leastIndependence = 0.02

type Add = (node: number, hold: Hold) => void

/** At each node, the mean normal of each smooth surface that meets there. */
const addNormalHolds = (space: Space, patches: readonly Patch<StructureCondition>[], add: Add): void => {
  const surfacesAt = new Map<number, { area: Vector; patch: Patch<StructureCondition> }[]>()
  const corners = patches.flatMap((patch) =>
    pointsOnFaces(space, patch.faces, atNodes).flatMap((points) =>
      points.map(({ nodes, area, place }, a) => ({ node: nodes[a], area, place, patch })),
    ),
  )
  for (const { node, area, place, patch } of corners.filter((corner) => corner.area.some(Boolean))) {
    const surfaces = surfacesAt.get(node) ?? []
    const cosineWith = (other: { area: Vector }): number => inner(unit(other.area), unit(area))
    const same = surfaces.find((other) => cosineWith(other) > creaseCosine)
    if (same && patch.condition.kind === "symmetry" && cosineWith(same) < 1 - 1e-6) {
      throw invalidInput(
        `The symmetry boundary ${quoted([patch.name])} is not flat near ${formatPlace(place)}.`,
        "Structure.roller(), which follows a curved boundary",
      )
    }
    if (same) same.area = same.area.map((x, axis) => x + area[axis])
    else surfacesAt.set(node, [...surfaces, { area, patch }])
  }
  for (const [node, surfaces] of surfacesAt) {
    for (const { area, patch } of surfaces) add(node, { direction: unit(area), displacement: travelOf(patch) })
  }
}

const subject = (name: string): string => `The displacement of ${quoted([name])}`

const travelOf = ({ name, condition }: Patch<StructureCondition>): Hold["displacement"] => {
  const travel = condition.kind === "roller" && condition.displacement
  return travel ? (place, instant) => scalarAt(travel, place, instant, subject(name)) : undefined
}

/** The holds that are the same at every node of a boundary. */
const holdsOn = (patch: Patch<StructureCondition>, dimension: number): Hold[] => {
  const { name, condition } = patch
  if (condition.kind === "fixed") return axesOf(dimension).map((direction) => ({ direction }))
  if (condition.kind === "prescribed") {
    return axesOf(dimension).map((direction, axis) => ({
      direction,
      displacement: (place, instant) => vectorInputAt(condition.displacement, place, instant, subject(name))[axis],
    }))
  }
  if (condition.kind !== "roller" || !condition.direction) return []
  if (condition.direction.length !== dimension)
    throw invalidInput(`The direction of the roller on ${quoted([name])} needs ${dimension} components on this mesh.`)
  return [{ direction: unit(condition.direction), displacement: travelOf(patch) }]
}

/** Where supports meet and disagree, a fixed one wins, then a prescribed one, a mirror plane and a roller. */
export const supportsOf = (space: Space, patches: readonly Patch<StructureCondition>[]): Supports => {
  const { dimension } = space.mesh.topology
  const byNode = new Map<number, Supports["holds"][number]>()
  const add: Add = (node, hold) => {
    const earlier = byNode.get(node) ?? []
    const rest = remainderOf(
      hold.direction,
      earlier.map(({ added }) => added),
    )
    if (Math.hypot(...rest) > leastIndependence) byNode.set(node, [...earlier, { ...hold, added: unit(rest) }])
  }
  const ofKind = (kind: string) => patches.filter(({ condition }) => condition.kind === kind)
  const addUniform = (patch: Patch<StructureCondition>): void => {
    const holds = holdsOn(patch, dimension)
    for (const node of nodesOf(space.faceNodes, patch.faces)) for (const hold of holds) add(node, hold)
  }
  for (const patch of [...ofKind("fixed"), ...ofKind("prescribed")]) addUniform(patch)
  for (const patch of ofKind("symmetry")) addNormalHolds(space, [patch], add)
  for (const patch of ofKind("roller")) addUniform(patch)
  addNormalHolds(
    space,
    ofKind("roller").filter((patch) => holdsOn(patch, dimension).length === 0),
    add,
  )

  const holds = [...byNode.values()]
  const projectors = holds.flatMap((own) => {
    const held = own.map(({ added }) => added)
    return axesOf(dimension).flatMap((axis) => (own.length < dimension ? remainderOf(axis, held) : minus(axis, axis)))
  })
  return {
    ...resident({ nodes: Int32Array.from(byNode.keys()), projectors: Float64Array.from(projectors) }),
    holds,
    moving: holds.some((own) => own.some(({ displacement }) => displacement)),
  }
}

export interface HeldBody {
  readonly body: Body
  readonly supports: Supports
}

/** Takes the held part of a vector away, in place. */
export const release = ({ body, supports }: HeldBody, x: Float64Array): Float64Array => {
  kernels.projectVector[body.dimension](x, supports.nodes, supports.projectors)
  return x
}

export const freePart = (solid: HeldBody, x: Float64Array): Float64Array => release(solid, copyOf(x))

/** Cuts the held directions off from the free ones, in place. They keep this share of their node's diagonal. */
export const constrain = ({ body, supports }: HeldBody, matrix: Matrix, share = 1): Matrix => {
  kernels.projectMatrix[body.dimension](matrix, body.assembly.graph, supports.nodes, supports.projectors, share)
  return matrix
}

/** The least displacement that meets the supports, times `factor`. */
export const imposedDisplacement = ({ body, supports }: HeldBody, instant: Instant, factor: number): Float64Array => {
  const { points, dimension } = body
  const imposed = zeros(points.length)
  supports.holds.forEach((holds, i) => {
    const place = vectorAt(points, supports.nodes[i], dimension)
    let moved = place.map(() => 0)
    for (const { direction, added, displacement } of holds) {
      const gap = factor * (displacement?.(place, instant) ?? 0) - inner(direction, moved)
      moved = moved.map((x, axis) => x + (added[axis] * gap) / inner(direction, added))
    }
    imposed.set(moved, supports.nodes[i] * dimension)
  })
  return imposed
}
