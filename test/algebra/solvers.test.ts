import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { factorise, NotPositiveDefinite, solve } from "../../src/algebra/cholesky/cholesky.ts"
import { dilu } from "../../src/algebra/dilu.ts"
import { bicgstab } from "../../src/algebra/krylov/bicgstab.ts"
import { conjugateGradients } from "../../src/algebra/krylov/conjugate-gradients.ts"
import { gmres } from "../../src/algebra/krylov/gmres.ts"
import { byCholesky, byMultigrid, solveLagged } from "../../src/algebra/lagged.ts"
import { fromRows, toMatrix } from "../../src/algebra/rectangular.ts"
import { multiply } from "../../src/algebra/sparse.ts"
import { combine, norm } from "../../src/algebra/vector.ts"
import { resident } from "../../src/runtime/arena.ts"
import { allNear, atMost } from "../support/assertions.ts"
import { random } from "../support/meshes.ts"
import { inArena } from "../support/run.ts"

/** Diffusion, with one conductivity for each axis, and central convection along x, on a grid held at zero all round. */
const gridMatrix = (n, conductivities, convection = 0) => {
  const size = n ** conductivities.length
  return toMatrix(
    fromRows(size, size, (row, add) => {
      conductivities.forEach((k, axis) => {
        const [stride, drift] = [n ** axis, axis === 0 ? convection : 0]
        const at = Math.floor(row / stride) % n
        add(row, 2 * k)
        if (at > 0) add(row - stride, -k - drift)
        if (at < n - 1) add(row + stride, -k + drift)
      })
    }),
  )
}

const problemFor = (matrix) => {
  const exact = resident(matrix.diagonal.map(random(5)))
  return { exact, b: multiply(matrix, exact) }
}

const none = (out, residual) => out.set(residual)
const tight = { reduction: 1e-12, maxIterations: 2000 }

for (const [name, method, convection] of [
  ["conjugate gradients", conjugateGradients, 0],
  ["BiCGStab", bicgstab, 0.8],
  ["GMRES", gmres, 0.8],
]) {
  test(
    `${name} solves, faster with DILU, and says when it has not`,
    inArena(() => {
      const matrix = gridMatrix(70, [1, 1], convection)
      const { exact, b } = problemFor(matrix)
      const [plain, helped] = [none, dilu(matrix)].map((precondition) => method(matrix, b, precondition, tight))
      for (const { x, converged } of [plain, helped]) {
        assert.ok(converged)
        allNear(x, exact, 1e-7)
      }
      atMost(helped.iterations, plain.iterations / 2, "iterations with DILU")
      assert.not.ok(method(matrix, b, none, { ...tight, maxIterations: 3 }).converged)
      assert.not.ok(method(matrix, combine([Number.NaN], [b]), none, tight).converged)
      assert.is(norm(method(matrix, combine([0], [b]), none, tight).x), 0)
    }),
  )
}

test(
  "a matrix acts on three components a row, each with its own diagonal",
  inArena(() => {
    const scalar = gridMatrix(12, [1, 1], 0.5)
    const matrix = { ...scalar, diagonal: resident(Float64Array.from({ length: 3 * 144 }, (_, i) => 4 + (i % 3))) }
    const { exact, b } = problemFor(matrix)
    allNear([b[1]], [5 * exact[1] - 0.5 * exact[4] - exact[37]], 1e-14)
    allNear(bicgstab(matrix, b, dilu(matrix), tight).x, exact, 1e-9)
  }),
)

test(
  "multigrid needs few iterations at any size, in 2D and 3D and with anisotropy",
  inArena(() => {
    for (const [n, conductivities] of [
      [40, [1, 1]],
      [320, [1, 1]],
      [160, [1, 1000]],
      [16, [1, 1, 1]],
      [48, [1, 1, 1]],
    ]) {
      const matrix = gridMatrix(n, conductivities)
      const { exact, b } = problemFor(matrix)
      const { x, iterations } = conjugateGradients(matrix, b, byMultigrid.of(matrix), { ...tight, reduction: 1e-10 })
      allNear(x, exact, 1e-5)
      atMost(iterations, 25, `iterations for ${n}, ${conductivities}`)
    }
  }),
)

test("Cholesky solves on any graph, connected or not", () => {
  const links = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 600, size: "max" })
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 150 }), links, (size, pairs) =>
      inArena(() => {
        const fillRow = (row, add) => {
          add(row, 0.1)
          for (const ends of pairs.map((pair) => pair.map((end) => end % size)).filter((pair) => pair.includes(row))) {
            add(row, 1)
            add(ends[0] + ends[1] - row, -1)
          }
        }
        const matrix = toMatrix(fromRows(size, size, fillRow))
        const { exact, b } = problemFor(matrix)
        allNear(solve(factorise(matrix), b), exact, 1e-10)
      })(),
    ),
    { seed: 2 },
  )
})

test(
  "nested dissection keeps a grid's fill below George's bound of 7.75 n log₂ √n",
  inArena(() => {
    const matrix = gridMatrix(128, [1, 1])
    const factor = factorise(matrix)
    const { exact, b } = problemFor(matrix)
    allNear(solve(factor, b), exact, 1e-10)
    atMost(factor.values.length, 7.75 * 128 ** 2 * 7, "stored entries")
  }),
)

test(
  "Cholesky names the row at which a matrix is indefinite",
  inArena(() => {
    const matrix = gridMatrix(10, [1, 1])
    matrix.diagonal[37] = -1
    assert.throws(
      () => factorise(matrix),
      (error) => error instanceof NotPositiveDefinite && error.row === 37,
    )
  }),
)

test(
  "a lagged factor is kept while it serves, and renewed when it does not",
  inArena(() => {
    const [first, similar, different] = [1, 1.01, 500].map((k) => gridMatrix(30, [1, k]))
    const { lag } = solveLagged(first, problemFor(first).b, 1e-10, byCholesky, undefined)
    for (const [matrix, source] of [
      [similar, first],
      [different, different],
    ]) {
      const { exact, b } = problemFor(matrix)
      const solution = solveLagged(matrix, b, 1e-10, byCholesky, lag)
      allNear(solution.x, exact, 1e-8)
      assert.is(solution.lag.diagonal, source.diagonal)
    }
  }),
)

test.run()
