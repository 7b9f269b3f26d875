import { invalidInput } from "../../runtime/errors.ts"

export type Plane = "strain" | "stress"

/** How a mesh stands for a body: a 2D one in plane strain or plane stress. */
export interface Kinematics {
  readonly dimension: number
  readonly plane?: Plane
}

export const kinematicsOf = (dimension: number, plane: Plane | undefined): Kinematics => {
  if (dimension === 2 && !plane) {
    throw invalidInput('A solid on a 2D mesh needs plane: "strain" for a long body, or plane: "stress" for a thin one.')
  }
  if (dimension === 3 && plane) throw invalidInput("plane is for a 2D mesh, but this one is 3D.", "leave plane out")
  return { dimension, plane }
}

/**
 * A hyperelastic law, applied to many points at once. Each point's displacement gradient H = ∂u/∂X and first
 * Piola-Kirchhoff stress P are stored by columns, so H_iJ is entry J d + i. Both arrays are fields of the arena.
 * A law that has no value at a point, as where det F ≤ 0, gives NaN there.
 */
export interface Law {
  /** P is linear in H and stands for the Cauchy stress, and the body is taken to keep its shape. */
  readonly smallStrain?: boolean
  stress(gradients: Float64Array, kinematics: Kinematics): Float64Array
  /** ∂P/∂H: for each entry of H in turn, the change of P. */
  tangent(gradients: Float64Array, kinematics: Kinematics): Float64Array
}

export interface Material extends Law {
  readonly density: number
}
