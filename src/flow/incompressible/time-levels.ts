/** The first state of a run, and the first guess of each step. */
import { combine, difference } from "../../algebra/vector.ts"
import { addWeighted } from "../../discretisation/finite-volume/cell-fields.ts"
import { geometryOf } from "../../mesh/geometry.ts"
import type { MeshMotion } from "../../ports/models.ts"
import { vectorInputOver } from "../../ports/signal.ts"
import { copyOf, doubles, resident, scoped, zeros } from "../../runtime/arena.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { gathered } from "../../runtime/lists.ts"
import type { Clock } from "../../solver/solver.ts"
import { backwardWeights, extrapolationWeights } from "../../time/weights.ts"
import { type Boundary, boundaryAt } from "./boundary.ts"
import type { Problem } from "./problem.ts"
import { project } from "./projection.ts"
import { type Fields, type FlowState, frameOf, interpolatedFlux, velocityGradient } from "./state.ts"

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)

export const speedOffered = ({ velocity, pressure }: Boundary, { options }: Problem): number =>
  Math.max(largest(velocity), Math.sqrt(largest(pressure) / options.density))

const initialVelocity = ({ options, mesh, originalCell }: Problem, centres: Float64Array): Float64Array => {
  const given = options.initialVelocity
  if (!given) return zeros(centres.length)
  if (typeof given === "function" || (Array.isArray(given) && given.length <= 3))
    return resident(vectorInputOver(given, centres, mesh.dimension, { time: 0 }, "initialVelocity"))
  if (!(given instanceof Float64Array && given.length === centres.length && given.every(Number.isFinite))) {
    throw invalidInput(
      `initialVelocity must be a Float64Array of ${centres.length} finite numbers, ${mesh.dimension} for each cell.`,
    )
  }
  return resident(gathered(given, originalCell, mesh.dimension))
}

/** The given velocity is projected, so that an impulsive start leaves no spike in the pressure of the first steps. */
export const initialState = (problem: Problem, motion: MeshMotion): FlowState =>
  scoped(() => {
    const { mesh, layout, setting, noFlux } = problem
    const instant = { time: setting.steady ? Infinity : 0 }
    const geometry = geometryOf(mesh, motion.points)
    const boundary = boundaryAt(problem, geometry, motion, noFlux, instant, 0)
    const frame = { problem, geometry, boundary }
    const given = initialVelocity(problem, geometry.cellCentre)
    const flux = interpolatedFlux(frame, given, velocityGradient(frame, given))
    const { velocity, faceFlux } = project(frame, given, flux, doubles(layout.size).fill(1), 1e-8, undefined)
    const outlet = problem.patches.find(({ condition }) => condition.kind === "pressure")
    return {
      velocity,
      pressure: doubles(layout.size).fill(outlet ? boundary.pressure[outlet.faces[0] - mesh.neighbour.length] : 0),
      faceFlux,
      instant,
      points: motion.points,
      nodeVelocity: motion.velocities,
      boundary,
      earlier: [],
      drivingSpeed: Math.max(largest(given), speedOffered(boundary, problem)),
    }
  })

export const predictState = (problem: Problem, old: FlowState, clock: Clock): FlowState =>
  scoped(() => {
    const { layout, options } = problem
    const frame = frameOf(problem, old)
    const { velocity, pressure, faceFlux } = old
    const levels: Fields[] = [{ velocity, pressure, faceFlux }, ...old.earlier]
    const defect = difference(faceFlux, interpolatedFlux(frame, velocity, velocityGradient(frame, velocity)))
    // The geometry is freed with the old points, so the volumes are copied.
    const stored = [{ volume: copyOf(frame.geometry.volume), defect }, ...(old.previous ? [old.previous] : [])]

    const [, ...oldWeights] = backwardWeights(clock)
    const shares = oldWeights.map((weight) => -options.density * weight)
    const past = {
      mass: combine(
        shares,
        stored.map((level) => level.volume),
      ),
      momentum: shares.reduce(
        (total, share, k) => addWeighted(layout, total, share, stored[k].volume, levels[k].velocity),
        zeros(velocity.length),
      ),
      defect: combine(
        shares,
        stored.map((level) => level.defect),
      ),
      // w₀ V + w₁ Vⁿ + w₂ Vⁿ⁻¹ = w₀ (V − Vⁿ) − w₂ (Vⁿ − Vⁿ⁻¹), so these fluxes keep the geometric conservation law.
      meshFlux: old.swept && combine([-(oldWeights[1] ?? 0)], [old.swept]),
    }

    // One sweep a step is stable only from a lower-order guess. The initial pressure is no solution to extrapolate.
    const single = options.algorithm === "piso"
    const solvedLevels = clock.kind === "transient" ? Math.max(1, clock.index - 1) : 1
    const extrapolate = (field: keyof Fields, count: number): Float64Array =>
      combine(
        extrapolationWeights(clock, count),
        levels.map((level) => level[field]),
      )
    return {
      ...old,
      velocity: extrapolate("velocity", single ? 2 : 3),
      faceFlux: extrapolate("faceFlux", single ? 2 : 3),
      pressure: extrapolate("pressure", single ? 1 : Math.min(2, solvedLevels)),
      earlier: levels.slice(0, single ? 1 : 2),
      previous: stored[0],
      past,
    }
  })
