/** Dirichlet-Neumann coupling, iterated to convergence: the flow takes the interface's motion and gives its load. */
import { product } from "../algebra/sparse.ts"
import { combine, difference, norm } from "../algebra/vector.ts"
import { patchOfFaces } from "../mesh/boundary-surface.ts"
import { extentOf, facesOf } from "../mesh/mesh.ts"
import type {
  FlowModel,
  FlowView,
  MotionModel,
  NodalForces,
  Setting,
  Simulation,
  StructureModel,
  StructureView,
} from "../ports/models.ts"
import { resident, scoped, zeros } from "../runtime/arena.ts"
import { invalidInput } from "../runtime/errors.ts"
import { timed } from "../runtime/timers.ts"
import { type Clock, type Data, notConverged, type Outcome, type Solver, scaledResidual } from "../solver/solver.ts"
import { repeatSweeps } from "../solver/step.ts"
import { extrapolationWeights } from "../time/weights.ts"
import type { Accelerator } from "./accelerators/accelerator.ts"
import { projectionMapping } from "./mappings/projection.ts"
import { flowOnMovingMesh, type MovingFlowState } from "./moving-mesh.ts"

export interface PartitionedOptions {
  readonly flow: FlowModel
  readonly structure: StructureModel
  /** A boundary's name in both meshes, or pairs of names. */
  readonly interface: string | readonly { readonly flow: string; readonly structure: string }[]
  readonly accelerator: Accelerator
  readonly motion: MotionModel
  /** The degree of the polynomial that extrapolates the interface to a new step: 2 by default. */
  readonly predictorOrder?: 0 | 1 | 2
  /**
   * The mismatch of the interface's displacement that ends a step, 1e-3 by default, as a share of what acceleration
   * adds to it in the step. In a steady solve, as a share of the displacement, 1e-4 by default.
   */
  readonly tolerance?: number
}

export interface CoupledView {
  readonly flow: FlowView
  readonly structure: StructureView
}

type CoupledState = {
  readonly flow: MovingFlowState
  readonly structure: Data
  readonly accelerator: Data
  /** The best estimate of the displacement of the flow's interface nodes, and its earlier levels, latest first. */
  readonly displacement: Float64Array
  readonly earlier: readonly Float64Array[]
  /** Set while the flow is still on its way to `goal` at this displacement. */
  readonly unfinished?: { readonly goal: number; readonly residual: number; readonly sweeps: number }
}

/** Each flow solve gains this much on the change of its input, because noise corrupts an accelerator's secants. */
const innerReduction = 0.01
/** A longer flow solve goes on in the next sweep, so that a run can be interrupted. */
const flowSweepsAtOnce = 25

const advice = "a smaller time step or Coupling.iqnIls; if the fluid is enclosed by the structure, give it an opening"

const partitionedSolver = (
  options: PartitionedOptions,
  setting: Setting,
): Solver<CoupledState, undefined, CoupledView> => {
  const { accelerator, predictorOrder = 2, tolerance = setting.steady ? 1e-4 : 1e-3 } = options
  const pairs =
    typeof options.interface === "string"
      ? [{ flow: options.interface, structure: options.interface }]
      : options.interface
  const namesIn = (side: "flow" | "structure"): string[] => [...new Set(pairs.map((pair) => pair[side]))]
  const { mesh } = options.flow
  const wetted = { ...patchOfFaces(mesh, facesOf(mesh.topology, namesIn("flow"))), polygonal: true }
  const { dimension, nodes, points: places } = wetted
  const fluid = options.flow.coupled(setting, namesIn("flow"))
  const { solver: structure, surface } = options.structure.coupled(setting, namesIn("structure"), wetted)
  if (surface.dimension !== dimension)
    throw invalidInput(`The flow is ${dimension}D, but the structure is ${surface.dimension}D.`)
  const { toPoints, toSurface } = projectionMapping(surface, places)
  const flow = flowOnMovingMesh(fluid, options.motion.coupled(mesh, nodes))
  const roundOff = 1e-12 * Math.hypot(...extentOf(places, dimension)) * Math.sqrt(nodes.length)

  const loadOf = (state: MovingFlowState, displacement: Float64Array): NodalForces => ({
    forces: timed("loads", () => product(toSurface, resident(flow.output(state).load().forces), dimension)),
    displacement: surface === wetted ? displacement : undefined,
  })
  const imageOf = (state: Data): Float64Array =>
    product(toPoints, resident(structure.output(state).surfaceDisplacement()), dimension)

  /** The added mass turns a mismatch into a force, so it is measured against the acceleration, whatever the step. */
  const scaleOf = (image: Float64Array, { earlier }: CoupledState, clock: Clock): number =>
    clock.kind === "steady"
      ? norm(image)
      : norm(difference(image, combine(extrapolationWeights(clock, 2), earlier))) + 1e-5 * norm(image)

  const sweep = (old: CoupledState, state: CoupledState, clock: Clock): Outcome<CoupledState> => {
    const { displacement, unfinished } = state
    const reduction = unfinished ? unfinished.goal / unfinished.residual : innerReduction
    const flowed = flow.improve(old.flow, state.flow, displacement, clock, { reduction, maxSweeps: flowSweepsAtOnce })
    const goal = unfinished?.goal ?? Math.max(1, innerReduction * flowed.firstResidual)
    if (flowed.residual > goal) {
      const sweeps = (unfinished?.sweeps ?? 0) + flowed.sweeps
      if (sweeps >= flow.sweepLimit) throw notConverged({ ...flowed, sweeps })
      return {
        ...flowed,
        state: { ...state, flow: flowed.state, unfinished: { goal, residual: flowed.residual, sweeps } },
      }
    }

    // A structure is cheap beside a flow, so it is solved in full.
    const effort = { reduction: 0, maxSweeps: structure.sweepLimit }
    const moved = structure.improve(old.structure, state.structure, loadOf(flowed.state, displacement), clock, effort)
    if (moved.residual > 1) throw notConverged(moved)
    const image = imageOf(moved.state)
    const mismatch = difference(image, displacement)
    const { state: history, next } = timed("accelerator", () => accelerator.update(state.accelerator, image, mismatch))
    const residual = scaledResidual(norm(mismatch), tolerance * scaleOf(image, state, clock) + roundOff)
    return {
      state: {
        flow: flowed.state,
        structure: moved.state,
        accelerator: history,
        displacement: next,
        earlier: state.earlier,
      },
      residual: Math.max(residual, flowed.residual),
      blame: { field: mismatch, places, dimension, advice },
    }
  }

  return {
    initial() {
      // A structure may start displaced, and the flow then starts round it.
      const displacement = scoped(() => imageOf(structure.initial({ forces: zeros(surface.points.length) })))
      const fluidAtRest = flow.initial(displacement)
      const solidAtRest = structure.initial(loadOf(fluidAtRest, displacement))
      return { flow: fluidAtRest, structure: solidAtRest, accelerator: accelerator.initial, displacement, earlier: [] }
    },
    predict(old, clock) {
      const earlier = [old.displacement, ...old.earlier].slice(0, 3)
      return {
        flow: flow.predict(old.flow, clock),
        structure: structure.predict(old.structure, clock),
        accelerator: accelerator.nextStep(old.accelerator),
        displacement: combine(extrapolationWeights(clock, predictorOrder + 1), earlier),
        earlier,
      }
    },
    improve: (old, guess, _, clock, effort) =>
      repeatSweeps(guess, effort, (state) => scoped(() => sweep(old, state, clock))),
    output: (state) => ({ flow: flow.output(state.flow), structure: structure.output(state.structure) }),
    maxStep: (state) => flow.maxStep?.(state.flow) ?? Infinity,
    sweepLimit: setting.steady ? 2000 : 200,
  }
}

export const partitioned = (options: PartitionedOptions): Simulation<CoupledView> => ({
  cells: options.flow.cells + options.structure.cells,
  start: (setting) => partitionedSolver(options, setting),
})
