import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { NotPositiveDefinite } from "../../src/algebra/cholesky/cholesky.ts"
import { lowestEigenpairs } from "../../src/algebra/eigen/lanczos.ts"
import { multiply } from "../../src/algebra/sparse.ts"
import { combine, dot, norm } from "../../src/algebra/vector.ts"
import { resident } from "../../src/runtime/arena.ts"
import { allNear, atMost, near } from "../support/assertions.ts"
import { gridLinks, matrixFrom, springs } from "../support/matrices.ts"
import { inArena } from "../support/run.ts"

const lumped = (size, massAt) => resident(new Float64Array(size).map((_, row) => massAt(row)))

const assertModes = (problem, exact, count = exact.length) => {
  const { stiffness, mass } = problem
  const { values, vectors } = lowestEigenpairs(problem, count)
  const scale = Math.max(...exact.map(Math.abs))
  allNear(values, exact, 1e-9 * scale)
  vectors.forEach((x, k) => {
    const weighted = mass.pattern ? multiply(mass, x) : resident(x.map((value, row) => value * mass[row]))
    atMost(
      norm(combine([1, -values[k]], [multiply(stiffness, x), weighted])),
      1e-7 * scale * norm(weighted),
      "residual",
    )
    for (const [j, other] of vectors.entries()) near(dot(other, weighted), Number(j === k), 1e-9)
  })
}

/** Of unit masses and springs in a row with free ends. */
const chainValues = (n) => Array.from({ length: n }, (_, k) => 4 * Math.sin((Math.PI * k) / (2 * n)) ** 2)
const lowest = (values, count) => values.sort((a, b) => a - b).slice(0, count)

test(
  "a free cube has its zero mode, and every copy of its threefold and sixfold eigenvalues",
  inArena(() => {
    const line = chainValues(10)
    const exact = line.flatMap((a) => line.flatMap((b) => line.map((c) => (2e11 * (a + b + c)) / 7800)))
    const stiffness = matrixFrom(1000, springs(gridLinks([10, 10, 10]), 2e11))
    assertModes({ stiffness, mass: lumped(1000, () => 7800) }, lowest(exact, 20))
  }),
)

test("any number of equal free bodies repeat each eigenvalue, up to the whole spectrum", () => {
  const from = (min, max) => fc.integer({ min, max })
  fc.assert(
    fc.property(from(1, 8), from(2, 30), from(1, 30), (bodies, n, extra) =>
      inArena(() => {
        const links = gridLinks([n, bodies]).filter(([a, b]) => b === a + 1)
        const problem = { stiffness: matrixFrom(n * bodies, springs(links)), mass: lumped(n * bodies, () => 1) }
        const exact = chainValues(n).flatMap((value) => Array(bodies).fill(value))
        assertModes(problem, lowest(exact, bodies + extra), bodies + extra)
      })(),
    ),
    { numRuns: 40 },
  )
})

test(
  "a consistent mass and fixed ends give the exact modes of linear elements, and no others",
  inArena(() => {
    for (const [n, count] of [
      [400, 8],
      [6, 9],
    ]) {
      const isFixed = (row) => row === 0 || row === n
      const kept = (entries) =>
        matrixFrom(
          n + 1,
          entries.filter(([i, j]) => i === j || !(isFixed(i) || isFixed(j))),
        )
      const entries = springs(gridLinks([n + 1]))
      const mass = kept(entries.map(([i, j]) => [i, j, i === j ? 1 / 3 : 1 / 6]))
      const cosines = Array.from({ length: Math.min(count, n - 1) }, (_, k) => Math.cos((Math.PI * (k + 1)) / n))
      assertModes(
        { stiffness: kept(entries), mass, isFixed },
        cosines.map((c) => (6 * (1 - c)) / (2 + c)),
        count,
      )
    }
  }),
)

test(
  "massless points act as springs in series, and a motion with neither mass nor stiffness is named",
  inArena(() => {
    const entries = springs(gridLinks([3 * 39 + 1]))
    const problem = (size) => ({
      stiffness: matrixFrom(size, entries),
      mass: lumped(size, (row) => Number(row % 3 === 0)),
    })
    const exact = chainValues(40).map((value) => value / 3)
    assertModes(problem(118), exact.slice(0, 12))
    assertModes(problem(118), exact, 60)
    assert.throws(
      () => lowestEigenpairs(problem(119), 3),
      (error) => error instanceof NotPositiveDefinite && error.row === 118,
    )
  }),
)

test(
  "negative eigenvalues come first, and close ones are told apart",
  inArena(() => {
    for (const ground of [-0.01, 1]) {
      const entries = [...springs(gridLinks([200])), ...Array.from({ length: 200 }, (_, row) => [row, row, ground])]
      const exact = chainValues(200).map((value) => value + ground)
      assertModes({ stiffness: matrixFrom(200, entries), mass: lumped(200, () => 1) }, exact.slice(0, 10))
    }
  }),
)

test.run()
