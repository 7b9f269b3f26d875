export type Plane = "strain" | "stress"

/** How a mesh stands for a body: a 2D one in plane strain or plane stress. */
export interface Kinematics {
  readonly dimension: number
  readonly plane?: Plane
}

/**
 * A hyperelastic law, applied to many points at once. Each point's displacement gradient H = ∂u/∂X and first
 * Piola-Kirchhoff stress P are stored by columns, so H_iJ is entry J d + i.
 */
export interface Material {
  readonly density: number
  stress(gradients: Float64Array, kinematics: Kinematics): Float64Array
  /** ∂P/∂H: for each entry of H in turn, the change of P. */
  tangent(gradients: Float64Array, kinematics: Kinematics): Float64Array
}
