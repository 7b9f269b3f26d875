/** Newton's method for c M d + f_int(d) = b, with the factor of an earlier tangent kept while it serves. */
import { type Factor, factorise, NotPositiveDefinite, solve } from "../../algebra/cholesky/cholesky.ts"
import { multiply } from "../../algebra/sparse.ts"
import { combine, combineInto, norm, sum } from "../../algebra/vector.ts"
import { copyOf, memo, scoped } from "../../runtime/arena.ts"
import { formatPlace, invalidInput, WakelineError } from "../../runtime/errors.ts"
import { vectorAt } from "../../runtime/lists.ts"
import { timed } from "../../runtime/timers.ts"
import { type Body, internalForce, stiffness } from "./body.ts"

/** Where the tangent was taken. Its factor is a memo of this. */
export type Linearisation = { readonly displacement: Float64Array; readonly inertia: number }

export interface Iterate {
  readonly displacement: Float64Array
  readonly linearisation?: Linearisation
  /** The last correction, if it was for the same right-hand side. */
  readonly correction?: Float64Array
}

/** A new tangent is cheaper than going on with one whose corrections shrink more slowly than this. */
const slowestContraction = 0.1

/** Far from equilibrium a tangent may be indefinite; a stiffened diagonal still gives a direction of descent. */
const factorOf = (body: Body, { displacement, inertia }: Linearisation): Factor =>
  memo(displacement, factorOf, () => {
    const matrix = timed("solid tangent", () => stiffness(body, displacement))
    combineInto(matrix.diagonal, 1, matrix.diagonal, inertia, body.mass.diagonal)
    combineInto(matrix.offDiagonal, 1, matrix.offDiagonal, inertia, body.mass.offDiagonal)
    for (let shift = 0; ; shift = 10 * shift || 1e-9) {
      try {
        return timed("solid factor", () => factorise({ ...matrix, diagonal: combine([1 + shift], [matrix.diagonal]) }))
      } catch (thrown) {
        if (!(thrown instanceof NotPositiveDefinite)) throw thrown
        const { dimension } = body.kinematics
        const place = vectorAt(body.space.mesh.points, Math.floor(thrown.row / dimension), dimension)
        if (norm(displacement) === 0) {
          throw invalidInput(`Nothing holds the solid near ${formatPlace(place)}.`, "give a boundary Structure.fixed()")
        }
        if (shift < 1) continue
        throw new WakelineError("Diverged", "Newton's method diverged in the solid.", {
          place,
          advice: "check the load and the stiffness, or use a smaller time step or more loadSteps",
        })
      }
    }
  })

export const newtonStep = (body: Body, inertia: number, b: Float64Array, current: Iterate): Required<Iterate> =>
  scoped(() => {
    const { displacement, linearisation: lagged, correction: before } = current
    const residual = combine(
      [1, -1, -inertia],
      timed("solid forces", () => [b, internalForce(body, displacement), multiply(body.mass, displacement)]),
    )
    const using = (linearisation: Linearisation): Required<Iterate> => {
      const correction = timed("solid solve", () => solve(factorOf(body, linearisation), residual))
      return { displacement: sum(displacement, correction), linearisation, correction }
    }
    // A static solve has no mass to steady an old tangent against large rotations.
    if (inertia > 0 && lagged?.inertia === inertia) {
      const next = using(lagged)
      if (!before || norm(next.correction) <= slowestContraction * norm(before)) return next
    }
    return using({ displacement: copyOf(displacement), inertia })
  })
