/** Fields that follow from a state, each computed when first asked for and freed with the state. */
import { dot } from "../../algebra/vector.ts"
import { sumOver } from "../../discretisation/finite-volume/cell-fields.ts"
import { memo } from "../../runtime/arena.ts"
import type { Problem } from "./problem.ts"
import { type FlowState, frameOf, pressureGradient, velocityGradient, viscousForces } from "./state.ts"

export interface Derived {
  velocityGradient(): Float64Array
  pressure(): ReturnType<typeof pressureGradient>
  viscousForces(): Float64Array
  /** The physical pressure at vector `index` of `places`, from the solver's. */
  physical(pressure: number, places: ArrayLike<number>, index: number): number
}

export const derivedFrom = (problem: Problem, state: FlowState): Derived => {
  const { layout, gravity, options } = problem
  const frame = frameOf(problem, state)
  const { volume } = frame.geometry
  const lazy =
    <T>(name: string, compute: () => T): (() => T) =>
    () =>
      memo(state.pressure, name, compute)
  const ofVelocity = lazy("velocity gradient", () => velocityGradient(frame, state.velocity))
  let level: number | undefined
  return {
    velocityGradient: ofVelocity,
    pressure: lazy("gradient", () => pressureGradient(frame, state.pressure, state.boundary.pressure)),
    viscousForces: lazy("viscous forces", () => viscousForces(frame, state.velocity, ofVelocity())),
    physical(pressure, places, index) {
      level ??= problem.enclosed ? dot(volume, state.pressure, layout.ranks) / sumOver(layout, volume) : 0
      let height = 0
      for (let k = 0; k < gravity.length; k++) height += gravity[k] * places[index * gravity.length + k]
      return pressure - level + options.density * height
    },
  }
}
