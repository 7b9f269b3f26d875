import { doubles } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Kinematics, Material } from "./material.ts"

export interface ElasticConstants {
  readonly density: number
  /** Young's modulus. */
  readonly young: number
  /** Poisson's ratio, above −1 and below 0.5. */
  readonly poisson: number
}

export const stVenantKirchhoff = ({ density, young, poisson }: ElasticConstants): Material => {
  const shear = young / (2 * (1 + poisson))
  const respond =
    (kernel: typeof kernels.stVenantKirchhoffStress, rank: number) =>
    (gradients: Float64Array, { dimension, plane }: Kinematics): Float64Array => {
      // S is linear in E, so S₃₃ = 0 only changes λ, at any strain.
      const lame = (2 * shear * poisson) / (1 - (plane === "stress" ? 1 : 2) * poisson)
      const points = gradients.length / dimension ** 2
      const out = doubles(points * dimension ** rank)
      kernel[dimension](evenBlocks(points, 2048), out, gradients, lame, shear)
      return out
    }
  return {
    density,
    stress: respond(kernels.stVenantKirchhoffStress, 2),
    tangent: respond(kernels.stVenantKirchhoffTangent, 4),
  }
}
