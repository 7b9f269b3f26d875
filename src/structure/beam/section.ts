/** The area and second moments of a beam's cross-section. Its height is along its y axis, and its width along z. */
import { invalidInput } from "../../runtime/errors.ts"

export interface SectionProperties {
  readonly area: number
  /** ∫ y² dA, for bending about z, as in 2D. */
  readonly inertiaZ: number
  /** ∫ z² dA. Needed in 3D. */
  readonly inertiaY?: number
  /** St Venant's constant. Needed in 3D. */
  readonly torsion?: number
  /** Without it, the beam does not shear. */
  readonly shearArea?: number
}

export type Section =
  /** A rectangle. In 2D its width is 1 by default. */
  | { readonly height: number; readonly width?: number }
  /** A rod, or with a bore a tube. */
  | { readonly diameter: number; readonly bore?: number }
  | SectionProperties

/** St Venant's series for a rectangle. */
const torsionOfRectangle = (long: number, short: number): number => {
  let sum = 0
  for (let n = 1; n < 40; n += 2) sum += Math.tanh((n * Math.PI * long) / (2 * short)) / n ** 5
  return ((long * short ** 3) / 3) * (1 - (192 * short * sum) / (Math.PI ** 5 * long))
}

/** Shear coefficients are Cowper's (1966). */
export const propertiesOf = (section: Section, poisson: number, dimension: number): Required<SectionProperties> => {
  if ("area" in section) {
    const { area, inertiaZ, inertiaY, torsion, shearArea = Infinity } = section
    if (dimension === 3 && !(inertiaY && torsion)) throw invalidInput("A section in 3D needs inertiaY and torsion.")
    return { area, inertiaZ, inertiaY: inertiaY ?? inertiaZ, torsion: torsion ?? inertiaZ, shearArea }
  }
  if ("diameter" in section) {
    const { diameter, bore = 0 } = section
    if (bore >= diameter) throw invalidInput(`A section's bore, ${bore}, must be below its diameter, ${diameter}.`)
    const [area, inertia] = [(Math.PI * (diameter ** 2 - bore ** 2)) / 4, (Math.PI * (diameter ** 4 - bore ** 4)) / 64]
    const hollowness = ((bore * diameter) / (bore ** 2 + diameter ** 2)) ** 2
    const coefficient = (6 * (1 + poisson)) / (7 + 6 * poisson + (20 + 12 * poisson) * hollowness)
    return { area, inertiaZ: inertia, inertiaY: inertia, torsion: 2 * inertia, shearArea: coefficient * area }
  }
  if (dimension === 3 && section.width === undefined) throw invalidInput("A rectangular section in 3D needs its width.")
  const { height, width = 1 } = section
  const area = height * width
  return {
    area,
    inertiaZ: (area * height ** 2) / 12,
    inertiaY: (area * width ** 2) / 12,
    torsion: torsionOfRectangle(Math.max(height, width), Math.min(height, width)),
    shearArea: (10 * (1 + poisson) * area) / (12 + 11 * poisson),
  }
}
