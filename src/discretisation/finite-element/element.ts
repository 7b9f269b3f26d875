import { inner } from "../../algebra/small.ts"
import { meanOver } from "../../mesh/mesh.ts"
import type { Rule } from "./rules.ts"

/** A reference element: shape functions in Gmsh's node order, and a quadrature rule that integrates its mass matrix. */
export interface ReferenceElement {
  readonly centre: readonly number[]
  readonly nodes: readonly (readonly number[])[]
  readonly quadrature: Rule
  /** A cheaper rule that is enough for the stiffness where the edges are straight. */
  readonly straightQuadrature?: Rule
  values(at: readonly number[]): number[]
  /** For each node, the derivative along each reference axis. */
  gradients(at: readonly number[]): number[][]
  /** How far a point lies outside the element, in reference lengths; at most 0 inside. */
  excess(at: readonly number[]): number
}

export const atNodes = ({ nodes }: ReferenceElement): Rule => nodes.map((at) => ({ at, weight: 1 }))

export interface ReferenceCell extends Pick<ReferenceElement, "excess"> {
  readonly corners: readonly (readonly number[])[]
  /** For each node of the complete second-order element, the corners that it lies between. */
  readonly between: readonly (readonly number[])[]
}

/** The rows of the inverse, by Gauss-Jordan elimination with partial pivoting. */
const inverseOf = (matrix: readonly number[][]): number[][] => {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))])
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce((most, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[most][k]) ? i : most), k)
    const pivot = rows[best].map((value) => value / rows[best][k])
    rows[best] = rows[k]
    rows.forEach((row, i) => {
      rows[i] = i === k ? pivot : row.map((value, j) => value - row[k] * pivot[j])
    })
  }
  return rows.map((row) => row.slice(rows.length))
}

const power = (x: number, exponent: number): number => (exponent === 2 ? x * x : exponent === 1 ? x : 1)

/** The monomial with these exponents, or its derivative `along` an axis. */
const monomial = (exponents: readonly number[], at: readonly number[], along = -1): number => {
  let product = along < 0 ? 1 : exponents[along]
  for (let axis = 0; axis < at.length; axis++) product *= power(at[axis], exponents[axis] - Number(axis === along))
  return product
}

/** The element that spans the monomials whose exponents, each at most 2, `spans` accepts. It has as many nodes. */
export const nodalElement = (
  { corners, between, excess }: ReferenceCell,
  spans: (exponents: readonly number[]) => boolean,
  quadrature: Rule,
  straightQuadrature?: Rule,
): ReferenceElement => {
  const [origin] = corners
  const candidates = Array.from({ length: 3 ** origin.length }, (_, k) =>
    origin.map((_, i) => Math.floor(k / 3 ** i) % 3),
  )
  const basis = candidates.filter(spans)
  const meanOf = (some: readonly number[]): number[] => meanOver(corners.flat(), some, origin.length)
  const nodes = between.slice(0, basis.length).map(meanOf)
  let coefficients: number[][] | undefined
  const combined = (at: readonly number[], along?: number): number[] => {
    coefficients ??= inverseOf(basis.map((exponents) => nodes.map((node) => monomial(exponents, node))))
    const terms = basis.map((exponents) => monomial(exponents, at, along))
    return coefficients.map((row) => inner(row, terms))
  }
  return {
    centre: meanOf([...corners.keys()]),
    nodes,
    quadrature,
    straightQuadrature,
    values: (at) => combined(at),
    gradients(at) {
      const byAxis = at.map((_, axis) => combined(at, axis))
      return nodes.map((_, node) => byAxis.map((slopes) => slopes[node]))
    },
    excess,
  }
}

/** The quadratic shape functions on [−1, 1], for the nodes at −1, 1 and 0. */
export const quadraticOnLine = (s: number): number[] => [(s * (s - 1)) / 2, (s * (s + 1)) / 2, 1 - s * s]

export const quadraticSlopeOnLine = (s: number): number[] => [s - 0.5, s + 0.5, -2 * s]
