/** Dense systems of a few unknowns, by rows. */
import { inner, times, unit, type Vector } from "./small.ts"

/** Gauss-Jordan elimination with partial pivoting. A singular matrix gives numbers that are not finite. */
export const solveDense = (matrix: readonly Vector[], b: Vector): number[] => {
  const rows = matrix.map((row, i) => [...row, b[i]])
  for (let k = 0; k < rows.length; k++) {
    for (let i = k + 1; i < rows.length; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]]
    }
    for (let i = 0; i < rows.length; i++) {
      const factor = i === k ? 0 : rows[i][k] / rows[k][k]
      for (let j = k; j <= rows.length; j++) rows[i][j] -= factor * rows[k][j]
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i])
}

/**
 * The row that takes the largest part in a vector that the matrix all but annuls, if there is one: by inverse
 * iteration. `least` is the share of the largest entry that counts as nothing.
 */
export const singularRow = (matrix: readonly Vector[], least: number): number | undefined => {
  if (matrix.length === 0) return undefined
  const largest = Math.max(...matrix.flat().map(Math.abs))
  if (largest === 0) return 0
  const shifted = matrix.map((row, i) => times(1 / largest, row).map((x, j) => (i === j ? x + least / 10 : x)))
  let vector = matrix.map((_, i) => 1 / Math.sqrt(i + 1))
  for (let pass = 0; pass < 3; pass++) vector = unit(solveDense(shifted, vector))
  if (Math.hypot(...matrix.map((row) => inner(row, vector))) > least * largest) return undefined
  const sizes = vector.map(Math.abs)
  return sizes.indexOf(Math.max(...sizes))
}
