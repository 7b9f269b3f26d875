/** The pieces of a QR factorisation that grows by columns. */
import { copyOf } from "../runtime/arena.ts"
import type { Ranks } from "../runtime/ranks.ts"
import { combineInto, dot, norm } from "./vector.ts"

/**
 * One step of modified Gram-Schmidt: the unit part of `vector` outside an orthonormal `basis`, and the column of R,
 * whose last entry is that part's length.
 */
export const orthonormalise = (
  vector: Float64Array,
  basis: readonly Float64Array[],
  ranks?: Ranks,
): { unit: Float64Array; coefficients: number[] } => {
  const unit = copyOf(vector)
  const coefficients = basis.map((member) => {
    const coefficient = dot(unit, member, ranks)
    combineInto(unit, 1, unit, -coefficient, member)
    return coefficient
  })
  const length = norm(unit, ranks)
  if (length > 0) combineInto(unit, 1 / length, unit, 0, unit)
  return { unit, coefficients: [...coefficients, length] }
}

/** Solves R x = b for an upper triangle given by columns. */
export const backSubstitute = (columns: readonly (readonly number[])[], b: readonly number[]): number[] => {
  const x = b.slice(0, columns.length)
  for (let k = columns.length - 1; k >= 0; k--) {
    x[k] /= columns[k][k]
    for (let i = 0; i < k; i++) x[i] -= columns[k][i] * x[k]
  }
  return x
}
