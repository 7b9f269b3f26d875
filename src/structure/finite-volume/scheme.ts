import type { Corner } from "./corners.ts"
import type { Supports } from "./supports.ts"

/** Takes a field, and leaves it unchanged. */
export type FieldMap = (field: Float64Array) => Float64Array

/** The equations of one step, f(u) = 0, and the displacement from which they are being solved. */
export interface Standpoint {
  /** f, without its held components. */
  readonly netForce: FieldMap
  readonly displacement: Float64Array
  /** f at that displacement. */
  readonly force: Float64Array
  /** A change of it that is small enough to be linear. */
  readonly nudge: number
  /** c in c m u, the part of the inertial force that follows the displacement, as a field that memos can hang on. */
  readonly inertia: Float64Array
  /** The stiffness of the elastic beds at each site. */
  readonly bedding: Float64Array
}

/** Where a finite-volume solid keeps its unknowns, which are displacements of *sites*, and how it balances them. */
export interface Scheme {
  readonly places: Float64Array
  /** Of each site's control volume. A site on a face has none. */
  readonly masses: Float64Array
  readonly supports: Supports
  /** The site that takes the load on a corner of an outer face. */
  siteOf(corner: Corner): number
  /** The sites that take a force on one of a part's nodes. */
  sharesOf(part: number, node: number): [site: number, share: number][]
  readonly atNodes: FieldMap
  /** The displacement of the sites that goes with one of the nodes. */
  readonly fromNodes: FieldMap
  /** out += ∮ P n dS over each site's control volume, apart from the loads on outer faces. */
  addStressForces(out: Float64Array, displacement: Float64Array): void
  /** The Cauchy stress at the nodes of each part. */
  nodalStresses(displacement: Float64Array): Float64Array[]
  /** The change that one iteration of the method makes for a force out of balance. */
  iteration(at: Standpoint, form: "as it is" | "linearised"): FieldMap
}
