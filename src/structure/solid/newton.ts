/** Newton's method for a solid, with the factor of an earlier tangent kept while it serves. */
import { combine, norm, sum } from "../../algebra/vector.ts"
import { copyOf, scoped } from "../../runtime/arena.ts"
import { timed } from "../../runtime/timers.ts"
import { type Outcome, scaledResidual } from "../../solver/solver.ts"
import { internalForce } from "./body.ts"
import type { Problem } from "./problem.ts"
import { freePart } from "./supports.ts"
import { correctionFrom, type Linearisation } from "./tangent.ts"

/** residual(d) = 0 in the free directions, and d = `imposed` in the held ones. */
export interface Equation extends Omit<Linearisation, "displacement"> {
  residual(displacement: Float64Array): Float64Array
  /** Absent where no support moves. */
  readonly imposed?: Float64Array
  /** A size of displacement to measure errors by, beside that of the solution. */
  readonly scale: number
  readonly advice: string
}

export type Iterate = {
  readonly displacement: Float64Array
  readonly linearisation?: Linearisation
  /** The size of the last correction, while the solve is under way. */
  readonly lastCorrection?: number
}

/** The error over the displacement. An error e acts as an acceleration e / Δt², so this is tight. */
const tolerance = 1e-9
/** In a very slender body, round-off may keep corrections above the tolerance. Up to this size, that is convergence. */
const roundOffTolerance = 1e-6
/** A new tangent is cheaper than going on with one whose corrections shrink more slowly than this. */
const slowestContraction = { transient: 0.1, steady: 0.02 }
const mostHalvings = 10

const bucklingAdvice =
  "a lower load, an imperfection or a march in time: the stiffness is no longer positive, so the solid buckles, snaps or is too slender for these elements"

/** A material may have no stress for an element that is inside out. The step then stops short of that. */
const admissibleStep = ({ body }: Problem, from: Float64Array, correction: Float64Array) => {
  for (let halvings = 0; ; halvings++) {
    const displacement = halvings === 0 ? sum(from, correction) : combine([1, 2 ** -halvings], [from, correction])
    const force = timed("solid forces", () => internalForce(body, displacement))
    if (Number.isFinite(norm(force))) return { displacement, whole: halvings === 0 }
    if (halvings === mostHalvings) return { displacement, whole: false, undefinedAt: force }
  }
}

export const newtonStep = (problem: Problem, equation: Equation, current: Iterate): Outcome<Iterate> =>
  scoped(() => {
    const { body } = problem
    const { massWeight, stiffnessWeight, pressures, imposed, scale, advice } = equation
    const { displacement: from, linearisation: lagged, lastCorrection: before } = current
    const residual = timed("solid forces", () => equation.residual(from))
    const lift = imposed && combine([1, -1, 1], [imposed, from, freePart(problem, from)])
    const using = (linearisation: Linearisation) => {
      const found = correctionFrom(problem, linearisation, residual, lift)
      return { ...found, linearisation, size: norm(found.correction) }
    }

    // A static solve has no mass to steady an old tangent against large rotations, so it must show that it serves.
    const fits = lagged?.massWeight === massWeight && lagged.stiffnessWeight === stiffnessWeight
    const old = fits && (body.smallStrain || massWeight > 0 || before !== undefined) ? using(lagged) : undefined
    const slowest = slowestContraction[massWeight > 0 ? "transient" : "steady"]
    const serves = old && (body.smallStrain || before === undefined || old.size <= slowest * before)
    const { correction, exact, linearisation, size } = serves
      ? old
      : using({ displacement: copyOf(from), massWeight, stiffnessWeight, pressures: pressures && copyOf(pressures) })
    const { displacement, whole, undefinedAt } = admissibleStep(problem, from, correction)

    // Corrections that shrink by a factor θ leave an error of θ / (1 − θ) times the last. Without mass, a slender
    // body's corrections are large and small in turn, so one ratio proves nothing.
    const contraction = before && massWeight > 0 ? Math.min(0.5, size / before) : 0.5
    const hasStalled = before !== undefined && size >= before / 2 && exact
    const allowed = (hasStalled ? roundOffTolerance : tolerance) * (norm(displacement) + scale)
    const error = scaledResidual((size * contraction) / (1 - contraction), allowed)
    const imbalance = exact
      ? 0
      : scaledResidual(norm(freePart(problem, residual)), 1e-6 * norm(internalForce(body, from)))
    const scaled = undefinedAt ? Number.NaN : Math.max(error, Math.min(imbalance, 1 / tolerance), whole ? 0 : 2)
    return {
      state: { displacement, linearisation, lastCorrection: scaled > 1 ? size : undefined },
      residual: scaled,
      blame: {
        field: undefinedAt ? copyOf(undefinedAt) : correction,
        places: body.points,
        dimension: body.dimension,
        advice: exact || massWeight > 0 ? advice : bucklingAdvice,
      },
    }
  })
