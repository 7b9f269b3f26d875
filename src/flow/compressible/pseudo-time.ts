/** The Courant number of the iteration, and what becomes of a cell that will not stay positive. */

import { doubles } from "../../runtime/arena.ts"
import { formatNumber, WakelineError } from "../../runtime/errors.ts"
import { vectorAt } from "../../runtime/lists.ts"
import type { Layout } from "../../runtime/ranks.ts"
import { ownRows } from "../../runtime/ranks.ts"
import type { GasFlow } from "./fluxes.ts"
import type { PseudoTime } from "./options.ts"
import type { Problem } from "./problem.ts"
import type { Pace, Reference } from "./state.ts"

export const pseudoTimeOf = ({ options, setting }: Problem): Required<PseudoTime> => {
  const {
    minCourant = 0.1,
    maxCourant = 1e5,
    local = true,
    reset = false,
    courant = setting.steady ? 5 : 1000,
  } = options.pseudoTime ?? {}
  return { minCourant, maxCourant, local, reset, courant: Math.min(maxCourant, Math.max(minCourant, courant)) }
}

export const steadyTolerance = ({ options }: Problem): number => options.tolerance ?? 1e-6

export const startingPace = (problem: Problem): Pace => ({
  courant: pseudoTimeOf(problem).courant,
  caution: doubles(problem.grid.layout.size).fill(1),
})

/** The most that the waves on a cell's faces add up to, over its volume. */
export const fastestRate = (layout: Layout, sums: Float64Array, volume: Float64Array): number =>
  layout.ranks.max(sums.subarray(0, ownRows(layout)).reduce((most, sum, cell) => Math.max(most, sum / volume[cell]), 0))

const fastestGrowth = 1.35
const fastestFall = 0.1

/** A steady solve has stalled after this many sweeps without a new least residual. */
const patience = 60
const lowestCeiling = 5

/**
 * Switched evolution relaxation (Mulder and van Leer 1985): the Courant number grows, unless the residual does. A stall
 * lowers its limit for good, since a shock that outruns its boundary layer's eddies swings to and fro.
 */
export const paceAfter = (problem: Problem, pace: Pace, residual: number): Pace => {
  const { minCourant, maxCourant } = pseudoTimeOf(problem)
  const { courant, caution, residual: before, least = Infinity, idle = 0, ceiling = maxCourant } = pace
  if (!before) return { courant, caution, residual }
  const factor = Math.max(fastestFall, fastestGrowth * Math.min(1, before / residual))
  const next = { ...pace, residual, courant: Math.max(minCourant, Math.min(ceiling, courant * factor)) }
  if (!problem.setting.steady) return next
  if (residual < Math.max(least, steadyTolerance(problem))) return { ...next, least: residual, idle: 0 }
  if (idle < patience) return { ...next, idle: idle + 1 }
  return { ...next, least: residual, idle: 0, ceiling: Math.min(ceiling, Math.max(lowestCeiling, ceiling / 6)) }
}

/** The guard has had to cut some cell's change, so all cells take shorter steps, down to a Courant number of 1. */
export const courantAfterCut = (problem: Problem, courant: number): number =>
  Math.max(Math.min(courant, 1), pseudoTimeOf(problem).minCourant, 0.6 * courant)

/** A cell that has been cut this many times more than not will never recover; nor one this near to a vacuum. */
const mostCaution = 2 ** 24
const vacuum = 1e-9

export const refuseLostPositivity = (
  { setting, gas }: Problem,
  { grid, metrics, cells }: GasFlow,
  caution: Float64Array,
  { density, speed }: Reference,
): void => {
  const least = (vacuum * density * speed ** 2) / gas.gamma
  const cell = caution.findIndex((own, i) => own >= mostCaution || !(cells.thermal[2 * i] > least))
  if (cell < 0) return
  const [pressure, temperature] = vectorAt(cells.thermal, cell, 2).map((value) => formatNumber(value, 3))
  throw new WakelineError(
    "Diverged",
    `The gas lost positivity, although its pseudo-step there was cut again and again: its pressure is ${pressure} and its temperature ${temperature}.`,
    {
      place: vectorAt(metrics.cellCentre, cell, grid.dimension),
      advice: `${setting.steady ? "a start nearer to the answer" : "a smaller time step"}, \`flux: "hllc"\` or \`reconstruction: "constant"\`; and check that nothing there draws a vacuum`,
    },
  )
}
