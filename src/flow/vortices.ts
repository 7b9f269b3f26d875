/** Measures of rotation. A velocity gradient starts at `at`, as the derivative along each axis in turn. */

/** ∇ × u, which in 2D has only its z component. */
export const vorticity = (gradient: Float64Array, at: number, dimension: number): number[] => {
  const curl = (i: number, j: number): number => gradient[at + i * dimension + j] - gradient[at + j * dimension + i]
  return dimension === 2 ? [0, 0, curl(0, 1)] : [curl(1, 2), curl(2, 0), curl(0, 1)]
}

/** The middle eigenvalue of S² + Ω², the symmetric part of (∇u)². It is negative in a vortex (Jeong and Hussain 1995). */
export const lambda2 = (gradient: Float64Array, at: number, dimension: number): number => {
  const entry = (i: number, j: number): number => {
    let sum = 0
    for (let k = 0; k < dimension && Math.max(i, j) < dimension; k++) {
      sum += gradient[at + i * dimension + k] * gradient[at + k * dimension + j]
      sum += gradient[at + j * dimension + k] * gradient[at + k * dimension + i]
    }
    return sum / 2
  }
  // The trigonometric roots of the deviator's characteristic cubic (Smith 1961).
  const mean = (entry(0, 0) + entry(1, 1) + entry(2, 2)) / 3
  const [xx, yy, zz] = [entry(0, 0) - mean, entry(1, 1) - mean, entry(2, 2) - mean]
  const [xy, yz, zx] = [entry(0, 1), entry(1, 2), entry(2, 0)]
  const radius = Math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + zx * zx)) / 6)
  const determinant = xx * yy * zz + 2 * xy * yz * zx - xx * yz * yz - yy * zx * zx - zz * xy * xy
  const cosine = Math.max(-1, Math.min(1, determinant / (2 * radius ** 3))) || 0
  return mean + 2 * radius * Math.cos((Math.acos(cosine) - 2 * Math.PI) / 3)
}
