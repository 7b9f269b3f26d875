/** A user's own law, as the second Piola-Kirchhoff stress S of the Green strain E, so rotations cannot stress it. */
import { stressAxes } from "../../ports/models.ts"
import { doubles, zeros } from "../../runtime/arena.ts"
import { invalidInput } from "../../runtime/errors.ts"
import type { Material } from "./material.ts"
import { withPlanes } from "./planar.ts"

type Tensor = readonly (readonly number[])[]

export interface CustomMaterial {
  readonly density: number
  /** The second Piola-Kirchhoff stress for a Green strain. Both are symmetric, with 3 rows of 3, in 2D too. */
  readonly stress: (strain: Tensor) => Tensor
}

const axes = [0, 1, 2]
const tensor = (entry: (i: number, j: number) => number): number[][] => axes.map((i) => axes.map((j) => entry(i, j)))
const overAxes = (term: (k: number) => number): number => term(0) + term(1) + term(2)

/** Central differences with this step leave errors near 1e-10, which Newton's method does not notice. */
const strainStep = 1e-6

const kinematicsAt = (gradients: Float64Array, at: number): { deformation: Tensor; strain: Tensor } => {
  const h = tensor((i, j) => gradients[at + 3 * j + i])
  return {
    deformation: tensor((i, j) => h[i][j] + Number(i === j)),
    strain: tensor((i, j) => (h[i][j] + h[j][i] + overAxes((k) => h[k][i] * h[k][j])) / 2),
  }
}

/** ∂S/∂E_LM for each L and M, with E kept symmetric. */
const slopesAt = (stress: CustomMaterial["stress"], strain: Tensor): Tensor[][] => {
  const slopes: Tensor[][] = [[], [], []]
  for (const [l, m] of stressAxes) {
    const share = (i: number, j: number): number => (Number(i === l && j === m) + Number(i === m && j === l)) / 2
    const [ahead, behind] = [strainStep, -strainStep].map((step) =>
      stress(tensor((i, j) => strain[i][j] + step * share(i, j))),
    )
    slopes[l][m] = tensor((i, j) => (ahead[i][j] - behind[i][j]) / (2 * strainStep))
    slopes[m][l] = slopes[l][m]
  }
  return slopes
}

const isTensor = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 3 && value.every((row) => row?.length === 3 && row.every(Number.isFinite))

const requireElastic = (stress: CustomMaterial["stress"]): void => {
  const rest = tensor(() => 0)
  if (!isTensor(stress(rest))) throw invalidInput("A material's stress must return 3 rows of 3 finite numbers.")
  const slopes = slopesAt(stress, rest)
  if (!stressAxes.every(([i, j]) => slopes[i][j][i][j] > 0)) {
    throw invalidInput("At rest, each component of a material's stress must rise with the same one of its strain.")
  }
  const isReciprocal = ([i, j]: readonly number[], [l, m]: readonly number[]): boolean =>
    Math.abs(slopes[l][m][i][j] - slopes[i][j][m][l]) <= 1e-5 * (slopes[i][j][i][j] + slopes[l][m][l][m])
  if (!stressAxes.every((first) => stressAxes.every((second) => isReciprocal(first, second)))) {
    throw invalidInput("A material's stress must be the derivative of an energy, but its moduli are not symmetric.")
  }
}

export const customMaterial = ({ density, stress }: CustomMaterial): Material => {
  requireElastic(stress)
  const law = withPlanes({
    // P = F S
    stress(gradients) {
      const out = doubles(gradients.length)
      for (let at = 0; at < out.length; at += 9) {
        const { deformation, strain } = kinematicsAt(gradients, at)
        const second = stress(strain)
        for (const j of axes)
          for (const i of axes) out[at + 3 * j + i] = overAxes((k) => deformation[i][k] * second[k][j])
      }
      return out
    },
    // ∂P_iJ/∂H_kL = δ_ik S_JL + F_iN F_kM ∂S_NJ/∂E_LM
    tangent(gradients) {
      const out = zeros(9 * gradients.length)
      for (let at = 0; at < gradients.length; at += 9) {
        const { deformation, strain } = kinematicsAt(gradients, at)
        const [second, slopes] = [stress(strain), slopesAt(stress, strain)]
        for (let cause = 0; cause < 9; cause++) {
          const [k, l] = [cause % 3, Math.floor(cause / 3)]
          const change = tensor((n, j) => overAxes((m) => deformation[k][m] * slopes[l][m][n][j]))
          for (let effect = 0; effect < 9; effect++) {
            const [i, j] = [effect % 3, Math.floor(effect / 3)]
            out[9 * (at + cause) + effect] =
              (i === k ? second[j][l] : 0) + overAxes((n) => deformation[i][n] * change[n][j])
          }
        }
      }
      return out
    },
  })
  return { density, ...law }
}
