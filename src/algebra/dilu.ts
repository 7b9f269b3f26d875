import { doubles } from "../runtime/arena.ts"
import { kernels } from "../runtime/kernels.ts"
import type { Preconditioner } from "./krylov/method.ts"
import { type Matrix, widthOf } from "./sparse.ts"

/** Block-wise diagonal incomplete LU, for diagonally dominant matrices. Valid until the caller's scope ends. */
export const dilu = (matrix: Matrix): Preconditioner => {
  const { blocks } = matrix.pattern.layout
  const width = widthOf(matrix)
  const inverse = doubles(matrix.diagonal.length)
  kernels.diluFactor[width](blocks, inverse, matrix)
  return (out, residual) => kernels.diluSolve[width](blocks, out, matrix, inverse, residual)
}
