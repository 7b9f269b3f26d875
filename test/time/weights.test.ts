import { test } from "uvu"
import { inner } from "../../src/algebra/small.ts"
import { backwardWeights, extrapolationWeights } from "../../src/time/weights.ts"
import { near } from "../support/assertions.ts"

const clock = { kind: "transient", index: 4, time: 1, dt: 0.1, previousDts: [0.3, 0.05, 0.2] }
const parabola = (t) => 2 - 3 * t + 5 * t * t

test("BDF2 differentiates a parabola exactly on uneven steps", () => {
  near(inner(backwardWeights(clock), [1, 0.9, 0.6].map(parabola)), 7, 1e-12)
})

test("three levels extrapolate a parabola exactly on uneven steps", () => {
  near(inner(extrapolationWeights(clock, 3), [0.9, 0.6, 0.55].map(parabola)), parabola(1), 1e-12)
})

test.run()
