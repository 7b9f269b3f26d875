/** What the earlier time levels give a step. */

import { combine } from "../../algebra/vector.ts"
import { copyOf, doubles, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Clock } from "../../solver/solver.ts"
import { type Differencing, differencingBy } from "../../time/schemes.ts"
import { shiftedEddies } from "../turbulence/eddy-viscosity.ts"
import type { Problem } from "./problem.ts"
import { pseudoTimeOf, startingPace } from "./pseudo-time.ts"
import { type GasFlowState, metricsIn } from "./state.ts"

export const differencingOf = ({ options }: Problem, { past }: GasFlowState, clock: Clock): Differencing => {
  const { timeScheme, offCentring = 0.1 } = options
  return differencingBy({ timeScheme, offCentring }, clock, past?.steps)
}

export const predictState = (problem: Problem, old: GasFlowState, clock: Clock): GasFlowState =>
  scoped(() => {
    if (clock.kind === "steady") return { ...old, conserved: copyOf(old.conserved) }
    const { dimension, blocks } = problem.grid
    const { rate, older, carry } = differencingOf(problem, old, clock)
    const [amounts, guess] = [doubles(old.conserved.length), doubles(old.conserved.length)]
    kernels.gasAmounts[dimension](blocks.cells, amounts, old.conserved, metricsIn(problem, old).volume)
    const before = old.past ?? { conserved: old.conserved, amounts, origin: amounts, rate: 0, steps: 0 }
    // The last step left the derivative before.rate × (amounts − before.origin).
    const [back, lead] = [older / rate, (carry * before.rate) / rate]
    const origin = combine([1 + back + lead, -back, -lead], [amounts, before.amounts, before.origin])
    kernels.extrapolateSmoothly[dimension](
      blocks.cells,
      guess,
      old.conserved,
      before.conserved,
      clock.dt / (clock.previousDts[0] ?? 1),
    )
    const fresh = startingPace(problem)
    return {
      ...old,
      conserved: guess,
      past: { conserved: old.conserved, amounts, origin, rate, steps: before.steps + 1 },
      pace: pseudoTimeOf(problem).reset ? fresh : { ...fresh, courant: Math.max(fresh.courant, old.pace.courant) },
      eddies: shiftedEddies(old.eddies),
    }
  })
