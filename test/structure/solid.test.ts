import { test } from "uvu"
import * as assert from "uvu/assert"
import { Material, Mesh, Output, Pipeline, Structure } from "../../src/index.ts"
import { allNear, atLeast, near, nearRelative, observedOrder, rejectsTagged } from "../support/assertions.ts"
import { beamArrays } from "../support/meshes.ts"
import { compute, evaluated } from "../support/run.ts"

const [length, height] = [1, 0.02]
const bending = (1e7 * height ** 3) / 12

const cantilever = ({ triangles = false, poisson = 0.3, clamp = Structure.fixed(), ...options } = {}) =>
  Structure.solid(Mesh.fromCells(beamArrays(length, height, 40, 2, triangles)), {
    material: Material.stVenantKirchhoff({ density: 100, young: 1e7, poisson }),
    plane: "stress",
    boundaries: { clamp, rest: Structure.free() },
    ...options,
  })

const tip = (run) => Output.displacement(run, [length, height / 2])

test("a cantilever under its weight follows beam theory, on quadrilaterals and triangles", async () => {
  for (const triangles of [false, true]) {
    const run = Pipeline.steady(cantilever({ triangles }), { gravity: [0, -0.01] })
    const { results } = await compute(tip(run))
    const { points, displacement } = await evaluated(Output.structureFields(run))
    const node = points.findIndex((x, i) => i % 2 === 0 && x === length && points[i + 1] === height / 2)
    allNear([displacement[node], displacement[node + 1], 0], [results.x, results.y, results.z], 1e-12)
    nearRelative(results.y, (-100 * height * 0.01) / (8 * bending), 0.005)
  }
})

test("a heavy cantilever follows the elastica, in one load step or several", async () => {
  // θ″ = −w (1 − s) cos θ / EI, shot from the free end by bisection on its angle.
  const elastica = (tipAngle) => {
    let [angle, curvature, drop] = [tipAngle, 0, 0]
    for (let i = 0, ds = 1e-4; i < 1e4; i++) {
      curvature += ds * 6 * (i + 0.5) * ds * Math.cos(angle)
      angle -= ds * curvature
      drop += ds * Math.sin(angle)
    }
    return { angle, drop }
  }
  let tipAngle = 0
  for (let step = 0.8; step > 1e-9; step /= 2) if (elastica(tipAngle + step).angle < 0) tipAngle += step
  for (const loadSteps of [1, 4]) {
    const run = Pipeline.steady(cantilever(), { gravity: [0, (-6 * bending) / (100 * height)], loadSteps })
    nearRelative((await compute({ y: tip(run).y })).results.y, -elastica(tipAngle).drop, 0.005)
  }
})

test("a cantilever swings at its first natural frequency", async () => {
  const run = Pipeline.march(cantilever(), { gravity: [0, -0.01], timeStep: 0.01, endTime: 10 })
  const { results } = await compute({ y: Output.periodic(tip(run).y) })
  nearRelative(results["y.frequency"], (1.8751 ** 2 / (2 * Math.PI)) * Math.sqrt(bending / (100 * height)), 0.005)
})

test("generalised-α is second order, and exact in free fall", async () => {
  const block = (clamp, spectralRadius) =>
    Structure.solid(Mesh.fromCells(beamArrays(1, 1, 1, 1)), {
      material: Material.stVenantKirchhoff({ density: 1, young: 1, poisson: 0 }),
      plane: "strain",
      boundaries: { clamp, rest: Structure.free() },
      spectralRadius,
    })
  const endOf = async (solid, timeStep) =>
    (
      await compute({
        y: Output.displacement(Pipeline.march(solid, { gravity: [0, -0.05], timeStep, endTime: 2 }), [1, 1]).y,
      })
    ).results.y
  for (const spectralRadius of [0.3, 1]) {
    const held = block(Structure.fixed(), spectralRadius)
    atLeast(observedOrder([await endOf(held, 0.02), await endOf(held, 0.01), await endOf(held, 0.005)]), 1.9, "order")
    near(await endOf(block(Structure.free(), spectralRadius), 0.3), -0.1, 1e-12)
  }
})

test("a probe outside is refused", async () => {
  await rejectsTagged(
    compute({ y: Output.displacement(Pipeline.steady(cantilever()), [2, 0]).y }),
    "InvalidInput",
    /probe at \(2, 0\)/,
  )
})

test("a solid that is crushed fails with a place, and never passes", async () => {
  const run = Pipeline.steady(cantilever(), { gravity: [-1e6, 0], retries: 1 })
  const error = await compute({ y: tip(run).y }).catch((thrown) => thrown)
  assert.match(error._tag, /InvertedCell|NotConverged|Diverged/)
  assert.match(error.message, /near \(.*\nTry: /)
})

test.run()
