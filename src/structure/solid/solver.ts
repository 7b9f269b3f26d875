/** A hyperelastic solid by total Lagrangian quadratic elements: static, or in time by the generalised-α method. */
import { factorise, solve } from "../../algebra/cholesky/cholesky.ts"
import { multiply } from "../../algebra/sparse.ts"
import { combine, difference, norm } from "../../algebra/vector.ts"
import { scoped, zeros } from "../../runtime/arena.ts"
import { type Clock, type Solver, scaledResidual } from "../../solver/solver.ts"
import { repeatSweeps } from "../../solver/step.ts"
import type { GeneralisedAlpha } from "../../time/generalised-alpha.ts"
import { type Body, internalForce, refuseInversion } from "./body.ts"
import { type Iterate, type Linearisation, newtonStep } from "./newton.ts"

export type SolidState = {
  readonly displacement: Float64Array
  readonly velocity: Float64Array
  readonly acceleration: Float64Array
  /** External less internal. */
  readonly netForce: Float64Array
  readonly linearisation?: Linearisation
}

/** The error over the displacement. An error e acts as an acceleration e / Δt², so this is tight. */
const tolerance = 1e-9

/** The step's equation c M d + f_int(d) = f_ext + history, and the velocity and acceleration that a solution implies. */
interface StepEquation {
  readonly inertia: number
  readonly history: Float64Array
  rates(displacement: Float64Array): Pick<SolidState, "velocity" | "acceleration">
}

const stepEquation = (body: Body, method: GeneralisedAlpha, old: SolidState, clock: Clock): StepEquation => {
  const { velocity, acceleration } = old
  if (clock.kind === "steady") {
    return { inertia: 0, history: zeros(velocity.length), rates: () => ({ velocity, acceleration }) }
  }
  const { dt } = clock
  const { oldInertiaShare, oldForceShare, displacementWeight, velocityWeight } = method
  const coasting = combine([1, dt, dt * dt * (0.5 - displacementWeight)], [old.displacement, velocity, acceleration])
  const rate = 1 / (displacementWeight * dt * dt)
  const newForceShare = 1 - oldForceShare
  const inertia = (rate * (1 - oldInertiaShare)) / newForceShare
  const carried = multiply(body.mass, combine([inertia, -oldInertiaShare / newForceShare], [coasting, acceleration]))
  return {
    inertia,
    history: combine([1, oldForceShare / newForceShare], [carried, old.netForce]),
    rates(displacement) {
      const reached = combine([rate, -rate], [displacement, coasting])
      const weights = [1, dt * (1 - velocityWeight), dt * velocityWeight]
      return { velocity: combine(weights, [velocity, acceleration, reached]), acceleration: reached }
    },
  }
}

/** The solver that takes the forces on all unknowns, apart from the weight. */
export const solidSolver = (body: Body, method: GeneralisedAlpha): Solver<SolidState, Float64Array, SolidState> => ({
  initial: (load) =>
    scoped(() => {
      const rest = zeros(load.length)
      const netForce = combine([1, 1], [body.weight, load])
      return { displacement: rest, velocity: rest, acceleration: solve(factorise(body.mass), netForce), netForce }
    }),

  predict: (old, clock) =>
    clock.kind === "steady" ? old : { ...old, displacement: combine([1, clock.dt], [old.displacement, old.velocity]) },

  improve: (old, guess, load, clock, effort) =>
    scoped(() => {
      const { inertia, history, rates } = stepEquation(body, method, old, clock)
      const factor = clock.kind === "steady" ? clock.loadFactor : 1
      const external = combine([factor, factor], [body.weight, load])
      const b = combine([1, 1], [external, history])
      const { dimension } = body.kinematics
      const advice =
        clock.kind === "steady" ? "more loadSteps, or check whether the solid buckles" : "a smaller time step"
      const trial = repeatSweeps<Iterate>(guess, effort, (current) => {
        const next = newtonStep(body, inertia, b, current)
        // Corrections that shrink by a factor θ leave an error of θ / (1 − θ) times the last.
        const size = norm(next.correction)
        const contraction = current.correction ? Math.min(0.5, size / norm(current.correction)) : 0.5
        return {
          state: next,
          residual: scaledResidual(
            (size * contraction) / (1 - contraction),
            tolerance * (norm(next.displacement) + norm(old.displacement)),
          ),
          blame: { field: next.correction, places: body.space.mesh.points, dimension, advice },
        }
      })
      const { displacement, linearisation } = trial.state
      if (trial.residual <= 1) refuseInversion(body, displacement)
      const netForce = difference(external, internalForce(body, displacement))
      return { ...trial, state: { displacement, ...rates(displacement), netForce, linearisation } }
    }),

  output: (state) => state,
  sweepLimit: 100,
})
