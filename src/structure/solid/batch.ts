/** Like elements of one material, and their forces and stiffness. Internal modes are condensed out. */
import { combine, combineInto, norm } from "../../algebra/vector.ts"
import type { Sampling } from "../../discretisation/finite-element/sampling.ts"
import { doubles, memo, scoped, zeros } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Kinematics, Material } from "../materials/material.ts"

export interface Batch {
  readonly cells: Int32Array
  readonly material: Material
  readonly kinematics: Kinematics
  /** At the quadrature points. */
  readonly sampling: Sampling
}

const mostModeIterations = 20

const gradientsAt = (
  { kinematics: { dimension }, sampling }: Batch,
  displacement: Float64Array,
  modes: Float64Array,
): Float64Array => {
  const gradients = doubles(sampling.weights.length * dimension ** 2)
  kernels.displacementGradients[dimension](sampling.blocks, gradients, sampling, displacement, modes)
  return gradients
}

/** The unknowns of one element, for its shape functions from `first` on. */
const widthOf = ({ sampling, kinematics }: Batch, first: number): number =>
  (sampling.nodeCount + sampling.modeCount - first) * kinematics.dimension

const forcesFrom = (batch: Batch, stress: Float64Array, first = 0): Float64Array => {
  const slots = doubles(batch.cells.length * widthOf(batch, first))
  kernels.elementForces[batch.kinematics.dimension](batch.sampling.blocks, slots, batch.sampling, stress, first)
  return slots
}

const condensedStiffness = (batch: Batch, tangent: Float64Array, first = 0): Float64Array => {
  const { sampling, kinematics, cells } = batch
  const width = widthOf(batch, first)
  const slots = doubles(cells.length * width ** 2)
  kernels.elementStiffness[kinematics.dimension](sampling.blocks, slots, sampling, tangent, first)
  const kept = (sampling.nodeCount - first) * kinematics.dimension
  if (kept < width) kernels.condenseMatrices(sampling.blocks, slots, width, kept)
  return slots
}

/** K_mm⁻¹ f_m: taken from the modes, it balances this stress. */
const modeExcess = (batch: Batch, tangent: Float64Array, stress: Float64Array): Float64Array => {
  const { blocks, nodeCount } = batch.sampling
  const excess = forcesFrom(batch, stress, nodeCount)
  kernels.solveCondensed(blocks, excess, condensedStiffness(batch, tangent, nodeCount), widthOf(batch, nodeCount))
  return excess
}

const noModes = (batch: Batch): Float64Array => zeros(batch.cells.length * widthOf(batch, batch.sampling.nodeCount))

/** The amplitudes at which the modes carry no force, by Newton's method from zero; NaN if there are none. */
const modesAt = (batch: Batch, displacement: Float64Array): Float64Array =>
  batch.sampling.modeCount === 0
    ? displacement
    : memo(displacement, batch, () => {
        const { material, kinematics } = batch
        const modes = noModes(batch)
        const roundOff = 1e-12 * norm(displacement)
        for (let iteration = 0; iteration < mostModeIterations; iteration++) {
          const change = scoped(() => {
            const gradients = gradientsAt(batch, displacement, modes)
            const excess = modeExcess(
              batch,
              material.tangent(gradients, kinematics),
              material.stress(gradients, kinematics),
            )
            combineInto(modes, 1, modes, -1, excess)
            return norm(excess)
          })
          // Convergence is quadratic, so the error that is left is far below the last change.
          if (material.smallStrain || !(change > 1e-6 * norm(modes) + roundOff)) return modes
        }
        return modes.fill(Number.NaN)
      })

export const gradientsOf = (batch: Batch, displacement: Float64Array): Float64Array =>
  gradientsAt(batch, displacement, modesAt(batch, displacement))

const tangentOf = (batch: Batch, displacement: Float64Array): Float64Array =>
  batch.material.tangent(gradientsOf(batch, displacement), batch.kinematics)

/** A vector for each shape function of each element. */
export const elementForces = (batch: Batch, displacement: Float64Array): Float64Array =>
  forcesFrom(batch, batch.material.stress(gradientsOf(batch, displacement), batch.kinematics))

/** A square matrix for each element, of which only the nodes' rows and columns count. */
export const elementStiffness = (batch: Batch, displacement: Float64Array): Float64Array =>
  condensedStiffness(batch, tangentOf(batch, displacement))

/** The rate of `elementForces` at a velocity. */
export const elementForceRates = (batch: Batch, displacement: Float64Array, velocity: Float64Array): Float64Array => {
  const tangent = tangentOf(batch, displacement)
  const stressRate = (modeRates: Float64Array): Float64Array => {
    const change = gradientsAt(batch, velocity, modeRates)
    const rate = doubles(change.length)
    kernels.stressChanges[batch.kinematics.dimension](
      evenBlocks(batch.sampling.weights.length, 2048),
      rate,
      tangent,
      change,
    )
    return rate
  }
  const rate = stressRate(noModes(batch))
  return forcesFrom(
    batch,
    batch.sampling.modeCount ? stressRate(combine([-1], [modeExcess(batch, tangent, rate)])) : rate,
  )
}
