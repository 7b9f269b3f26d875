/**
 * A generalised-α step that keeps equilibrium at the new time, and so suits rotations (Arnold and Brüls 2007). Newmark's
 * relations hold for a smoothed acceleration a: (1 − αm) aⁿ⁺¹ + αm aⁿ = (1 − αf) v̇ⁿ⁺¹ + αf v̇ⁿ.
 */
import type { GeneralisedAlpha } from "./generalised-alpha.ts"

export type Rates = {
  readonly velocity: Float64Array
  readonly acceleration: Float64Array
  readonly smoothed: Float64Array
}

export interface AlphaStep {
  /** The derivatives of the new acceleration and velocity by the step's change of position. */
  readonly massFactor: number
  readonly dampingFactor: number
  ratesAfter(change: Float64Array): Rates
}

export const startingRates = (velocity: Float64Array, acceleration: Float64Array): Rates => ({
  velocity,
  acceleration,
  smoothed: acceleration,
})

export const alphaStep = (method: GeneralisedAlpha, old: Rates, dt: number): AlphaStep => {
  const { oldInertiaShare, oldForceShare, displacementWeight, velocityWeight } = method
  const rate = 1 / (displacementWeight * dt * dt)
  return {
    massFactor: (rate * (1 - oldInertiaShare)) / (1 - oldForceShare),
    dampingFactor: rate * dt * velocityWeight,
    ratesAfter(change) {
      const [velocity, acceleration, smoothed] = [0, 1, 2].map(() => new Float64Array(change.length))
      for (let i = 0; i < change.length; i++) {
        const before = old.smoothed[i]
        smoothed[i] = rate * (change[i] - dt * old.velocity[i] - dt * dt * (0.5 - displacementWeight) * before)
        velocity[i] = old.velocity[i] + dt * (before + velocityWeight * (smoothed[i] - before))
        const blended = smoothed[i] + oldInertiaShare * (before - smoothed[i])
        acceleration[i] = (blended - oldForceShare * old.acceleration[i]) / (1 - oldForceShare)
      }
      return { velocity, acceleration, smoothed }
    },
  }
}

/** A static solve has no rates. */
export const staticStep = ({ velocity: rest }: Rates): AlphaStep => ({
  massFactor: 0,
  dampingFactor: 0,
  ratesAfter: () => startingRates(rest, rest),
})
