import type { ScalarInput, VectorInput } from "../ports/signal.ts"

/** The boundary conditions that every incompressible flow solver takes. */
export type FlowCondition =
  | { readonly kind: "inflow"; readonly meanSpeed: ScalarInput; readonly shape?: "uniform" | "parabolic" }
  | { readonly kind: "velocity"; readonly velocity: VectorInput }
  | { readonly kind: "pressure"; readonly pressure: ScalarInput }
  | { readonly kind: "wall"; readonly velocity?: VectorInput }
  | { readonly kind: "slip" }
  | { readonly kind: "symmetry" }
