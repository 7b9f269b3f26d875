/** The Cauchy stress of any material, at probes and at nodes. */
import { atNodes } from "../../discretisation/finite-element/element.ts"
import type { Rule } from "../../discretisation/finite-element/rules.ts"
import { type Sampling, sample } from "../../discretisation/finite-element/sampling.ts"
import { elementOf } from "../../discretisation/finite-element/space.ts"
import { stressAxes } from "../../ports/models.ts"
import { memo, scoped } from "../../runtime/arena.ts"
import { cauchyStress } from "../materials/cauchy.ts"
import { type Batch, gradientsOf } from "./batch.ts"
import type { Body } from "./body.ts"

const width = stressAxes.length

const stressesOf = (batch: Batch, displacement: Float64Array): Float64Array =>
  cauchyStress(batch.material, gradientsOf(batch, displacement), batch.kinematics)

/**
 * Internal modes relieve the false strains of a bent element at its Gauss points only. So such an element's stress
 * elsewhere is the multilinear function through its values there.
 */
const fromGaussPoints = (body: Body, batch: Batch, displacement: Float64Array, rule: Rule): Float64Array => {
  const { quadrature } = elementOf(body.space.mesh, batch.cells[0])
  const shares = rule.map(({ at }) =>
    quadrature.map((gauss) => at.reduce((product, x, axis) => (product * (1 + 3 * x * gauss.at[axis])) / 2, 1)),
  )
  const known = stressesOf(batch, displacement)
  const stresses = new Float64Array(batch.cells.length * rule.length * width)
  for (let point = 0; point < batch.cells.length * rule.length; point++) {
    const [own, first] = [shares[point % rule.length], Math.floor(point / rule.length) * quadrature.length]
    for (let gauss = 0; gauss < own.length; gauss++) {
      for (let k = 0; k < width; k++) stresses[point * width + k] += own[gauss] * known[(first + gauss) * width + k]
    }
  }
  return stresses
}

export const stressAt = (body: Body, displacement: Float64Array, cell: number, at: readonly number[]): Float64Array =>
  scoped(() => {
    const batch = body.batches.find(({ cells }) => cells.includes(cell)) as Batch
    const [rule, index, cells] = [[{ at, weight: 1 }], batch.cells.indexOf(cell), Int32Array.of(cell)]
    return batch.sampling.modeCount > 0
      ? fromGaussPoints(body, batch, displacement, rule).slice(index * width, (index + 1) * width)
      : stressesOf({ ...batch, cells, sampling: sample(body.space, body.points, cells, rule) }, displacement)
  })

/** The mean over each node's elements, weighted by their size there. A degenerate corner has no say. */
export const nodalStress = (body: Body, displacement: Float64Array): Float64Array => {
  const count = body.points.length / body.dimension
  const [sums, weights] = [new Float64Array(count * width), new Float64Array(count)]
  for (const batch of body.batches) {
    scoped(() => {
      const rule = atNodes(elementOf(body.space.mesh, batch.cells[0]))
      const sampleNodes = (): Sampling => sample(body.space, body.points, batch.cells, rule)
      // A small body is drawn at many steps, and a large one cannot spare the memory.
      const sampling = body.batches.length <= 2 ? memo(batch.sampling.nodes, nodalStress, sampleNodes) : sampleNodes()
      const own =
        sampling.modeCount > 0
          ? fromGaussPoints(body, batch, displacement, rule)
          : stressesOf({ ...batch, sampling }, displacement)
      for (let point = 0; point < sampling.weights.length; point++) {
        const [node, weight] = [sampling.nodes[point], sampling.weights[point]]
        if (!(weight > 0 && Number.isFinite(own[point * width]))) continue
        weights[node] += weight
        for (let k = 0; k < width; k++) sums[node * width + k] += weight * own[point * width + k]
      }
    })
  }
  for (let node = 0; node < count; node++) for (let k = 0; k < width; k++) sums[node * width + k] /= weights[node] || 1
  return sums
}
