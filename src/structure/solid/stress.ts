/** The Cauchy stress σ = P Fᵀ / det F of any material, at probes and at nodes. */
import { elementOf, type Quadrature, ruleAt } from "../../discretisation/finite-element/space.ts"
import { nodeCount } from "../../mesh/mesh.ts"
import { stressAxes } from "../../ports/models.ts"
import { doubles, memo, resident, scoped, zeros } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import { listCount, range } from "../../runtime/lists.ts"
import type { Body } from "./body.ts"

const inSpace = { dimension: 3 }
const width = stressAxes.length

/** A plane body's H as a 3 × 3 matrix. In plane stress, Newton's method finds the H₃₃ at which P₃₃ = 0. */
const embedded = ({ material, kinematics }: Body, plane: Float64Array): Float64Array => {
  const count = plane.length / 4
  const gradients = zeros(9 * count)
  for (let i = 0; i < plane.length; i++) gradients[9 * (i >> 2) + (i & 1) + 3 * ((i >> 1) & 1)] = plane[i]
  for (let iteration = 0, change = 1; kinematics.plane === "stress" && change > 1e-14 && iteration < 20; iteration++) {
    change = scoped(() => {
      const [stress, tangent] = [material.stress(gradients, inSpace), material.tangent(gradients, inSpace)]
      let largest = 0
      for (let point = 0; point < count; point++) {
        const step = stress[9 * point + 8] / tangent[81 * point + 80]
        gradients[9 * point + 8] -= step
        largest = Math.max(largest, Math.abs(step))
      }
      return largest
    })
  }
  return gradients
}

const [rowOf, columnOf] = [0, 1].map((side) => Int32Array.from(stressAxes, (axes) => axes[side]))

const cauchyFrom = (piola: Float64Array, gradients: Float64Array): Float64Array => {
  const stresses = new Float64Array((gradients.length / 9) * width)
  const f = new Float64Array(9)
  for (let from = 0, to = 0; to < stresses.length; from += 9) {
    for (let k = 0; k < 9; k++) f[k] = gradients[from + k]
    for (let k = 0; k < 9; k += 4) f[k] += 1
    const determinant =
      f[0] * (f[4] * f[8] - f[5] * f[7]) + f[3] * (f[7] * f[2] - f[8] * f[1]) + f[6] * (f[1] * f[5] - f[2] * f[4])
    for (let component = 0; component < width; component++) {
      const i = from + rowOf[component]
      const j = columnOf[component]
      stresses[to++] = (piola[i] * f[j] + piola[i + 3] * f[j + 3] + piola[i + 6] * f[j + 6]) / determinant
    }
  }
  return stresses
}

const stressesAt = (body: Body, rule: Quadrature, displacement: Float64Array): Float64Array =>
  scoped(() => {
    const { dimension } = body.kinematics
    const given = doubles(rule.weights.length * dimension ** 2)
    kernels.displacementGradients[dimension](evenBlocks(listCount(rule.nodes)), given, resident(rule), displacement)
    const gradients = dimension === 2 ? embedded(body, given) : given
    const piola = body.material.stress(gradients, inSpace)
    return cauchyFrom(piola, gradients)
  })

export const stressAt = (body: Body, displacement: Float64Array, cell: number, at: readonly number[]): Float64Array =>
  stressesAt(
    body,
    ruleAt(body.space.mesh, [cell], () => [{ at, weight: 1 }]),
    displacement,
  )

/** The mean over each node's elements, weighted by their size there. A degenerate corner has no say. */
export const nodalStress = (body: Body, displacement: Float64Array): Float64Array => {
  const { mesh } = body.space
  const rule = memo(body.weight, nodalStress, () =>
    resident(
      ruleAt(mesh, range(mesh.topology.cellCount), (cell) =>
        elementOf(mesh, cell).nodes.map((at) => ({ at, weight: 1 })),
      ),
    ),
  )
  const own = stressesAt(body, rule, displacement)
  const [sums, weights] = [new Float64Array(nodeCount(mesh) * width), new Float64Array(nodeCount(mesh))]
  for (let point = 0; point < rule.weights.length; point++) {
    const node = rule.nodes.items[point]
    const weight = rule.weights[point]
    if (!(weight > 0)) continue
    weights[node] += weight
    for (let k = 0; k < width; k++) sums[node * width + k] += weight * own[point * width + k]
  }
  for (let node = 0; node < weights.length; node++)
    for (let k = 0; k < width; k++) sums[node * width + k] /= weights[node] || 1
  return sums
}
