import { test } from "uvu"
import * as assert from "uvu/assert"
import { convergenceOf, refinementRatios } from "../../src/verification/convergence.ts"
import { allNear } from "../support/assertions.ts"

test("a power law gives back its order and limit, at uneven ratios, from counts or sizes", () => {
  const sizes = [0.3, 0.1, 0.07]
  const values = sizes.map((size) => 5 - 2 * size ** 1.7)
  for (const levels of [sizes, sizes.map((size) => 21 / size)]) {
    const { order, extrapolated, gci } = convergenceOf(values, refinementRatios(levels))
    allNear([order, extrapolated, gci], [1.7, 5, (1.25 * (5 - values[2])) / values[2]], 1e-9)
  }
})

test("values that oscillate, run away or stand still get no order", () => {
  const statuses = [
    [1, 2, 1.5],
    [1, 2, 4],
    [1, 2, 3],
    [1, 1, 2],
    [3, 3, 3],
    [0, 0, 0],
  ].map((values) => convergenceOf(values, [2, 2]).status)
  assert.equal(statuses, ["oscillating", "diverging", "diverging", "diverging", "unchanged", "unchanged"])
  assert.equal(
    [
      [1, 3, 2],
      [1, 1, 2],
      [0, 1, 2],
      [1, 2],
    ].map(refinementRatios),
    new Array(4).fill(undefined),
  )
})

test.run()
