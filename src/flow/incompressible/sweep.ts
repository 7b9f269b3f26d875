/** One outer iteration: a momentum predictor, then one or more pressure corrections. */

import type { Lag } from "../../algebra/lagged.ts"
import { difference, norm, sum } from "../../algebra/vector.ts"
import { sumOfMagnitudes } from "../../discretisation/finite-volume/cell-fields.ts"
import { copyOf, doubles, iterate, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { timed } from "../../runtime/timers.ts"
import { onFirstFace } from "../cell-centred/shared-out.ts"
import { assembleMomentum, type Momentum, predictVelocity, relaxVelocity } from "./momentum.ts"
import { interpolatedFlux, pressureGradient, velocitySlopes } from "./operators.ts"
import { relaxationOf } from "./options.ts"
import { project } from "./projection.ts"
import { mendDefect } from "./seam-flux.ts"
import type { FlowFrame } from "./state.ts"
import type { Guess, StepTerms } from "./time-levels.ts"

interface Corrected {
  readonly velocity: Float64Array
  readonly pressure: Float64Array
  readonly boundaryPressure: Float64Array
  readonly faceFlux: Float64Array
  readonly pressureLag: Lag | undefined
  readonly pressureConverged: boolean
}

export interface Swept extends Corrected {
  /** In a steady solve, the summed momentum residual before the sweep. */
  readonly imbalance: number
  readonly addedDiffusion?: Float64Array
}

/** Linear solves are loose where outer iterations follow, and tight where none does. */
const reductions = { iterated: { momentum: 0.1, pressure: 0.1 }, single: { momentum: 1e-3, pressure: 1e-3 } }

type Pressures = Pick<Corrected, "pressure" | "boundaryPressure">

/** Rhie and Chow (1983) take the old levels' velocities as interpolated, so their defects drop out. */
const withoutOldDefects = { lastShare: 0, olderShare: 0 }

/** The Rhie-Chow flux is the interpolated velocity's plus this defect. */
const defectOf = (
  { frame, past }: StepTerms,
  { pressure, boundaryPressure }: Pressures,
  pressureGradient: Float64Array,
  damping: Float64Array,
): Float64Array =>
  timed("fluxes", () => {
    const {
      problem: { grid, options },
      metrics,
      boundary,
    } = frame
    const defect = doubles(grid.owner.length)
    const input = {
      ...past,
      ...(options.rhieChow === "classic" && withoutOldDefects),
      pressure,
      pressureGradient,
      damping,
    }
    kernels.fluxDefect[grid.dimension](
      grid.links.blocks,
      defect,
      grid,
      metrics,
      { ...boundary, pressure: boundaryPressure },
      input,
    )
    mendDefect(defect, frame, input)
    return defect
  })

/** Scales a pressure correction in place. Its level moves no fluid if it is the same on every opening, so that is taken in full. */
const relax = (
  { problem, openings }: FlowFrame,
  factor: number,
  correction: Float64Array,
  onBoundary: Float64Array,
): void => {
  const floats = openings?.resistances.every((resistance) => resistance > 0)
  const level = floats ? onFirstFace(problem.grid, problem.openPatches[0], (outer) => onBoundary[outer]) : 0
  for (const field of openings ? [correction, onBoundary] : [correction])
    for (let i = 0; i < field.length; i++) field[i] = level + factor * (field[i] - level)
}

/** Changes `velocity` and `faceFlux` in place. */
const correct = (
  { frame }: StepTerms,
  { velocity, pressure, boundaryPressure, faceFlux, pressureLag }: Omit<Corrected, "pressureConverged">,
  { mobility, pressureResponse }: Pick<Momentum, "mobility" | "pressureResponse">,
  reduction: number,
): Corrected =>
  timed("pressure correction", () => {
    const current = { ...frame, boundary: { ...frame.boundary, pressure: boundaryPressure } }
    const { correction, inflow, onBoundary, lag, converged } = project(
      current,
      velocity,
      faceFlux,
      mobility,
      reduction,
      pressureLag,
    )
    const relaxation = relaxationOf(frame.problem.options)
    if (relaxation) relax(frame, relaxation.pressure, correction, onBoundary)
    const { blocks, ranks } = frame.problem.grid.layout
    kernels.correctPressure(blocks, correction, pressure, pressureResponse, inflow)
    ranks.exchange(correction, 1, "all")
    return {
      velocity,
      pressure: correction,
      boundaryPressure: frame.openings ? sum(boundaryPressure, onBoundary) : boundaryPressure,
      faceFlux,
      pressureLag: lag,
      pressureConverged: converged,
    }
  })

const gradientOf = ({ frame }: StepTerms, { pressure, boundaryPressure }: Pressures): Float64Array => {
  const { layout, dimension } = frame.problem.grid
  const gradient = pressureGradient(frame, pressure, boundaryPressure)
  layout.ranks.exchange(gradient, dimension)
  return gradient
}

const momentumAt = (terms: StepTerms, guess: Guess, gradient: Float64Array): Momentum =>
  scoped(() => assembleMomentum(terms, { ...guess, pressureGradient: gradient, faceFlux: guess.faceFlux() }))

/** SIMPLE or SIMPLEC. Each scope frees what the next phase does not need, because this is where a run's memory peaks. */
const simpleSweep = (terms: StepTerms, guess: Guess): Swept => {
  const { frame } = terms
  const assembled = () => {
    const gradient = gradientOf(terms, guess)
    const { damping, ...momentum } = momentumAt(terms, guess, gradient)
    return { ...momentum, defect: defectOf(terms, guess, gradient, damping) }
  }
  const { imbalance, addedDiffusion, ...predicted } = scoped(() => {
    const { matrix, residual, defect, ...rest } = scoped(assembled)
    const imbalance = frame.problem.setting.steady ? sumOfMagnitudes(matrix.layout, residual) : 0
    const velocity = predictVelocity(frame, { matrix, residual }, guess.velocity, reductions.iterated.momentum)
    return { ...rest, imbalance, velocity, faceFlux: interpolatedFlux(frame, velocity, guess.slopes, defect) }
  })
  return {
    ...correct(terms, { ...guess, ...predicted }, predicted, reductions.iterated.pressure),
    imbalance,
    addedDiffusion,
  }
}

/**
 * Where the neighbours' pulls outweigh inertia, PISO's first correction overshoots many times and the next ones take
 * that back. Sweeps that stop too soon amplify the pressure's error, so PIMPLE goes on until a correction is at most
 * this share of the sum of all.
 */
const [settledShare, mostCorrections] = [1 / 3, 20]

const pisoSweep = (terms: StepTerms, guess: Guess): Swept => {
  const { frame } = terms
  const { algorithm, corrections } = frame.problem.options
  const reduction = algorithm === "piso" ? reductions.single : reductions.iterated
  const gradient = gradientOf(terms, guess)
  const momentum = momentumAt(terms, guess, gradient)
  const velocity = predictVelocity(frame, momentum, guess.velocity, reduction.momentum)
  const predicted = { velocity, pressureGradient: gradient }
  const corrected = (from: Guess | Corrected, at: typeof predicted, slopes: Float64Array): Corrected => {
    const defect = defectOf(terms, from, at.pressureGradient, momentum.damping)
    const faceFlux = interpolatedFlux(frame, at.velocity, slopes, defect)
    return correct(terms, { ...from, velocity: copyOf(at.velocity), faceFlux }, momentum, reduction.pressure)
  }
  const distance = (a: Pressures, b: Pressures): number =>
    scoped(() => norm(difference(a.pressure, b.pressure), frame.problem.grid.layout.ranks))
  const isEnough = (count: number, latest: Corrected, before: Pressures): boolean =>
    corrections !== undefined || algorithm === "piso"
      ? count >= (corrections ?? 2)
      : count === mostCorrections ||
        (count >= 2 && !(distance(latest, before) > settledShare * distance(latest, guess)))
  const { latest } = iterate(
    { latest: corrected(guess, predicted, guess.slopes), before: guess as Pressures, count: 1 },
    ({ latest: before, count }) => {
      const pressureGradient = gradientOf(terms, before)
      const relaxed = relaxVelocity(frame, momentum, predicted, { velocity: before.velocity, pressureGradient })
      const slopes = velocitySlopes(frame, relaxed)
      return { latest: corrected(before, { velocity: relaxed, pressureGradient }, slopes), before, count: count + 1 }
    },
    ({ count, latest, before }) => isEnough(count, latest, before),
  )
  return { ...latest, imbalance: 0, addedDiffusion: momentum.addedDiffusion }
}

export const sweep = (terms: StepTerms, guess: Guess): Swept =>
  scoped(() =>
    (["piso", "pimple"].includes(terms.frame.problem.options.algorithm ?? "") ? pisoSweep : simpleSweep)(terms, guess),
  )
