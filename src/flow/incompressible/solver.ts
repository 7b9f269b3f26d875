/** Incompressible flow by cell-centred finite volumes on a moving mesh, with BDF2 in time (Tuković et al. 2018). */
import { combine } from "../../algebra/vector.ts"
import { geometryOf, sweptVolumes } from "../../mesh/geometry.ts"
import type { Partition } from "../../partition/partition.ts"
import { type FlowModel, type FlowView, type MeshMotion, viewedAs } from "../../ports/models.ts"
import { instantOf } from "../../ports/signal.ts"
import { resident, scoped, zeros } from "../../runtime/arena.ts"
import type { Clock, Solver } from "../../solver/solver.ts"
import { repeatSweeps, withInput } from "../../solver/step.ts"
import { backwardWeights } from "../../time/weights.ts"
import { boundaryAt } from "./boundary.ts"
import { judge } from "./convergence.ts"
import { courantStep } from "./courant.ts"
import { type IncompressibleOptions, type Problem, problemOf } from "./problem.ts"
import type { FlowState, Past } from "./state.ts"
import { type StepTerms, sweep } from "./sweep.ts"
import { initialState, predictState, speedOffered } from "./time-levels.ts"
import { viewer } from "./view.ts"

/** Puts the guess on the mesh at the end of the step. */
const moveMesh = (
  problem: Problem,
  old: FlowState,
  guess: FlowState,
  motion: MeshMotion,
  clock: Clock,
): { terms: StepTerms; moved: FlowState } => {
  const { points, velocities } = motion
  const past = guess.past as Past
  const [rate] = backwardWeights(clock)
  const instant = instantOf(clock)
  const geometry = geometryOf(problem.mesh, points)
  // By value, because a state from a checkpoint has its own copy of the points.
  const still = points === old.points || points.every((x, i) => x === old.points[i])
  const swept = still || rate === 0 ? undefined : sweptVolumes(problem.mesh, old.points, points)
  const oldShare = past.meshFlux ?? problem.noFlux
  const meshFlux = swept ? combine([rate, 1], [swept, oldShare]) : oldShare
  const boundary = boundaryAt(problem, geometry, motion, meshFlux, instant, rate)
  const drivingSpeed = Math.max(old.drivingSpeed, speedOffered(boundary, problem))
  return {
    terms: { frame: { problem, geometry, boundary }, past, meshFlux, inertia: problem.options.density * rate },
    moved: {
      ...guess,
      instant,
      points,
      nodeVelocity: velocities,
      swept,
      meshFlux: swept && meshFlux,
      boundary,
      drivingSpeed,
    },
  }
}

const solverOf = (problem: Problem, wetted: readonly string[]): Solver<FlowState, MeshMotion, FlowView> => ({
  initial: (motion) => initialState(problem, motion),
  predict: (old, clock) => predictState(problem, old, clock),
  improve: (old, guess, motion, clock, effort) =>
    scoped(() => {
      const { terms, moved } = moveMesh(problem, old, guess, motion, clock)
      return repeatSweeps(moved, effort, (state) => judge(terms.frame, old, state, sweep(terms, state)))
    }),
  output: viewer(problem, wetted),
  maxStep: (state) => courantStep(problem, state),
  sweepLimit: problem.setting.steady ? 20_000 : 200,
})

export const incompressibleFlow = (partition: Partition, options: IncompressibleOptions): FlowModel => {
  const { mesh } = partition
  const coupled: FlowModel["coupled"] = (setting, wetted) =>
    solverOf(problemOf(partition, options, setting, wetted), wetted)
  return {
    mesh,
    cells: mesh.topology.cellCount,
    coupled,
    start: (setting) => {
      const atRest = { points: resident(mesh.points), velocities: zeros(mesh.points.length) }
      return viewedAs("flow", withInput(coupled(setting, []), atRest))
    },
  }
}
