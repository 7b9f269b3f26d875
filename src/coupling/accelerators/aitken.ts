import { combine, difference, dot } from "../../algebra/vector.ts"
import type { Accelerator } from "./accelerator.ts"

export interface AitkenOptions {
  /** The first step's first factor, and the most that a later step starts with: 0.1 by default. */
  readonly initialRelaxation?: number
}

type AitkenState = { readonly relaxation: number; readonly residual?: Float64Array }

/** x ← x + ω r, with ωₖ = −ωₖ₋₁ rₖ₋₁·(rₖ − rₖ₋₁) / |rₖ − rₖ₋₁|² (Irons and Tuck 1969; Küttler and Wall 2008). */
export const aitken = ({ initialRelaxation = 0.1 }: AitkenOptions): Accelerator<AitkenState> => ({
  initial: { relaxation: initialRelaxation },
  nextStep: ({ relaxation }) => ({ relaxation: Math.min(Math.abs(relaxation), initialRelaxation) }),
  update(state, image, residual) {
    let { relaxation } = state
    if (state.residual) {
      const change = difference(residual, state.residual)
      const secant = (-relaxation * dot(state.residual, change)) / dot(change, change)
      if (Number.isFinite(secant) && secant !== 0) relaxation = secant
    }
    return { state: { relaxation, residual }, next: combine([1, relaxation - 1], [image, residual]) }
  },
})
