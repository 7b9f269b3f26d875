/** The Cauchy stress of any material, at probes and at nodes. */
import { atNodes } from "../../discretisation/finite-element/element.ts"
import type { Rule } from "../../discretisation/finite-element/rules.ts"
import { sample } from "../../discretisation/finite-element/sampling.ts"
import { elementOf } from "../../discretisation/finite-element/space.ts"
import { stressAxes } from "../../ports/models.ts"
import { copyOf, memo, scoped } from "../../runtime/arena.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { cauchyStress } from "../materials/cauchy.ts"
import { type Batch, gradientsAt, modesAt } from "./batch.ts"
import type { Body } from "./body.ts"

const width = stressAxes.length

const stressesAt = (batch: Batch, displacement: Float64Array, modes: Float64Array): Float64Array =>
  cauchyStress(batch.material, gradientsAt(batch, displacement, modes), batch.kinematics)

const resampled = ({ space, points }: Body, batch: Batch, cells: Int32Array, rule: Rule): Batch => ({
  ...batch,
  cells,
  sampling: sample(space, points, cells, rule),
})

export const stressAt = (body: Body, displacement: Float64Array, cell: number, at: readonly number[]): Float64Array =>
  scoped(() => {
    const batch = body.batches.find(({ cells }) => cells.includes(cell))
    if (!batch) throw invalidInput("No element holds the probe.")
    const [index, count] = [batch.cells.indexOf(cell), batch.sampling.modeCount * body.dimension]
    const modes = copyOf(modesAt(batch, displacement).subarray(index * count, (index + 1) * count))
    return stressesAt(resampled(body, batch, Int32Array.of(cell), [{ at, weight: 1 }]), displacement, modes)
  })

/** The mean over each node's elements, weighted by their size there. A degenerate corner has no say. */
export const nodalStress = (body: Body, displacement: Float64Array): Float64Array => {
  const count = body.points.length / body.dimension
  const [sums, weights] = [new Float64Array(count * width), new Float64Array(count)]
  for (const batch of body.batches) {
    scoped(() => {
      const rule = atNodes(elementOf(body.space.mesh, batch.cells[0]))
      const sampleNodes = (): Batch => resampled(body, batch, batch.cells, rule)
      // A small body is drawn at many steps, and a large one cannot spare the memory.
      const nodal = body.batches.length <= 2 ? memo(batch.sampling.nodes, nodalStress, sampleNodes) : sampleNodes()
      const own = stressesAt(nodal, displacement, modesAt(batch, displacement))
      nodal.sampling.weights.forEach((weight, point) => {
        if (!(weight > 0 && Number.isFinite(own[point * width]))) return
        const node = nodal.sampling.nodes[point]
        weights[node] += weight
        for (let k = 0; k < width; k++) sums[node * width + k] += weight * own[point * width + k]
      })
    })
  }
  for (let node = 0; node < count; node++) for (let k = 0; k < width; k++) sums[node * width + k] /= weights[node] || 1
  return sums
}
