/**
 * Supports and loads, for any structure. Functions get the place at rest. In a steady solve, loads and prescribed
 * displacements take their final values times the load factor.
 */
import type { ScalarInput, Signal, VectorInput } from "../ports/signal.ts"

export interface Roller {
  /** The direction that is held: by default the boundary's outward normal at rest. It need not be a unit vector. */
  readonly direction?: readonly number[]
  /** Along that direction: 0 by default. */
  readonly displacement?: ScalarInput
}

/** The traction for a unit displacement, along and across the normal at rest. */
export interface Spring {
  readonly normal: number
  readonly tangential: number
}

export type StructureCondition =
  | { readonly kind: "fixed" }
  | { readonly kind: "free" }
  | { readonly kind: "prescribed"; readonly displacement: VectorInput }
  | ({ readonly kind: "roller" } & Roller)
  /** A roller on a boundary that must be flat. */
  | { readonly kind: "symmetry" }
  | ({ readonly kind: "spring" } & Spring)
  /** Dead, and per unit of area at rest. */
  | { readonly kind: "traction"; readonly traction: VectorInput }
  /** A uniform dead traction with this resultant. */
  | { readonly kind: "force"; readonly force: readonly Signal[] }
  /** Along the inward normal of the deformed boundary, and per unit of its area. */
  | { readonly kind: "pressure"; readonly pressure: ScalarInput }

export type ConditionKind = StructureCondition["kind"]

export type ConditionOf<Kind extends ConditionKind> = Extract<StructureCondition, { readonly kind: Kind }>

/** A dead force on the material point that starts at `place`. */
export interface PointForce {
  readonly kind: "pointForce"
  readonly place: readonly number[]
  readonly force: VectorInput
}
