/** The Cauchy stress σ = P Fᵀ / det F of any material, at probes and at nodes. */
import { elementOf, type Quadrature, ruleAt } from "../../discretisation/finite-element/space.ts"
import { nodeCount } from "../../mesh/mesh.ts"
import { stressAxes } from "../../ports/models.ts"
import { doubles, memo, resident, scoped } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import { listCount, range } from "../../runtime/lists.ts"
import { cauchyStress } from "../materials/cauchy.ts"
import type { Body } from "./body.ts"

const width = stressAxes.length

const stressesAt = (body: Body, rule: Quadrature, displacement: Float64Array): Float64Array =>
  scoped(() => {
    const { dimension } = body.kinematics
    const given = doubles(rule.weights.length * dimension ** 2)
    kernels.displacementGradients[dimension](evenBlocks(listCount(rule.nodes)), given, resident(rule), displacement)
    return cauchyStress(body.material, given, body.kinematics)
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
