/** A reference element: shape functions in Gmsh's node order, and a quadrature rule that integrates its mass matrix. */
export interface ReferenceElement {
  readonly centre: readonly number[]
  readonly nodes: readonly (readonly number[])[]
  readonly quadrature: readonly { readonly at: readonly number[]; readonly weight: number }[]
  values(at: readonly number[]): number[]
  /** For each node, the derivative along each reference axis. */
  gradients(at: readonly number[]): number[][]
  /** How far a point lies outside the element, in reference lengths; at most 0 inside. */
  excess(at: readonly number[]): number
}

/** The quadratic shape functions on [−1, 1], for the nodes at −1, 1 and 0. */
export const quadraticOnLine = (s: number): number[] => [(s * (s - 1)) / 2, (s * (s + 1)) / 2, 1 - s * s]

export const quadraticSlopeOnLine = (s: number): number[] => [s - 0.5, s + 0.5, -2 * s]
