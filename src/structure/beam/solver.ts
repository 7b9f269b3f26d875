/**
 * A beam by Newton's method: static, or in time by the generalised-α method on rotations (Brüls and Cardona 2010). A
 * node's unknowns are its displacement in space and a turn about its own axes.
 */
import { composed, inverted, noRotation, quaternionOf, rotationNear, rotationOf } from "../../algebra/rotation.ts"
import { blend, cross, inner, minus, plus, unit, type Vector } from "../../algebra/small.ts"
import { extentOf } from "../../mesh/mesh.ts"
import { type Instant, instantOf } from "../../ports/signal.ts"
import { WakelineError } from "../../runtime/errors.ts"
import { listsOf, range, vectorAt } from "../../runtime/lists.ts"
import { type Solver, scaledResidual } from "../../solver/solver.ts"
import { repeatSweeps } from "../../solver/step.ts"
import { type AlphaStep, alphaStep, type Rates, startingRates, staticStep } from "../../time/alpha-step.ts"
import type { GeneralisedAlpha } from "../../time/generalised-alpha.ts"
import { axesOf } from "../free-motion.ts"
import type { Supports } from "../slender/supports.ts"
import { tangentSystem } from "../slender/tangent.ts"
import { loadFactorOf } from "../spatial.ts"
import { momentOn, type NodeLoad, type Placement } from "./attachment.ts"
import type { Beam } from "./beam.ts"
import { type Ends, endLoadsOf, geometricStiffness, type Segment, shapeOf, strainOf } from "./segment.ts"

export type BeamState = Placement &
  Rates & {
    /** Each node's rotation vector, with its whole turns. */
    readonly rotations: readonly Vector[]
    /**
     * Each segment's stress as the last linear solve gave it. The tangent is taken with these, and not with those of a
     * trial shape that is stretched by accident, which saves most iterations in a slender beam (Magisano et al. 2017).
     */
    readonly stresses: readonly Vector[]
  }

export interface BeamProblem {
  readonly beam: Beam
  readonly supports: Supports
  loadsAt(instant: Instant, factor: number, fluid: Float64Array): readonly NodeLoad[]
  /** Rayleigh's factors. */
  readonly damping: { readonly mass: number; readonly stiffness: number }
  /** Absent in a static solve. */
  readonly method?: GeneralisedAlpha
}

/** The correction over the displacement, with rotations times the beam's size. */
const tolerance = 1e-9
/** Of one iteration, in radians. */
const largestTurn = 0.5
const components = axesOf(6)

export const endsOf = ({ nodes: [from, to] }: Segment, { shifts, turns }: Placement): Ends => ({
  shift: minus(shifts[to], shifts[from]),
  turns: [turns[from], turns[to]],
})

/** All six components at a node, from a field of unknowns. */
export const atNode = ({ axes }: Beam, field: Float64Array, node: number): number[] => {
  const values = [0, 0, 0, 0, 0, 0]
  for (const [k, axis] of axes.entries()) values[axis] = field[node * axes.length + k]
  return values
}

const unknownsFrom = ({ axes, masses }: Beam, valuesAt: (node: number) => Vector): Float64Array => {
  const field = new Float64Array(masses.length * axes.length)
  for (let node = 0; node < masses.length; node++) {
    const values = valuesAt(node)
    for (const [k, axis] of axes.entries()) field[node * axes.length + k] = values[axis]
  }
  return field
}

const moved = (beam: Beam, { shifts, turns }: Placement, by: Float64Array, share: number): Placement => {
  const changes = shifts.map((_, node) => atNode(beam, by, node).map((x) => share * x))
  return {
    shifts: shifts.map((shift, node) => plus(shift, changes[node])),
    turns: turns.map((turn, node) => unit(composed(turn, quaternionOf(changes[node].slice(3))))),
  }
}

/** The force that is left on each unknown, and the tangent's slots: first each segment's, and then each node's. */
const linearised = (
  problem: BeamProblem,
  state: BeamState,
  step: AlphaStep,
  loads: readonly NodeLoad[],
  slots: Float64Array,
) => {
  const { beam, damping } = problem
  const { axes, segments, masses, rotaryInertias } = beam
  const width = axes.length
  const imbalance = new Float64Array(masses.length * width)
  const places = [...axes, ...axes.map((axis) => axis + 6)]
  const stiffening = 1 + damping.stiffness * step.dampingFactor
  let slot = 0

  const stressesAfter = segments.map((segment, i) => {
    const { nodes, stiffness } = segment
    const ends = endsOf(segment, state)
    const shape = shapeOf(segment, ends)
    const strain = strainOf(segment, shape)
    // The end loads of a unit stress are also the derivatives of its strain.
    const slopes = axes.map((axis) => endLoadsOf(segment, shape, components[axis]))
    const atEnds = (field: Float64Array): number[] => [
      ...atNode(beam, field, nodes[0]),
      ...atNode(beam, field, nodes[1]),
    ]
    const speeds = atEnds(state.velocity)
    const stress = axes.map(
      (axis, k) => stiffness[axis] * (strain[axis] + damping.stiffness * inner(slopes[k], speeds)),
    )
    const [endLoads, columns] = [blend(stress, slopes), geometricStiffness(segment, ends, state.stresses[i], axes)]
    for (let r = 0; r < 2 * width; r++) {
      const row = places[r]
      imbalance[nodes[r < width ? 0 : 1] * width + (r % width)] -= endLoads[row]
      for (let c = 0; c < 2 * width; c++) {
        let elastic = 0
        for (let k = 0; k < width; k++) elastic += slopes[k][row] * stiffness[axes[k]] * slopes[k][places[c]]
        slots[slot++] = stiffening * elastic + columns[c][row]
      }
    }
    return (correction: Float64Array): number[] => {
      const change = atEnds(correction)
      const after = axes.map((axis, k) => stress[k] + stiffening * stiffness[axis] * inner(slopes[k], change))
      return atNode(beam, Float64Array.from(after), 0)
    }
  })

  const inertiaFactor = step.massFactor + damping.mass * step.dampingFactor
  masses.forEach((mass, node) => {
    const [speeds, tensor] = [atNode(beam, state.velocity, node), rotaryInertias[node]]
    const [driving, spin] = [plus(atNode(beam, state.acceleration, node), speeds, damping.mass), speeds.slice(3)]
    const { moment, slopes } = momentOn(loads[node], state.turns[node])
    const resisting = plus(blend(driving.slice(3), tensor), cross(spin, blend(spin, tensor)))
    const left = [...plus(loads[node].force, driving, -mass), ...minus(moment, resisting)]
    for (const [k, row] of axes.entries()) {
      imbalance[node * width + k] += left[row]
      for (const column of axes) {
        if (row < 3 || column < 3) slots[slot++] = row === column ? inertiaFactor * mass : 0
        else slots[slot++] = inertiaFactor * tensor[row - 3][column - 3] - slopes[column - 3][row - 3]
      }
    }
  })
  return { imbalance, stressesAfter }
}

/** Half a turn in one segment is where its rotation vector flips. */
const refuseKink = ({ segments, frame }: Beam, state: BeamState): void => {
  const kinked = segments.find((segment) => Math.hypot(...shapeOf(segment, endsOf(segment, state)).rotation) > 3)
  if (!kinked) return
  throw new WakelineError("Diverged", "One segment of the beam has bent or twisted by half a turn.", {
    place: vectorAt(frame.points, kinked.nodes[0], frame.dimension),
    advice: "check the load and the stiffness, or use more segments",
  })
}

/** The solver that takes the flow's forces. */
export const beamSolver = (problem: BeamProblem): Solver<BeamState, Float64Array, BeamState> => {
  const { beam, supports, loadsAt, method } = problem
  const { frame, axes, segments, masses } = beam
  const { points: places, dimension } = frame
  const elements = [...segments.map(({ nodes }) => nodes), ...Array.from(range(masses.length), (node) => [node])]
  const system = tangentSystem(frame, listsOf(elements), supports.held, "beam")
  const rest = new Float64Array(supports.held.length)
  const size = Math.hypot(...extentOf(places, dimension))
  const measure = (shifts: readonly Vector[], rotations: readonly Vector[]): number =>
    Math.sqrt(
      shifts.reduce((sum, x, node) => sum + inner(x, x) + size ** 2 * inner(rotations[node], rotations[node]), 0),
    )

  return {
    initial(fluid) {
      const still: BeamState = {
        shifts: masses.map(() => [0, 0, 0]),
        turns: masses.map(() => noRotation),
        rotations: masses.map(() => [0, 0, 0]),
        stresses: segments.map(() => [0, 0, 0, 0, 0, 0]),
        ...startingRates(rest, rest),
      }
      if (!method) return still
      const state = { ...still, ...moved(beam, still, supports.imposedAt({ time: 0 }, 1), 1) }
      const loads = loadsAt({ time: 0 }, 1, fluid)
      const { imbalance } = linearised(problem, state, staticStep(state), loads, system.newSlots())
      // A section turns so lightly that it takes up a sudden moment within any useful step, so it starts unaccelerated.
      const acceleration = imbalance.map((force, i) =>
        supports.held[i] || axes[i % axes.length] >= 3 ? 0 : force / masses[Math.floor(i / axes.length)],
      )
      return { ...state, ...startingRates(rest, acceleration) }
    },

    predict: (old, clock) =>
      clock.kind === "steady"
        ? old
        : {
            ...old,
            ...moved(
              beam,
              old,
              old.velocity.map((x, i) => (supports.held[i] ? 0 : x)),
              clock.dt,
            ),
          },

    improve(old, guess, fluid, clock, effort) {
      const step = method && clock.kind === "transient" ? alphaStep(method, old, clock.dt) : staticStep(old)
      const loads = loadsAt(instantOf(clock), loadFactorOf(clock), fluid)
      const imposed = supports.imposedAt(instantOf(clock), loadFactorOf(clock))
      const ratesAt = ({ shifts, turns }: Placement): Rates =>
        step.ratesAfter(
          unknownsFrom(beam, (node) => [
            ...minus(shifts[node], old.shifts[node]),
            ...rotationOf(composed(inverted(old.turns[node]), turns[node])),
          ]),
        )
      const advice = method ? "a smaller time step" : "more loadSteps, or check whether the beam buckles"
      return repeatSweeps({ ...guess, ...ratesAt(guess) }, effort, (state) => {
        const slots = system.newSlots()
        const { imbalance, stressesAfter } = linearised(problem, state, step, loads, slots)
        const toGo = unknownsFrom(beam, (node) => [
          ...minus(atNode(beam, imposed, node).slice(0, 3), state.shifts[node]),
          0,
          0,
          0,
        ])
        const correction = system.solve(slots, rest, imbalance, toGo)
        const [shifts, turns] = [0, 3].map((from) =>
          masses.map((_, node) => atNode(beam, correction, node).slice(from, from + 3)),
        )
        const share = turns.reduce((least, turn) => Math.min(least, largestTurn / Math.hypot(...turn)), 1)
        const placement = moved(beam, state, correction, share)
        const next: BeamState = {
          ...placement,
          ...ratesAt(placement),
          rotations: placement.turns.map((turn, node) => rotationNear(turn, state.rotations[node])),
          stresses: state.stresses.map((stress, i) => plus(stress, minus(stressesAfter[i](correction), stress), share)),
        }
        refuseKink(beam, next)
        const allowed = tolerance * (measure(next.shifts, next.rotations) + measure(old.shifts, old.rotations))
        const field = Float64Array.from(shifts.flatMap((shift) => shift.slice(0, dimension)))
        return {
          state: next,
          residual: scaledResidual(measure(shifts, turns), allowed),
          blame: { field, places, dimension, advice },
        }
      })
    },

    output: (state) => state,
    sweepLimit: method ? 50 : 200,
  }
}
