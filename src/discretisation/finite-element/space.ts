/** Isoparametric quadratic elements on a 2D mesh. */
import { invert, minus } from "../../algebra/small.ts"
import { extentOf, type Mesh } from "../../mesh/mesh.ts"
import { raiseOrder } from "../../mesh/second-order.ts"
import { quadrilateral, triangle } from "../../mesh/shapes.ts"
import { submesh } from "../../mesh/submesh.ts"
import { invalidInput, WakelineError } from "../../runtime/errors.ts"
import { gathered, type Lists, listAt, listsOf, range } from "../../runtime/lists.ts"
import type { ReferenceElement } from "./element.ts"
import { quadrilateral9 } from "./quadrilateral9.ts"
import { triangle6 } from "./triangle6.ts"

const byShape: Record<number, ReferenceElement> = { [triangle]: triangle6, [quadrilateral]: quadrilateral9 }

/** All that the element kernels need. An element's gradients are by point, then node, then axis. */
export interface Quadrature {
  readonly nodes: Lists
  readonly pointStart: Int32Array
  readonly gradientStart: Int32Array
  readonly gradients: Float64Array
  /** The volume that each point stands for. */
  readonly weights: Float64Array
}

export interface Space {
  /** With complete second-order elements. */
  readonly mesh: Mesh
  /** Each face's ends, then its middle node. */
  readonly faceNodes: Lists
  readonly quadrature: Quadrature
}

export const elementOf = ({ topology }: Mesh, cell: number): ReferenceElement => byShape[topology.elements.shapes[cell]]

/** Σ weights[a] field[a] over an element's nodes. */
export const interpolate = (mesh: Mesh, cell: number, weights: readonly number[], field: Float64Array): number[] => {
  const { dimension, elements } = mesh.topology
  const result = new Array<number>(dimension).fill(0)
  listAt(elements.nodes, cell).forEach((node, a) => {
    for (let axis = 0; axis < dimension; axis++) result[axis] += weights[a] * field[node * dimension + axis]
  })
  return result
}

/** The inverse of ∂x/∂ξ, with a row for each axis of space. */
const inverseJacobian = (mesh: Mesh, cell: number, slopes: readonly number[][]): ReturnType<typeof invert> =>
  invert(
    slopes[0].flatMap((_, axis) =>
      interpolate(
        mesh,
        cell,
        slopes.map((slope) => slope[axis]),
        mesh.points,
      ),
    ),
  )

/** The gradients at any points of some cells. A weight is not positive where its element is degenerate. */
export const ruleAt = (
  mesh: Mesh,
  cells: ArrayLike<number>,
  pointsOf: (cell: number) => ReferenceElement["quadrature"],
): Quadrature => {
  const { dimension, elements } = mesh.topology
  const [gradients, weights, pointStart, gradientStart]: number[][] = [[], [], [0], [0]]
  for (const cell of Array.from(cells)) {
    const element = elementOf(mesh, cell)
    for (const { at, weight } of pointsOf(cell)) {
      const slopes = element.gradients(at)
      const { inverse, determinant } = inverseJacobian(mesh, cell, slopes)
      weights.push(weight * determinant)
      for (const slope of slopes) {
        for (let axis = 0; axis < dimension; axis++) {
          gradients.push(slope.reduce((sum, value, k) => sum + inverse[axis * dimension + k] * value, 0))
        }
      }
    }
    pointStart.push(weights.length)
    gradientStart.push(gradients.length / dimension)
  }
  return {
    nodes: listsOf(Array.from(cells, (cell) => listAt(elements.nodes, cell))),
    pointStart: Int32Array.from(pointStart),
    gradientStart: Int32Array.from(gradientStart),
    gradients: Float64Array.from(gradients),
    weights: Float64Array.from(weights),
  }
}

const quadratureOf = (mesh: Mesh): Quadrature => {
  const rule = ruleAt(mesh, range(mesh.topology.cellCount), (cell) => elementOf(mesh, cell).quadrature)
  const point = rule.weights.findIndex((weight) => !(weight > 0))
  if (point < 0) return rule
  const cell = rule.pointStart.findIndex((start) => start > point) - 1
  const element = elementOf(mesh, cell)
  throw new WakelineError("InvertedCell", "An element of the mesh is inverted, concave or flat.", {
    place: interpolate(mesh, cell, element.values(element.quadrature[point - rule.pointStart[cell]].at), mesh.points),
    advice: "mend the mesh at that place",
  })
}

export const quadraticSpace = (given: Mesh): Space => {
  if (!given.topology.elements.shapes.every((shape) => shape in byShape)) {
    throw invalidInput("A solid needs a 2D mesh of triangles and quadrilaterals.")
  }
  // The submesh of all cells drops the nodes that no element uses, which would have no stiffness.
  const { mesh, faceNodes } = raiseOrder(submesh(given, range(given.topology.cellCount), "all nodes"))
  return { mesh, faceNodes, quadrature: quadratureOf(mesh) }
}

/** A place by its element, its reference coordinates and the shape functions there. */
export interface ElementPlace {
  readonly cell: number
  readonly at: readonly number[]
  readonly weights: readonly number[]
}

/** The element that holds `place`, to within a twentieth of its size. */
export const locateInElements = (mesh: Mesh, place: readonly number[]): ElementPlace | undefined => {
  const { dimension, elements, cellCount } = mesh.topology
  let best: ElementPlace | undefined
  for (let cell = 0, least = 0.05; cell < cellCount && least > 0; cell++) {
    const element = elementOf(mesh, cell)
    const size = Math.hypot(...extentOf(gathered(mesh.points, listAt(elements.nodes, cell), dimension), dimension))
    let at = element.centre
    const miss = (): number[] => minus(place, interpolate(mesh, cell, element.values(at), mesh.points))
    if (Math.hypot(...miss()) > size) continue
    for (let newton = 0; newton < 8; newton++) {
      const [{ inverse }, gap] = [inverseJacobian(mesh, cell, element.gradients(at)), miss()]
      at = at.map((value, k) => gap.reduce((sum, part, axis) => sum + inverse[axis * dimension + k] * part, value))
    }
    if (Math.hypot(...miss()) < 1e-8 * size && element.excess(at) < least) {
      least = element.excess(at)
      best = { cell, at, weights: element.values(at) }
    }
  }
  return best
}
