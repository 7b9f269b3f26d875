/**
 * The lowest eigenpairs of K x = λ M x, by Lanczos on (K + σ M)⁻¹ M in the inner product of M (Ericsson and Ruhe 1980).
 * One run sees one vector of a repeated eigenvalue, so runs start afresh, orthogonal to all that has been found, until
 * one finds nothing lower.
 */
import { doubles, scoped } from "../../runtime/arena.ts"
import { WakelineError } from "../../runtime/errors.ts"
import { type Factor, factorise, NotPositiveDefinite, solve } from "../cholesky/cholesky.ts"
import { randomNumbers } from "../random.ts"
import { entryAt, type Matrix, multiply } from "../sparse.ts"
import { combine, combineInto, dot } from "../vector.ts"
import { type Tridiagonal, tridiagonalEigenpairs } from "./tridiagonal.ts"

export interface Eigenproblem {
  /** Symmetric. It may be singular, as for a free body, or have a few negative eigenvalues. */
  readonly stiffness: Matrix
  /** Positive semi-definite: a diagonal, or a matrix with no entry outside the stiffness's pattern. */
  readonly mass: Matrix | Float64Array
  /** Unknowns that are held at zero, and have no off-diagonal entries. They get no modes of their own. */
  readonly isFixed?: (row: number) => boolean
}

export interface Eigenpairs {
  /** Ascending. A zero eigenvalue comes out as round-off, of either sign. */
  readonly values: number[]
  /** With xᵀ M x = 1, and the largest entry positive. */
  readonly vectors: Float64Array[]
}

/** A vector and its product with M. */
interface Weighted {
  readonly x: Float64Array
  readonly weighted: Float64Array
}

/** `inverse` is 1 / (λ + σ). */
type Mode = Weighted & { readonly inverse: number }

interface Pencil {
  readonly factor: Factor
  weigh(x: Float64Array): Float64Array
}

const tolerance = 1e-10
/** Beside a run's largest value, one this much smaller has lost digits, and is left to the next run. */
const widestRange = 1e-5
const mostIdleRuns = 10

const shiftedBy = (shift: number, { stiffness, mass }: Eigenproblem): Matrix => {
  const { pattern } = stiffness
  const diagonal = combine([1, shift], [stiffness.diagonal, "pattern" in mass ? mass.diagonal : mass])
  if (!("pattern" in mass)) return { ...stiffness, diagonal }
  if (mass.pattern.items === pattern.items)
    return { pattern, diagonal, offDiagonal: combine([1, shift], [stiffness.offDiagonal, mass.offDiagonal]) }
  const [offDiagonal, { start, items }] = [combine([1], [stiffness.offDiagonal]), mass.pattern]
  for (let row = 0; row < diagonal.length; row++) {
    for (let at = start[row]; at < start[row + 1]; at++)
      offDiagonal[entryAt(pattern, row, items[at])] += shift * mass.offDiagonal[at]
  }
  return { pattern, diagonal, offDiagonal }
}

/** The least shift that is clear of round-off in K and makes the matrix definite. */
const shiftedFactor = (problem: Eigenproblem, scale: number): { shift: number; factor: Factor } => {
  for (let shift = 1e-12 * scale; ; shift *= 30) {
    try {
      return scoped(() => ({ shift, factor: factorise(shiftedBy(shift, problem)) }))
    } catch (thrown) {
      if (!(thrown instanceof NotPositiveDefinite && shift < 100 * scale)) throw thrown
    }
  }
}

/** Makes `x` orthogonal to `basis` and of length 1, in place. `length` is what was left of it. */
const orthonormalised = (
  pencil: Pencil,
  x: Float64Array,
  basis: readonly Weighted[],
): Weighted & { length: number } => {
  for (let pass = 0; pass < 2; pass++)
    for (const member of basis) combineInto(x, 1, x, -dot(x, member.weighted), member.x)
  const weighted = pencil.weigh(x)
  const length = Math.sqrt(Math.max(0, dot(x, weighted)))
  if (length > 0) for (const vector of [x, weighted]) combineInto(vector, 1 / length, vector, 0, vector)
  return { x, weighted, length }
}

/** How many of a run's leading values rank among the `count` largest, and how many of those have converged. */
const progressOf = (matrix: Tridiagonal, found: readonly Mode[], count: number) => {
  const { diagonal, beside } = matrix
  const pairs = tridiagonalEigenpairs(matrix, diagonal.length - 1)
  const leftOver = beside[beside.length - 1]
  const ranks = ({ value }: (typeof pairs)[0], k: number): boolean =>
    k + found.filter(({ inverse }) => inverse > value * (1 - 1e-9)).length < count &&
    value > widestRange * pairs[0].value
  const wanted = pairs.filter(ranks).length
  const isOpen = ({ value, vector }: (typeof pairs)[0]): boolean =>
    !(Math.abs(leftOver * vector[0]) <= (wanted > 0 ? tolerance : Math.sqrt(tolerance)) * value)
  const open = pairs.findIndex(isOpen)
  const converged = open < 0 ? pairs.length : open
  return { wanted, converged: Math.min(wanted, converged), settled: converged >= Math.max(1, wanted) }
}

/** One run, orthogonal to `found`. If it had to stop early, `restart` holds what it was converging to. */
const run = (pencil: Pencil, start: Weighted, found: readonly Mode[], count: number) => {
  const [basis, matrix] = [[] as Weighted[], { diagonal: [] as number[], beside: [] as number[] }]
  let next = orthonormalised(pencil, solve(pencil.factor, start.weighted), found)
  let progress: ReturnType<typeof progressOf>
  do {
    basis.push(next)
    const image = solve(pencil.factor, next.weighted)
    matrix.diagonal.push(dot(image, next.weighted))
    next = orthonormalised(pencil, image, [...found, ...basis])
    matrix.beside.push(next.length)
    progress = progressOf(matrix, found, count)
  } while (!progress.settled && basis.length < 3 * count + 150)

  const pairs = tridiagonalEigenpairs(matrix)
  const members = basis.map(({ weighted }) => weighted)
  /** One more solve clears a Ritz vector of what M does not see. */
  const purified = (vector: Float64Array): Float64Array =>
    scoped(() => solve(pencil.factor, combine([...vector], members)))
  const modes: Mode[] = []
  for (const { value, vector } of pairs.slice(0, progress.converged))
    modes.push({ ...orthonormalised(pencil, purified(vector), [...found, ...modes]), inverse: value })
  return { modes, restart: progress.settled ? undefined : purified(pairs[progress.converged].vector) }
}

const upright = (x: Float64Array): Float64Array => {
  const largest = x.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))
  return combineInto(x, Math.sign(largest), x, 0, x)
}

/**
 * Fewer than `count` if the mass has a lower rank. Throws `NotPositiveDefinite` for a motion that has neither
 * stiffness nor mass.
 */
export const lowestEigenpairs = (problem: Eigenproblem, count: number): Eigenpairs =>
  scoped(() => {
    const { stiffness, mass, isFixed = () => false } = problem
    const traceOf = (diagonal: Float64Array): number =>
      diagonal.reduce((sum, value, row) => (isFixed(row) ? sum : sum + Math.abs(value)), 0)
    const totalMass = traceOf("pattern" in mass ? mass.diagonal : mass)
    if (totalMass === 0 || count === 0) return { values: [], vectors: [] }
    const { shift, factor } = shiftedFactor(problem, traceOf(stiffness.diagonal) / totalMass || 1)
    const filled = (valueAt: (row: number) => number): Float64Array => {
      const x = doubles(stiffness.diagonal.length)
      for (let row = 0; row < x.length; row++) x[row] = valueAt(row)
      return x
    }
    const weigh = (x: Float64Array) => ("pattern" in mass ? multiply(mass, x) : filled((row) => mass[row] * x[row]))
    const [pencil, random, found] = [{ factor, weigh }, randomNumbers(), [] as Mode[]]

    for (let restart: Float64Array | undefined, idle = 0; ; ) {
      const guess = restart ?? filled((row) => (isFixed(row) ? 0 : random() - 0.5))
      const start = orthonormalised(pencil, guess, found)
      if (!restart && start.length <= 1e-7 * Math.sqrt(totalMass / guess.length)) break
      const result = scoped(() => run(pencil, start, found, count))
      if (result.modes.length === 0 && !result.restart) break
      found.push(...result.modes)
      restart = result.restart
      idle = result.modes.length > 0 ? 0 : idle + 1
      if (idle === mostIdleRuns) {
        throw new WakelineError("NotConverged", `Only ${found.length} of ${count} modes converged.`, {
          advice: "check the stiffness and the mass for values that are far out of scale",
        })
      }
    }
    const lowest = found.sort((a, b) => b.inverse - a.inverse).slice(0, count)
    return { values: lowest.map(({ inverse }) => 1 / inverse - shift), vectors: lowest.map(({ x }) => upright(x)) }
  })
