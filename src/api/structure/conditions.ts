import type { ScalarInput, Signal, VectorInput } from "../../ports/signal.ts"
import type { ConditionOf, PointForce, Roller, Spring } from "../../structure/conditions.ts"

/** Clamped. */
export const fixed = (): ConditionOf<"fixed"> => ({ kind: "fixed" })

/** Neither held nor loaded. */
export const free = (): ConditionOf<"free"> => ({ kind: "free" })

/** Moved by a given displacement. */
export const prescribed = (displacement: VectorInput): ConditionOf<"prescribed"> => ({
  kind: "prescribed",
  displacement,
})

/** Held or moved along one direction, by default the boundary's normal, and free to slide across it. */
export const roller = (given: Roller = {}): ConditionOf<"roller"> => ({ ...given, kind: "roller" })

/** A mirror plane. */
export const symmetry = (): ConditionOf<"symmetry"> => ({ kind: "symmetry" })

/** An elastic bed: the traction for a unit displacement, in any direction or along and across the normal. */
export const spring = (stiffness: number | Spring): ConditionOf<"spring"> => ({
  ...(typeof stiffness === "object" ? stiffness : { normal: stiffness, tangential: stiffness }),
  kind: "spring",
})

/** A force per unit of area at rest, which keeps its direction. */
export const traction = (value: VectorInput): ConditionOf<"traction"> => ({ kind: "traction", traction: value })

/** A total force, which keeps its direction, spread evenly over the boundary. */
export const force = (total: readonly Signal[]): ConditionOf<"force"> => ({ kind: "force", force: total })

/** A pressure, which follows the boundary as it turns and stretches. */
export const pressure = (value: ScalarInput): ConditionOf<"pressure"> => ({ kind: "pressure", pressure: value })

/** For `loads`: a force, which keeps its direction, on the material point that starts at `place`. */
export const pointForce = (place: readonly number[], value: VectorInput): PointForce => ({
  kind: "pointForce",
  place,
  force: value,
})
