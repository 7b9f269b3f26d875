import { test } from "uvu"
import { difference, norm } from "../../src/algebra/vector.ts"
import { aitken } from "../../src/coupling/accelerators/aitken.ts"
import { iqnIls } from "../../src/coupling/accelerators/iqn-ils.ts"
import { resident, zeros } from "../../src/runtime/arena.ts"
import { allNear, atMost } from "../support/assertions.ts"
import { inArena } from "../support/run.ts"

/** Iterates x ← target − gain (x − target), which diverges by itself wherever a gain is above 1. */
const solveStep = (accelerator, start, gains, target) => {
  let [state, x] = [accelerator.nextStep(start), zeros(gains.length)]
  for (let iterations = 1; ; iterations++) {
    const image = resident(x.map((value, i) => target[i] - gains[i] * (value - target[i])))
    const residual = difference(image, x)
    ;({ state, next: x } = accelerator.update(state, image, residual))
    if (norm(residual) < 1e-9 || iterations === 200) {
      allNear(x, target, 1e-8)
      return { state, iterations }
    }
  }
}

test(
  "Aitken is the secant method on one unknown, and converges on several",
  inArena(() => {
    atMost(solveStep(aitken({}), aitken({}).initial, [25], [3]).iterations, 3)
    atMost(solveStep(aitken({}), aitken({}).initial, [12, 5, 0.5], [1, 2, 3]).iterations, 60)
  }),
)

test(
  "IQN-ILS needs one iteration for each unknown, and then two with reuse",
  inArena(() => {
    const [accelerator, gains] = [iqnIls({ filter: 1e-8 }), [40, 12, 5, 2, 0.5]]
    const first = solveStep(accelerator, accelerator.initial, gains, [1, 2, 3, 4, 5])
    atMost(first.iterations, gains.length + 2)
    atMost(solveStep(accelerator, first.state, gains, [5, -1, 2, 0, 7]).iterations, 2)
  }),
)

test(
  "a repeated residual breaks neither",
  inArena(() => {
    for (const accelerator of [aitken({}), iqnIls({})]) {
      const nothing = zeros(3)
      const once = accelerator.update(accelerator.initial, nothing, nothing)
      allNear(accelerator.update(once.state, nothing, nothing).next, [0, 0, 0], 0)
    }
  }),
)

test.run()
