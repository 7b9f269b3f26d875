import { difference, norm } from "../../algebra/vector.ts"
import { meanSquare, sumOfMagnitudes, sumOver } from "../../discretisation/finite-volume/cell-fields.ts"
import { WakelineError } from "../../runtime/errors.ts"
import { type Blame, contextOf, type Outcome, scaledResidual } from "../../solver/solver.ts"
import type { FlowState, Frame } from "./state.ts"
import type { Swept } from "./sweep.ts"

/** A mean speed this many times that which drives the flow is no solution. */
const runawayFactor = 1e4

const adviceFor = ({ problem }: Frame): string =>
  problem.setting.steady
    ? "a finer or less skewed mesh at that place, or Pipeline.march if the flow has no steady state"
    : "a smaller time step, or a finer or less skewed mesh at that place"

/** The momentum imbalance over ρ U² L^(d−1) + μ U L^(d−2), a force that does not depend on the mesh. */
const steadyResidual = ({ problem, geometry }: Frame, { state, imbalance }: Swept, speed: number): number => {
  const { layout, options, mesh } = problem
  const length = sumOver(layout, geometry.volume) ** (1 / mesh.dimension)
  const scale = speed + 1e-4 * state.drivingSpeed
  const force = (options.density * scale * length + options.dynamicViscosity) * scale * length ** (mesh.dimension - 2)
  return scaledResidual(sumOfMagnitudes(layout, imbalance), (options.tolerance ?? 1e-6) * force)
}

/** Judges the sweep from `guess` to `swept`, in the step that started at `old`. */
export const judge = (frame: Frame, old: FlowState, guess: FlowState, swept: Swept): Outcome<FlowState> => {
  const { layout, options, mesh, setting } = frame.problem
  const { state } = swept
  const blame = (field: Float64Array): Blame => ({
    field,
    places: frame.geometry.cellCentre,
    dimension: mesh.dimension,
    advice: adviceFor(frame),
  })

  const speed = Math.sqrt(meanSquare(layout, frame.geometry.volume, state.velocity))
  const meshSpeed = norm(state.nodeVelocity, layout.ranks)
  if (!(speed <= runawayFactor * (state.drivingSpeed + meshSpeed))) {
    throw new WakelineError(
      "Diverged",
      "The flow diverged: its speed grew without bound.",
      contextOf(blame(guess.velocity)),
    )
  }

  const change = difference(state.velocity, guess.velocity)
  const transientResidual = (): number => {
    const stepChange = norm(difference(state.velocity, old.velocity), layout.ranks)
    const floor = (1e-4 * speed + 1e-9 * state.drivingSpeed) * Math.sqrt(layout.ranks.sum(layout.size))
    return scaledResidual(norm(change, layout.ranks), (options.tolerance ?? 1e-3) * (stepChange + floor))
  }
  const residual = setting.steady
    ? steadyResidual(frame, swept, speed)
    : options.algorithm === "piso"
      ? 0
      : transientResidual()
  return {
    state,
    residual: swept.pressureConverged ? residual : Math.max(residual, 2),
    blame: blame(change),
  }
}
