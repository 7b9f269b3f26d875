import { test } from "uvu"
import * as assert from "uvu/assert"
import { multiply } from "../../src/algebra/sparse.ts"
import { combine, norm } from "../../src/algebra/vector.ts"
import { quadraticSpace } from "../../src/discretisation/finite-element/space.ts"
import { Material, Mesh, Output, Pipeline, Structure } from "../../src/index.ts"
import { meshFromArrays } from "../../src/mesh/from-arrays.ts"
import { raiseOrder } from "../../src/mesh/second-order.ts"
import { resident } from "../../src/runtime/arena.ts"
import { listAt, listsOf } from "../../src/runtime/lists.ts"
import { stVenantKirchhoff } from "../../src/structure/materials/isotropic.ts"
import { bodyOf, internalForce, stiffness } from "../../src/structure/solid/body.ts"
import { allNear, atLeast, atMost, near, nearRelative, observedOrder, rejectsTagged } from "../support/assertions.ts"
import { beamArrays, jitter, random, squareArrays } from "../support/meshes.ts"
import { compute, evaluated, inArena } from "../support/run.ts"

const constants = { density: 2, young: 1000, poisson: 0.3 }

const freeBody = () => {
  const space = quadraticSpace(meshFromArrays(squareArrays(4, "mixed", jitter(4, 0.2))))
  const body = bodyOf(space, stVenantKirchhoff(constants), { dimension: 2, plane: "strain" }, new Set(), [0, 0])
  const { points } = space.mesh
  const field = (at) => resident(points.map((_, i) => at(points[i - (i % 2)], points[i - (i % 2) + 1])[i % 2]))
  return { body, points, field }
}

test(
  "a finite rigid rotation causes no force",
  inArena(() => {
    const { body, field } = freeBody()
    atMost(
      norm(
        internalForce(
          body,
          field((x, y) => [0.6 * x - 0.8 * y - x + 3, 0.8 * x + 0.6 * y - y]),
        ),
      ),
      1e-10,
    )
  }),
)

test(
  "a uniform stretch of distorted cells loads only the boundary, with the exact stress",
  inArena(() => {
    const { body, points, field } = freeBody()
    const force = internalForce(
      body,
      field((x) => [0.2 * x, 0]),
    )
    const isInterior = (i) => [0, 1].every((axis) => Math.abs(points[i - (i % 2) + axis] - 0.5) < 0.499)
    for (const value of force.filter((_, i) => isInterior(i))) near(value, 0, 1e-10)
    const pull = force.filter((_, i) => i % 2 === 0 && points[i] === 1).reduce((a, b) => a + b)
    nearRelative(pull, ((1000 * 0.7) / (1.3 * 0.4)) * 0.22 * 1.2, 1e-12)
  }),
)

test(
  "the tangent matches finite differences",
  inArena(() => {
    const { body, points, field } = freeBody()
    const [state, direction] = [field((x, y) => [0.3 * x * y, 0.2 * Math.sin(3 * x)]), resident(points.map(random(4)))]
    const forceAt = (step) => internalForce(body, combine([1, step], [state, direction]))
    allNear(multiply(stiffness(body, state), direction), combine([5e6, -5e6], [forceAt(1e-7), forceAt(-1e-7)]), 1e-4)
  }),
)

test("an eight-node quadrilateral keeps its curved edge when it is raised", () => {
  const { mesh } = raiseOrder(meshFromArrays(squareArrays(1)))
  const eight = [...listAt(mesh.topology.elements.nodes, 0)].slice(0, 8)
  const elements = { ...mesh.topology.elements, nodes: listsOf([eight]) }
  const bulging = { topology: { ...mesh.topology, elements }, points: mesh.points.with(2 * eight[6] + 1, 1.3) }
  near(
    quadraticSpace(bulging).quadrature.weights.reduce((a, b) => a + b),
    1 + (2 / 3) * 0.3,
    1e-14,
  )
})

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

test("an unheld static solid, a 3D mesh and a probe outside are refused", async () => {
  await rejectsTagged(
    compute({ y: tip(Pipeline.steady(cantilever({ clamp: Structure.free() }))).y }),
    "InvalidInput",
    /Nothing holds/,
  )
  await rejectsTagged(
    compute({ y: Output.displacement(Pipeline.steady(cantilever()), [2, 0]).y }),
    "InvalidInput",
    /probe at \(2, 0\)/,
  )
  const material = Material.stVenantKirchhoff(constants)
  const cube = Structure.solid(Mesh.box({ size: [1, 1, 1], cells: [1, 1, 1] }), {
    material,
    plane: "strain",
    boundaries: {},
  })
  await rejectsTagged(compute({ y: tip(Pipeline.steady(cube)).y }), "InvalidInput", /2D mesh/)
})

test("a solid that is crushed fails with a place, and never passes", async () => {
  const run = Pipeline.steady(cantilever(), { gravity: [-1e6, 0] })
  const error = await compute({ y: tip(run).y }).catch((thrown) => thrown)
  assert.match(error._tag, /InvertedCell|NotConverged|Diverged/)
  assert.match(error.message, /near \(.*\nTry: /)
})

test.run()
