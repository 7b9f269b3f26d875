/** First-order finite elements on any cell, and the integrals that the equations of mesh motion are made of. */

import { totalOf } from "../../algebra/small.ts"
import { cellElement, shapesWithElements } from "../../discretisation/finite-element/library.ts"
import { cellSimplices, type Simplex } from "../../discretisation/simplices.ts"
import { facesByCell, nodesOfCells } from "../../mesh/connectivity.ts"
import type { Topology } from "../../mesh/mesh.ts"
import { quadrilateral } from "../../mesh/shapes.ts"
import { type Lists, listAt, listCount, range } from "../../runtime/lists.ts"

/** Quadrature weights, and at each point each node's gradient in the reference element. */
export interface CellRule {
  readonly weights: readonly number[]
  readonly slopes: Float64Array
}

export interface Elements {
  readonly dimension: number
  readonly nodes: Lists
  ruleOf(element: number): CellRule
}

/** A point for each simplex, over `count` nodes. */
const ruleOfSimplices = (simplices: readonly Simplex[], count: number): CellRule => {
  const dimension = simplices[0].length - 1
  const slopes = new Float64Array(simplices.length * count * dimension)
  simplices.forEach(([origin, ...others], point) => {
    others.forEach((corner, axis) => {
      for (const node of corner) slopes[(point * count + node) * dimension + axis] += 1 / corner.length
      for (const node of origin) slopes[(point * count + node) * dimension + axis] -= 1 / origin.length
    })
  })
  return { weights: simplices.map(() => (dimension === 2 ? 1 / 2 : 1 / 6)), slopes }
}

/** Triangles or tetrahedra. */
export const simplexElements = (nodes: Lists, dimension: number): Elements => {
  const rule = ruleOfSimplices([Array.from(range(dimension + 1), (node) => [node])], dimension + 1)
  return { dimension, nodes, ruleOf: () => rule }
}

/** Isoparametric where a cell's shape has such an element, and otherwise simplices about its centres. */
export const elementsOf = (topology: Topology, quadrilateralPoints: 1 | 4 = 4): Elements => {
  const { dimension, faceNodes, elements } = topology
  const [nodes, faces] = [nodesOfCells(topology), facesByCell(topology)]
  const byShape: CellRule[] = []
  const standard = (shape: number, count: number): CellRule => {
    const element = cellElement(shape, count)
    const isReduced = shape === quadrilateral && quadrilateralPoints === 1
    const rule = isReduced ? [{ at: [0, 0], weight: 4 }] : (element.straightQuadrature ?? element.quadrature)
    const slopes = Float64Array.from(rule.flatMap(({ at }) => element.gradients(at).flat()))
    return { weights: rule.map(({ weight }) => weight), slopes }
  }
  const ruleOf = (cell: number): CellRule => {
    const [shape, own] = [elements.shapes[cell], listAt(nodes, cell)]
    if (shapesWithElements.includes(shape)) {
      byShape[shape] ??= standard(shape, own.length)
      return byShape[shape]
    }
    const sides = Array.from(listAt(faces, cell), (face) => Array.from(listAt(faceNodes, face), (n) => own.indexOf(n)))
    return ruleOfSimplices(cellSimplices(sides, [...own.keys()]), own.length)
  }
  return { dimension, nodes, ruleOf }
}

/** Fills three components of each node's gradient at one point of a rule, and returns |det J|. */
export const gradientsInto = (
  out: Float64Array,
  { dimension, nodes: { start, items } }: Elements,
  element: number,
  { slopes }: CellRule,
  point: number,
  points: Float64Array,
): number => {
  const [first, solid] = [start[element], dimension === 3]
  const count = start[element + 1] - first
  // The columns of J are a, b and c, and in 2D c is the third axis.
  let [ax, ay, az, bx, by, bz, cx, cy, cz] = [0, 0, 0, 0, 0, 0, 0, 0, solid ? 0 : 1]
  for (let k = 0; k < count; k++) {
    const at = items[first + k] * dimension
    const slope = (point * count + k) * dimension
    const x = points[at]
    const y = points[at + 1]
    ax += x * slopes[slope]
    ay += y * slopes[slope]
    bx += x * slopes[slope + 1]
    by += y * slopes[slope + 1]
    if (!solid) continue
    az += points[at + 2] * slopes[slope]
    bz += points[at + 2] * slopes[slope + 1]
    cx += x * slopes[slope + 2]
    cy += y * slopes[slope + 2]
    cz += points[at + 2] * slopes[slope + 2]
  }
  const determinant = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)
  for (let k = 0; k < count; k++) {
    const slope = (point * count + k) * dimension
    const s = slopes[slope] / determinant
    const t = slopes[slope + 1] / determinant
    const u = solid ? slopes[slope + 2] / determinant : 0
    out[3 * k] = s * (by * cz - bz * cy) + t * (cy * az - cz * ay) + u * (ay * bz - az * by)
    out[3 * k + 1] = s * (bz * cx - bx * cz) + t * (cz * ax - cx * az) + u * (az * bx - ax * bz)
    out[3 * k + 2] = s * (bx * cy - by * cx) + t * (cx * ay - cy * ax) + u * (ax * by - ay * bx)
  }
  return Math.abs(determinant)
}

/** The modulus or diffusivity at a point of an element, whose volume would be `size` if it were as there throughout. */
export type Coefficient = (element: number, size: number) => number

/** Gives `add` the 3 × 3 matrix ∫ k ∇N_a ⊗ ∇N_b of each element and pair of its nodes, with their entry in `graph`. */
export const integrate = (
  elements: Elements,
  points: Float64Array,
  graph: Lists,
  coefficient: Coefficient,
  add: (entry: number, products: Float64Array) => void,
): void => {
  const { start, items } = elements.nodes
  const [products, entryOf] = [new Float64Array(9), new Int32Array(listCount(graph))]
  const gradients: Float64Array[] = []
  const factors: number[] = []
  for (let element = 0; element < listCount(elements.nodes); element++) {
    const [rule, first] = [elements.ruleOf(element), start[element]]
    const [count, pointCount] = [start[element + 1] - first, rule.weights.length]
    const whole = totalOf(rule.weights)
    for (let point = 0; point < pointCount; point++) {
      if (!(gradients[point]?.length >= 3 * count)) gradients[point] = new Float64Array(3 * count)
      const size = gradientsInto(gradients[point], elements, element, rule, point, points)
      if (size === 0) gradients[point].fill(0)
      factors[point] = size === 0 ? 0 : rule.weights[point] * size * coefficient(element, size * whole)
    }
    for (let a = 0; a < count; a++) {
      const node = items[first + a]
      for (let at = graph.start[node]; at < graph.start[node + 1]; at++) entryOf[graph.items[at]] = at
      for (let b = 0; b < count; b++) {
        for (let k = 0; k < 9; k++) products[k] = 0
        for (let point = 0; point < pointCount; point++) {
          const g = gradients[point]
          for (let i = 0; i < 3; i++) {
            const along = factors[point] * g[3 * a + i]
            products[3 * i] += along * g[3 * b]
            products[3 * i + 1] += along * g[3 * b + 1]
            products[3 * i + 2] += along * g[3 * b + 2]
          }
        }
        add(entryOf[items[first + b]], products)
      }
    }
  }
}
