/** One outer iteration: a momentum predictor, then one or more pressure corrections. */
import { sum } from "../../algebra/vector.ts"
import { addWeighted } from "../../discretisation/finite-volume/cell-fields.ts"
import { scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { assembleMomentum, type Momentum, predictVelocity, relaxVelocity } from "./momentum.ts"
import { project } from "./projection.ts"
import { type FlowState, type Frame, interpolatedFlux, type Past, pressureGradient, velocityGradient } from "./state.ts"

/** What the sweeps of one `improve` share. */
export interface StepTerms {
  readonly frame: Frame
  readonly past: Past
  readonly meshFlux: Float64Array
  /** ρ w₀: the time derivative's share of the momentum diagonal, for unit volume. */
  readonly inertia: number
}

export interface Swept {
  readonly state: FlowState
  /** The momentum residual before the sweep. */
  readonly imbalance: Float64Array
  readonly pressureConverged: boolean
}

/** Linear solves are loose where outer iterations follow, and tight where none does. */
const reductions = { iterated: { momentum: 0.1, pressure: 0.05 }, single: { momentum: 1e-3, pressure: 1e-3 } }

const correct = (
  { frame, past, inertia }: StepTerms,
  momentum: Momentum,
  state: FlowState,
  gradients: { readonly velocity: Float64Array; readonly pressure: Float64Array },
  reduction: number,
): Swept => {
  const { problem, geometry, boundary } = frame
  const { mesh, layout } = problem
  const { damping, mobility, pressureResponse } = momentum
  layout.ranks.exchange(state.velocity, mesh.dimension)
  const flux = interpolatedFlux(frame, state.velocity, gradients.velocity)
  const defect = {
    pressure: state.pressure,
    pressureGradient: gradients.pressure,
    damping,
    pastDefect: past.defect,
    inertia,
  }
  kernels.addFluxDefect[mesh.dimension](mesh.blocks.faces, flux, mesh, geometry, boundary, defect)
  const projection = project(frame, state.velocity, flux, mobility, reduction, state.pressureLag)
  const { velocity, faceFlux, correction, inflow, lag, converged } = projection
  const pressure = addWeighted(layout, sum(state.pressure, correction), 1, pressureResponse, inflow)
  return {
    state: { ...state, velocity, pressure, faceFlux, pressureLag: lag },
    imbalance: momentum.residual,
    pressureConverged: converged,
  }
}

export const sweep = (terms: StepTerms, guess: FlowState): Swept =>
  scoped(() => {
    const { frame, past, meshFlux } = terms
    const { algorithm = "simplec", correctors = 2 } = frame.problem.options
    const reduction = algorithm === "piso" ? reductions.single : reductions.iterated
    const momentum = assembleMomentum(frame, guess, past, meshFlux, algorithm === "simplec")
    const predicted = { ...guess, velocity: predictVelocity(frame, momentum, reduction.momentum) }
    const gradients = { velocity: momentum.velocityGradient, pressure: momentum.pressureGradient }
    let swept = correct(terms, momentum, predicted, gradients, reduction.pressure)
    for (let corrector = 1; algorithm !== "simplec" && corrector < correctors; corrector++) {
      const { state } = swept
      const pressure = pressureGradient(frame, state.pressure, frame.boundary.pressure).gradient
      const velocity = relaxVelocity(frame, momentum, state.velocity, pressure)
      const renewed = { velocity: velocityGradient(frame, velocity), pressure }
      swept = correct(terms, momentum, { ...state, velocity }, renewed, reduction.pressure)
    }
    return swept
  })
