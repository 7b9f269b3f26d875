/** Interface quasi-Newton with an inverse Jacobian from least squares (Degroote, Bathe and Vierendeels 2009). */
import { backSubstitute, orthonormalise } from "../../algebra/gram-schmidt.ts"
import { combine, difference } from "../../algebra/vector.ts"
import { scoped } from "../../runtime/arena.ts"
import type { Accelerator } from "./accelerator.ts"

export interface IqnIlsOptions {
  /** The relaxation factor while there is no secant yet: 0.1 by default. */
  readonly initialRelaxation?: number
  /** The number of earlier time steps whose secants are kept: 10 by default. */
  readonly reusedSteps?: number
  /** A secant is dropped if less than this share of it lies outside the newer ones: 0.01 by default. */
  readonly filter?: number
}

/** A change of the residual, the change of the image that came with it, and their age in time steps. */
type Secant = { readonly residual: Float64Array; readonly image: Float64Array; readonly age: number }

type IqnState = {
  /** Newest first. */
  readonly secants: readonly Secant[]
  readonly last?: { readonly residual: Float64Array; readonly image: Float64Array }
}

/** Steps shorter than an elastic wave takes to cross a cell need most of these. The current step's always stay. */
const mostSecants = 100

/** The QR factors of the secants that pass the filter (Haelterman et al. 2016). */
const filteredFactors = (secants: readonly Secant[], filter: number) => {
  const kept: Secant[] = []
  const basis: Float64Array[] = []
  const triangle: number[][] = []
  for (const secant of secants.filter(({ age }, i) => age === 0 || i < mostSecants)) {
    const { unit, coefficients } = orthonormalise(secant.residual, basis)
    if (!(coefficients[basis.length] > filter * Math.hypot(...coefficients))) continue
    kept.push(secant)
    basis.push(unit)
    triangle.push(coefficients)
  }
  return { kept, basis, triangle }
}

export const iqnIls = ({
  initialRelaxation = 0.1,
  reusedSteps = 10,
  filter = 0.01,
}: IqnIlsOptions): Accelerator<IqnState> => ({
  initial: { secants: [] },
  nextStep: ({ secants }) => ({
    secants: secants.filter(({ age }) => age < reusedSteps).map((secant) => ({ ...secant, age: secant.age + 1 })),
  }),
  update: ({ secants, last }, image, residual) =>
    scoped(() => {
      const newest = last
        ? [{ residual: difference(residual, last.residual), image: difference(image, last.image), age: 0 }]
        : []
      const { kept, basis, triangle } = filteredFactors([...newest, ...secants], filter)
      // The mix c of secants that best explains the residual, V c ≈ r, is taken off the image: x = H(x) − W c.
      const mix = backSubstitute(triangle, orthonormalise(residual, basis).coefficients)
      const next =
        kept.length > 0
          ? combine([1, ...mix.map((share) => -share)], [image, ...kept.map((secant) => secant.image)])
          : combine([1, initialRelaxation - 1], [image, residual])
      return { state: { secants: kept, last: { residual, image } }, next }
    }),
})
