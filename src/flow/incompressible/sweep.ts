/** One outer iteration: a momentum predictor, then one or more pressure corrections. */
import type { Lag } from "../../algebra/lagged.ts"
import { copyOf, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { timed } from "../../runtime/timers.ts"
import {
  assembleMomentum,
  imbalanceOf,
  type Linearisation,
  type Momentum,
  predictVelocity,
  relaxVelocity,
} from "./momentum.ts"
import { interpolatedFlux, pressureGradient, velocitySlopes } from "./operators.ts"
import { project } from "./projection.ts"
import type { Guess, StepTerms } from "./time-levels.ts"

interface Corrected {
  readonly velocity: Float64Array
  readonly pressure: Float64Array
  readonly faceFlux: Float64Array
  readonly pressureLag: Lag | undefined
  readonly pressureConverged: boolean
}

export interface Swept extends Corrected {
  /** In a steady solve, the summed momentum residual before the sweep. */
  readonly imbalance: number
}

/** Linear solves are loose where outer iterations follow, and tight where none does. */
const reductions = { iterated: { momentum: 0.1, pressure: 0.05 }, single: { momentum: 1e-3, pressure: 1e-3 } }

type Fields = Omit<Linearisation, "faceFlux"> & { readonly pressure: Float64Array }

const rhieChowFlux = ({ frame, past }: StepTerms, fields: Fields, damping: Float64Array): Float64Array => {
  const { problem, metrics, boundary } = frame
  const { grid } = problem
  grid.layout.ranks.exchange(fields.velocity, grid.dimension)
  const flux = interpolatedFlux(frame, fields.velocity, fields.slopes)
  const input = { ...past, ...fields, damping }
  timed("fluxes", () => kernels.addFluxDefect[grid.dimension](grid.links.blocks, flux, grid, metrics, boundary, input))
  return flux
}

/** Changes `velocity` and `faceFlux` in place. */
const correct = (
  { frame }: StepTerms,
  { velocity, pressure, faceFlux, pressureLag }: Omit<Corrected, "pressureConverged">,
  { mobility, pressureResponse }: Pick<Momentum, "mobility" | "pressureResponse">,
  reduction: number,
): Corrected =>
  timed("pressure correction", () => {
    const { correction, inflow, lag, converged } = project(frame, velocity, faceFlux, mobility, reduction, pressureLag)
    kernels.correctPressure(frame.problem.grid.layout.blocks, correction, pressure, pressureResponse, inflow)
    return { velocity, pressure: correction, faceFlux, pressureLag: lag, pressureConverged: converged }
  })

/** The predictor's velocity and flux, with the equation and the fields that they come from. */
const predict = (terms: StepTerms, guess: Guess, consistent: boolean, reduction: number) => {
  const { frame } = terms
  const { velocity, pressure, slopes } = guess
  const about = { velocity, slopes, pressureGradient: pressureGradient(frame, pressure, frame.boundary.pressure) }
  const momentum = scoped(() => assembleMomentum(terms, { ...about, faceFlux: guess.faceFlux() }, consistent))
  const imbalance = frame.problem.setting.steady ? imbalanceOf(momentum) : 0
  const fields = { ...about, pressure, velocity: predictVelocity(frame, momentum, velocity, reduction) }
  return { momentum, imbalance, fields, faceFlux: rhieChowFlux(terms, fields, momentum.damping) }
}

const simplecSweep = (terms: StepTerms, guess: Guess): Swept => {
  // The matrix and the gradients are freed before the pressure equation takes its memory.
  const predicted = scoped(() => {
    const { momentum, imbalance, fields, faceFlux } = predict(terms, guess, true, reductions.iterated.momentum)
    const { mobility, pressureResponse } = momentum
    return { velocity: fields.velocity, faceFlux, mobility, pressureResponse, imbalance }
  })
  const corrected = correct(terms, { ...guess, ...predicted }, predicted, reductions.iterated.pressure)
  return { ...corrected, imbalance: predicted.imbalance }
}

const pisoSweep = (terms: StepTerms, guess: Guess): Swept => {
  const { frame } = terms
  const { algorithm, correctors = 2 } = frame.problem.options
  const reduction = algorithm === "piso" ? reductions.single : reductions.iterated
  const { momentum, imbalance, fields, faceFlux } = predict(terms, guess, false, reduction.momentum)
  let latest = correct(terms, { ...guess, velocity: copyOf(fields.velocity), faceFlux }, momentum, reduction.pressure)
  for (let corrector = 1; corrector < correctors; corrector++) {
    const pushed = { ...latest, pressureGradient: pressureGradient(frame, latest.pressure, frame.boundary.pressure) }
    const velocity = relaxVelocity(frame, momentum, fields, pushed)
    const flux = rhieChowFlux(terms, { ...pushed, velocity, slopes: velocitySlopes(frame, velocity) }, momentum.damping)
    latest = correct(terms, { ...latest, velocity, faceFlux: flux }, momentum, reduction.pressure)
  }
  return { ...latest, imbalance }
}

export const sweep = (terms: StepTerms, guess: Guess): Swept =>
  scoped(() =>
    ((terms.frame.problem.options.algorithm ?? "simplec") === "simplec" ? simplecSweep : pisoSweep)(terms, guess),
  )
