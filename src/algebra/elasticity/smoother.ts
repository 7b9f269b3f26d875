/** Chebyshev smoothing of the fourth kind (Lottes 2023) on the inverses of the nodes' own blocks. */
import { doubles, resident, scoped, singles, zeros } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Lists, listCount, range } from "../../runtime/lists.ts"
import { NotPositiveDefinite } from "../cholesky/cholesky.ts"
import { tridiagonalEigenpairs } from "../eigen/tridiagonal.ts"
import { randomNumbers } from "../random.ts"
import { combineInto, dot } from "../vector.ts"
import { addBlockProduct, type Blocks, type NodalMatrix } from "./blocks.ts"

/** A copy of the matrix in single precision, which is a third of the memory to read. */
interface Rounded {
  readonly graph: Lists
  readonly values: Float32Array
}

export interface Smoother extends Rounded {
  /** D⁻¹ */
  readonly inverses: Blocks
  /** Above the eigenvalues of D⁻¹ A. */
  readonly bound: number
}

const degree = 3
const lanczosSteps = 10

const tasksOf = (graph: Lists): Int32Array => evenBlocks(listCount(graph), 512)

/** out = b − A x */
export const residualInto = (
  out: Float64Array,
  { graph, values }: Rounded,
  b: Float64Array,
  x: Float64Array,
): Float64Array => {
  kernels.roundedResidual(tasksOf(graph), out, graph, values, b, x)
  return out
}

const inversesOf = ({ matrix: { pattern, diagonal, offDiagonal } }: NodalMatrix): Blocks => {
  const [nodes, values] = [diagonal.length / 3, doubles(3 * diagonal.length)]
  for (let row = 0; row < diagonal.length; row += 3) {
    const [a, b, c] = [diagonal[row], diagonal[row + 1], diagonal[row + 2]]
    const [first, second] = [pattern.upperStart[row], pattern.upperStart[row + 1]]
    const [ab, ac, bc] = [offDiagonal[first], offDiagonal[first + 1], offDiagonal[second]]
    const [xy, xz, yz] = [ac * bc - ab * c, ab * bc - ac * b, ab * ac - a * bc]
    const adjugate = [b * c - bc * bc, xy, xz, xy, a * c - ac * ac, yz, xz, yz, a * b - ab * ab]
    const determinant = a * adjugate[0] + ab * xy + ac * xz
    if (!(a > 0 && adjugate[8] > 0 && determinant > 0)) throw new NotPositiveDefinite(row)
    for (let k = 0; k < 9; k++) values[3 * row + k] = adjugate[k] / determinant
  }
  return resident({ start: range(nodes + 1), items: range(nodes), values })
}

/** By Lanczos in the inner product of D⁻¹, which approaches it from below. */
const largestEigenvalue = (matrix: Rounded, inverses: Blocks): number =>
  scoped(() => {
    const [size, random] = [3 * listCount(inverses), randomNumbers()]
    const [scaled, lanczos] = [doubles(size), { diagonal: [] as number[], beside: [] as number[] }]
    let [before, current] = [zeros(size), doubles(size)]
    for (let row = 0; row < size; row++)
      current[row] = (random() - 0.5) / Math.sqrt(inverses.values[3 * row + (row % 3)])
    for (let step = 0; step < lanczosSteps; step++) {
      const length = Math.sqrt(dot(current, addBlockProduct(scaled.fill(0), inverses, current)))
      if (!(length > 1e-6)) break
      if (step > 0) lanczos.beside.push(length)
      for (const vector of [current, scaled]) combineInto(vector, 1 / length, vector, 0, vector)
      const negated = residualInto(before, matrix, combineInto(before, length, before, 0, before), scaled)
      lanczos.diagonal.push(-dot(negated, scaled))
      before = current
      current = combineInto(negated, -1, negated, -lanczos.diagonal[step], before)
    }
    return tridiagonalEigenpairs(lanczos)[0].value
  })

export const smootherOf = (nodal: NodalMatrix): Smoother => {
  const { graph, matrix } = nodal
  const [inverses, values] = [inversesOf(nodal), singles(9 * graph.items.length)]
  kernels.roundBlocks(tasksOf(graph), values, graph, matrix)
  return { graph, values, inverses, bound: 1.1 * largestEigenvalue({ graph, values }, inverses) }
}

/** Improves `x` in place; if `fromZero`, it need not have been written. */
export const smooth = (x: Float64Array, smoother: Smoother, b: Float64Array, fromZero: boolean): void =>
  scoped(() => {
    const [step, work] = [zeros(x.length), doubles(x.length)]
    if (fromZero) x.fill(0)
    // d ← (2k − 3) / (2k + 1) d + (8k − 4) / ((2k + 1) λ) D⁻¹ r. `step` is d over the second factor.
    for (let k = 1, before = 0; k <= degree; k++) {
      const weight = (8 * k - 4) / ((2 * k + 1) * smoother.bound)
      if (k > 1) combineInto(step, (((2 * k - 3) / (2 * k + 1)) * before) / weight, step, 0, step)
      addBlockProduct(step, smoother.inverses, k === 1 && fromZero ? b : residualInto(work, smoother, b, x))
      combineInto(x, 1, x, weight, step)
      before = weight
    }
  })
