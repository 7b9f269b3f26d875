/** One iteration on a step's equations, with or without acceleration, and the error that it leaves. */
import { combine, difference, norm, sum } from "../../algebra/vector.ts"
import { scoped } from "../../runtime/arena.ts"
import type { Body } from "./body.ts"
import { largestGradient } from "./deformation.ts"
import { newtonCorrection, stiffnessTimes } from "./newton-krylov.ts"
import type { Scheme, Standpoint } from "./scheme.ts"
import { clearHeld } from "./supports.ts"

export type Progress = {
  readonly displacement: Float64Array
  /** The most by which an error has been seen to exceed the change that one plain iteration makes. */
  readonly softness: number
  /** The size of the last such change in this step, or 0. */
  readonly lastChange: number
}

export interface Task extends Standpoint {
  /** In the held directions, the way to the supports. */
  readonly gap: Float64Array
  readonly allowedError: number
}

export type Sweep = (
  before: Progress,
  task: Task,
) => { readonly progress: Progress; readonly error: number; readonly change: Float64Array }

/** Changes that shrink by a factor θ add up to 1 / (1 − θ) times the first. */
export const plainSweep =
  (scheme: Scheme): Sweep =>
  ({ displacement, lastChange, softness: before }, task) => {
    const change = sum(task.gap, clearHeld(scheme.supports, scheme.iteration(task, "as it is")(task.force)))
    const size = norm(change)
    const softness = size < 0.9999 * lastChange ? Math.max(before, 1 / (1 - size / lastChange)) : before
    const progress = { displacement: sum(displacement, change), lastChange: size, softness }
    return { progress, error: softness * size, change }
  }

/** A linear step turns a slender body by stretching it, so Newton's method changes no gradient by more than this. */
const largestStep = 0.4
const [tightestReduction, loosestReduction] = [1e-4, 0.1]

export const newtonSweep =
  (body: Body, scheme: Scheme): Sweep =>
  (before, task) => {
    const { displacement, force, gap, netForce, allowedError } = task
    const respond = scheme.iteration(task, "linearised")
    const iteration = (load: Float64Array): Float64Array => clearHeld(scheme.supports, respond(load))
    const plain = iteration(norm(gap) > 0 ? difference(force, stiffnessTimes(task, gap)) : force)
    const size = norm(plain)
    if (!Number.isFinite(size)) return { progress: before, error: size, change: force }
    const enough = (0.3 * allowedError) / (before.softness * size) || 0
    const reduction = Math.min(loosestReduction, Math.max(tightestReduction, enough))
    const { x, converged } = newtonCorrection(task, iteration, plain, reduction)
    const change = sum(x, gap)

    let share = body.smallStrain ? 1 : Math.min(1, largestStep / largestGradient(body, scheme.atNodes(change)))
    const reach = () => {
      const reached = combine([1, share], [displacement, change])
      return { reached, left: netForce(reached) }
    }
    // A law may have no value where the step ends.
    let end = scoped(reach)
    for (; !Number.isFinite(norm(end.left)) && share > 1e-3; end = scoped(reach)) share /= 2

    const softness = Math.max(before.softness, norm(x) / size || 0)
    const [length, bound] = [norm(change), softness * norm(iteration(end.left))]
    const error = converged && share === 1 ? Math.min(length, bound) : length + bound
    return { progress: { ...before, displacement: end.reached, softness }, error, change }
  }
