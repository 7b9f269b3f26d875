/** The eigenproblem of a small symmetric tridiagonal matrix, by QR steps with Wilkinson's shift. */

export interface Tridiagonal {
  readonly diagonal: readonly number[]
  /** Entry `i` joins rows `i` and `i + 1`. */
  readonly beside: readonly number[]
}

/** The eigenvalues, largest first, each with its unit eigenvector's components from row `firstRow` on. */
export const tridiagonalEigenpairs = (matrix: Tridiagonal, firstRow = 0): { value: number; vector: Float64Array }[] => {
  const [diagonal, beside] = [Float64Array.from(matrix.diagonal), Float64Array.from(matrix.beside)]
  const size = diagonal.length
  const vectors = matrix.diagonal.map((_, k) =>
    new Float64Array(size - firstRow).map((_, i) => Number(firstRow + i === k)),
  )
  const isSplit = (i: number): boolean =>
    !(Math.abs(beside[i]) > Number.EPSILON * (Math.abs(diagonal[i]) + Math.abs(diagonal[i + 1])))

  /** Chases the bulge of one implicit shift from row `first` down to row `last`. */
  const step = (first: number, last: number): void => {
    const half = (diagonal[last - 1] - diagonal[last]) / 2
    const reach = half + (half < 0 ? -1 : 1) * Math.hypot(half, beside[last - 1])
    let kept = diagonal[first] - diagonal[last] + beside[last - 1] * (beside[last - 1] / reach)
    let bulge = beside[first]
    for (let i = first; i < last; i++) {
      const length = Math.hypot(kept, bulge)
      const [cosine, sine] = length > 0 ? [kept / length, bulge / length] : [1, 0]
      if (i > first) beside[i - 1] = length
      const mixed = sine * (diagonal[i + 1] - diagonal[i]) + 2 * cosine * beside[i]
      diagonal[i] += sine * mixed
      diagonal[i + 1] -= sine * mixed
      beside[i] = cosine * mixed - beside[i]
      kept = beside[i]
      if (i + 1 < last) {
        bulge = sine * beside[i + 1]
        beside[i + 1] *= cosine
      }
      const [upper, lower] = [vectors[i], vectors[i + 1]]
      for (let k = 0; k < upper.length; k++) {
        const old = upper[k]
        upper[k] = cosine * old + sine * lower[k]
        lower[k] = cosine * lower[k] - sine * old
      }
    }
  }

  for (let last = size - 1; last > 0; ) {
    let first = last
    while (first > 0 && !isSplit(first - 1)) first--
    if (first === last) last--
    else step(first, last)
  }
  return vectors.map((vector, k) => ({ value: diagonal[k], vector })).sort((a, b) => b.value - a.value)
}
