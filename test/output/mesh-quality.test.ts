import { test } from "uvu"
import * as assert from "uvu/assert"
import { Coupling, Mesh, Output, Pipeline } from "../../src/index.ts"
import { qualityOf } from "../../src/mesh/quality.ts"
import { cavityFlow } from "../support/cases.ts"
import { compute, evaluated } from "../support/run.ts"

const { sin, PI } = Math
const bulge = ([x, y], time) => [0.1, 0.05].map((size) => size * time * sin(PI * x) * sin(PI * y))

test("the history of a moving mesh has the quality of the moved mesh, and can be reduced over windows", async () => {
  const run = Pipeline.march(Coupling.movingMesh({ flow: cavityFlow(), displacement: bulge }), {
    timeStep: 0.1,
    endTime: 1,
  })
  const { maxNonOrthogonality, maxSkewness, smallestCell } = Output.meshQuality(run)
  const { results } = await compute({
    early: Output.window(maxNonOrthogonality, { to: 0.5 }),
    late: Output.window(maxNonOrthogonality, { last: 0.5 }),
    maxSkewness,
    size: Output.window(smallestCell),
  })

  const { topology, points } = await evaluated(Mesh.rectangle({ size: [1, 1], cells: [8, 8] }))
  const at = (time) =>
    qualityOf({ topology, points: points.map((x, i) => x + bulge(points.subarray(i - (i % 2)), time)[i % 2]) })
  const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-6 * expected, `${actual}, ${expected}`)
  near(results["early.max"], at(0.5).maxNonOrthogonality)
  near(results["late.max"], at(1).maxNonOrthogonality)
  near(results.maxSkewness, at(1).maxSkewness)
  near(results["size.max"], 1 / 64)
  assert.ok(results["size.min"] < 0.8 / 64)
})

test.run()
