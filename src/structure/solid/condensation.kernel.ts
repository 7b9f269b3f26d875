/** Gaussian elimination in each element's own symmetric matrix, from the last unknown backwards. */
import { Doubles } from "../../runtime/arrays.kernel"

/** Leaves the Schur complement K_aa − K_am K_mm⁻¹ K_ma in the first `kept` rows and columns. */
export function condenseMatrices(from: i32, to: i32, matrices: Doubles, width: i32, kept: i32): void {
  for (let start = from * width * width; start < to * width * width; start += width * width) {
    for (let k = width - 1; k >= kept; k--) {
      const pivot = start + k * width
      for (let row = 0; row < k; row++) {
        const share = matrices[pivot + row] / matrices[pivot + k]
        for (let column = 0; column < k; column++)
          matrices[start + row * width + column] -= share * matrices[pivot + column]
      }
    }
  }
}

/** x = K⁻¹ x, for matrices that have been condensed to nothing. */
export function solveCondensed(from: i32, to: i32, x: Doubles, matrices: Doubles, width: i32): void {
  for (let first = from * width; first < to * width; first += width) {
    for (let k = width - 1; k > 0; k--) {
      const pivot = (first + k) * width
      for (let row = 0; row < k; row++) x[first + row] -= (matrices[pivot + row] / matrices[pivot + k]) * x[first + k]
    }
    for (let k = 0; k < width; k++) {
      const pivot = (first + k) * width
      for (let column = 0; column < k; column++) x[first + k] -= matrices[pivot + column] * x[first + column]
      x[first + k] /= matrices[pivot + k]
    }
  }
}
