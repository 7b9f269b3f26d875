/** Vectors and matrices of up to three rows, for set-up code. Matrices are flat, by rows. */

export const inner = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

export const minus = (a: readonly number[], b: ArrayLike<number>): number[] => a.map((value, i) => value - b[i])

export const cross = (a: readonly number[], b: readonly number[]): number[] =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])

export const invert = (m: readonly number[]): { inverse: number[]; determinant: number } => {
  const size = Math.sqrt(m.length)
  const column = (j: number): number[] => [m[j % 3], m[3 + (j % 3)], m[6 + (j % 3)]]
  const adjugate =
    size === 1
      ? [1]
      : size === 2
        ? [m[3], -m[1], -m[2], m[0]]
        : [0, 1, 2].flatMap((i) => cross(column(i + 1), column(i + 2)))
  let determinant = 0
  for (let k = 0; k < size; k++) determinant += m[k] * adjugate[k * size]
  return { inverse: adjugate.map((value) => value / determinant), determinant }
}

export type Vector = readonly number[]

export const unit = (vector: Vector): number[] => vector.map((x) => x / Math.hypot(...vector))

/** The part of a vector that is at right angles to a unit vector. */
export const without = (vector: Vector, direction: Vector): number[] =>
  vector.map((x, k) => x - inner(vector, direction) * direction[k])
