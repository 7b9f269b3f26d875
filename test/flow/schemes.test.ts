import { test } from "uvu"
import { Coupling, Flow, Mesh, Output, Pipeline } from "../../src/index.ts"
import { allNear, atLeast, atMost, near, orderOf, rejectsTagged } from "../support/assertions.ts"
import { cubeArrays, jitter, random, squareArrays, wavy } from "../support/meshes.ts"
import { compute, evaluated, resultsOf } from "../support/run.ts"

const { sin, cos, exp, PI } = Math
const everySide = (condition) => ({ left: condition, right: condition, bottom: condition, top: condition })

/** Between porous plates, v = 1 and u = (exp(Pe y) − 1) / (exp(Pe) − 1). Gives each row's u, and the largest error. */
const suction = async (convection, peclet, rows) => {
  const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 1], cells: [2, rows] }), {
    density: 2,
    dynamicViscosity: 2 / peclet,
    convection,
    tolerance: 1e-9,
    boundaries: {
      left: Flow.periodic("right"),
      bottom: Flow.inflow({ velocity: [0, 1] }),
      top: Flow.inflow({ velocity: [1, 1] }),
    },
  })
  const { velocity } = await evaluated(Output.flowFields(Pipeline.steady(flow)))
  const u = Array.from({ length: rows }, (_, row) => velocity[4 * row])
  const errors = u.map((value, row) => Math.abs(value - Math.expm1((peclet * (row + 0.5)) / rows) / Math.expm1(peclet)))
  return { u, error: Math.max(...errors) }
}

test("upwind, blended and power-law differences give the growth from cell to cell that their coefficients do", async () => {
  // At a cell Peclet number P of 1.5 it is 1 + P / A, for the share A of diffusion beside upwind convection.
  for (const [convection, share] of [
    ["central", 0.25],
    ["upwind", 1],
    [{ kind: "blended", upwindShare: 0.4 }, 0.55],
    ["powerLaw", 0.85 ** 5],
  ]) {
    const { u } = await suction(convection, 9, 6)
    near((u[5] - u[4]) / (u[4] - u[3]), 1 + 1.5 / share, 1e-5, JSON.stringify(convection))
  }
})

test("the power law is near the exact layer on any mesh, and the limiters leave no wiggles", async () => {
  for (const peclet of [5, 30, 200]) atMost((await suction("powerLaw", peclet, 6)).error, 0.012)
  atMost(Math.min(...(await suction("central", 30, 10)).u), -0.1)
  for (const convection of ["gamma", "limitedLinear"])
    atLeast(Math.min(...(await suction(convection, 60, 10)).u), -1e-6, convection)
})

const kovasznay = ([x, y]) => {
  const decay = 10 - Math.sqrt(100 + 4 * PI * PI)
  return [1 - exp(decay * x) * cos(2 * PI * y), (decay / (2 * PI)) * exp(decay * x) * sin(2 * PI * y)]
}

for (const [options, least, most] of [
  [{ convection: "upwind" }, 0.7, 1.4],
  [{ convection: "gamma" }, 1.8, 3],
  [{ convection: "limitedLinear" }, 1.8, 3],
  [{ gradient: "gauss" }, 1.8, 3],
  [{ gradient: "cellLimited" }, 1.8, 3],
]) {
  test(`Kovasznay's flow on skewed cells has the order of ${JSON.stringify(options)}`, async () => {
    const errorOn = async (n) => {
      const flow = Flow.incompressible(Mesh.fromCells(squareArrays(n, "quadrilaterals", wavy)), {
        density: 2,
        dynamicViscosity: 0.1,
        tolerance: 1e-4,
        boundaries: everySide(Flow.inflow({ velocity: kovasznay })),
        ...options,
      })
      const { cellCentres, velocity } = await evaluated(Output.flowFields(Pipeline.steady(flow)))
      return Math.hypot(...velocity.map((value, i) => value - kovasznay(cellCentres.subarray(i - (i % 2)))[i % 2])) / n
    }
    const order = orderOf(await errorOn(12), await errorOn(24))
    atLeast(order, least, "order")
    atMost(order, most, "order")
  })
}

const cavity = (options, cells = 6) =>
  Flow.incompressible(Mesh.fromCells(squareArrays(cells, "mixed", wavy)), {
    density: 1,
    dynamicViscosity: 0.02,
    boundaries: {
      ...everySide(Flow.wall()),
      top: Flow.movingWall(([x], t) => [sin(PI * x) ** 2 * Math.tanh(2 * t) ** 4, 0]),
    },
    ...options,
  })

for (const [timeScheme, order] of [
  ["euler", 1],
  ["crankNicolson", 2],
]) {
  test(`${timeScheme} is of order ${order} on a moving mesh, with an uneven last step`, async () => {
    const velocityWith = async (timeStep) => {
      const flow = cavity({ timeScheme, offCentring: order === 2 ? 0 : undefined, tolerance: 1e-4 }, 4)
      const displacement = ([x, y], t) => [0.05 * sin(PI * x) * sin(PI * y) * sin(3 * t) ** 4, 0]
      const run = Pipeline.march(Coupling.movingMesh({ flow, displacement }), { timeStep, endTime: 0.603 })
      return (await evaluated(Output.flowFields(run))).velocity
    }
    const [coarse, middle, fine] = [await velocityWith(0.04), await velocityWith(0.02), await velocityWith(0.01)]
    const [first, second] = [coarse, fine].map((field) => Math.hypot(...field.map((value, i) => value - middle[i])))
    near(orderOf(first, second), order, 0.15, "order")
  })

  test(`${timeScheme} conserves the momentum of a periodic box under random node motion`, async () => {
    const flow = Flow.incompressible(Mesh.fromCells(squareArrays(6, "quadrilaterals")), {
      density: 3,
      dynamicViscosity: 0.01,
      timeScheme,
      tolerance: 1e-9,
      boundaries: { left: Flow.periodic("right"), top: Flow.periodic("bottom") },
      initialVelocity: ([, y]) => [1 + sin(2 * PI * y), 0.5],
    })
    const next = random(2)
    const displacement = (place, t) => place.map(() => (t > 0 && place.every((x) => x % 1 > 0) ? 0.02 * next() : 0))
    const run = Pipeline.march(Coupling.movingMesh({ flow, displacement }), { timeStep: 0.05, endTime: 0.3 })
    const { velocity, volumes } = await evaluated(Output.flowFields(run))
    allNear(
      [0, 1].map((k) => volumes.reduce((sum, volume, cell) => sum + volume * velocity[2 * cell + k], 0)),
      [1, 0.5],
      1e-7,
    )
  })

  test(`under ${timeScheme} a shaken box carries its fluid as a solid, and feels its inertia`, async () => {
    const flow = cavity({ density: 3, timeScheme, tolerance: 1e-6, boundaries: everySide(Flow.wall()) }, 4)
    const run = Pipeline.march(Coupling.movingMesh({ flow, displacement: (_, t) => [0.1 * (1 - cos(t)), 0] }), {
      timeStep: 0.01,
      endTime: 1,
    })
    const { force, energy, speed } = await resultsOf({
      force: Output.force(run, ["left", "right", "bottom", "top"]).x,
      energy: Output.kineticEnergy(run),
      speed: Output.peakSpeed(run),
    })
    near(force, -0.3 * cos(1), order === 1 ? 3e-3 : 5e-4)
    near(Math.sqrt(2 * energy), speed, 1e-6)
  })
}

test("each time scheme damps a mode of shear by its own factor", async () => {
  const z = 0.1 * 4 * 8 ** 2 * sin(PI / 8) ** 2 * 0.2
  for (const [options, factor] of [
    [{ timeScheme: "euler" }, 1 / (1 + z)],
    [{ timeScheme: "crankNicolson" }, (2 - z) / (2 + z)],
    [{ timeScheme: "crankNicolson", offCentring: 0.4 }, (1.6 - 0.6 * z) / (1.6 + z)],
  ]) {
    const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 1], cells: [2, 8] }), {
      density: 1,
      dynamicViscosity: 0.1,
      tolerance: 1e-9,
      boundaries: { left: Flow.periodic("right"), top: Flow.periodic("bottom") },
      initialVelocity: ([, y]) => [sin(2 * PI * y), 0],
      ...options,
    })
    const { values } = await evaluated(Output.peakSpeed(Pipeline.march(flow, { timeStep: 0.2, endTime: 1 })))
    near(values[5] / values[4], factor, 1e-6)
  }
})

test("the state that a march settles to depends on its step with the classic flux, and not with the default", async () => {
  const settled = async (rhieChow, timeStep) => {
    const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 1], cells: [6, 6] }), {
      density: 1,
      dynamicViscosity: 0.2,
      tolerance: 1e-6,
      rhieChow,
      boundaries: { ...everySide(Flow.wall()), top: Flow.movingWall([1, 0]) },
    })
    const run = timeStep ? Pipeline.march(flow, { timeStep, endTime: 3 }) : Pipeline.steady(flow)
    return (await resultsOf({ p: Output.pressure(run, [0.9, 0.9]) })).p
  }
  const steady = await settled()
  near(await settled("classic"), steady, 0)
  for (const timeStep of [0.1, 0.025]) near(await settled(undefined, timeStep), steady, 1e-5)
  const [long, short] = [await settled("classic", 0.1), await settled("classic", 0.025)]
  atLeast(Math.abs(long - steady), 1e-2)
  atLeast(Math.abs(short - steady), 2 * Math.abs(long - steady))
})

test("PIMPLE takes the correctors that long, viscous steps need, and a fixed number that fails is named", async () => {
  const dragBy = (options) => {
    const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 1], cells: [12, 12], grading: [1, 20] }), {
      density: 1,
      dynamicViscosity: 1,
      boundaries: { ...everySide(Flow.wall()), top: Flow.movingWall([1, 0]) },
      ...options,
    })
    return resultsOf({ drag: Output.force(Pipeline.march(flow, { timeStep: 1, endTime: 3, retries: 0 }), "bottom").x })
  }
  near((await dragBy({ algorithm: "pimple" })).drag, (await dragBy({})).drag, 1e-3)
  await rejectsTagged(dragBy({ algorithm: "pimple", corrections: 2 }), "NotConverged", /more `corrections`/)
})

test("a steady SIMPLE solve that fails points to SIMPLEC", async () => {
  const boundaries = { ...everySide(Flow.wall()), top: Flow.movingWall([1, 0]) }
  const flow = cavity({ algorithm: "simple", relaxation: { velocity: 0.95, pressure: 1 }, boundaries })
  await rejectsTagged(resultsOf({ lid: Output.force(Pipeline.steady(flow), "top").x }), "Diverged", /"simplec"/)
})

test("SIMPLE and the incomplete factors reach the default's answer, sooner the less they are relaxed", async () => {
  const solve = async (options, timing) => {
    const flow = cavity({ tolerance: timing ? 1e-5 : 1e-8, ...options })
    const run = timing ? Pipeline.march(flow, timing) : Pipeline.steady(flow)
    const { results, iterations } = await compute({
      p: Output.pressure(run, [0.8, 0.8]),
      u: Output.velocity(run, [0.5, 0.8]).x,
    })
    return { values: Object.values(results), iterations }
  }
  const [plain, simple, slow, incomplete] = [
    await solve({}),
    await solve({ algorithm: "simple" }),
    await solve({ algorithm: "simple", relaxation: { velocity: 0.4, pressure: 0.3 } }),
    await solve({ pressureSolver: "incompleteCholesky", momentumPreconditioner: "ilu" }),
  ]
  for (const { values } of [simple, slow, incomplete]) allNear(values, plain.values, 1e-6)
  atLeast(slow.iterations, 2 * simple.iterations)
  const timing = { timeStep: 0.2, endTime: 0.6 }
  allNear((await solve({ algorithm: "simple" }, timing)).values, (await solve({}, timing)).values, 1e-4)
})

test("on triangles, whose faces are skewed, only least squares keeps a linear shear exact", async () => {
  const errorBy = async (gradient) => {
    const flow = cavity(
      { gradient, boundaries: everySide(Flow.inflow({ velocity: ([, y]) => [y, 0] })), dynamicViscosity: 1e3 },
      4,
    )
    const { cellCentres, velocity } = await evaluated(Output.flowFields(Pipeline.steady(flow)))
    return Math.hypot(...velocity.map((value, i) => value - (i % 2 ? 0 : cellCentres[i + 1])))
  }
  atLeast(await errorBy("gauss"), 50 * (await errorBy("leastSquares")))
})

test("the default stencil carries a vortex on tetrahedra that a compact one loses, and the error says so", async () => {
  const energyWith = async (stencil) => {
    const flow = Flow.incompressible(Mesh.fromCells(cubeArrays(4, "tetrahedra", jitter(4, 0.3))), {
      density: 1,
      dynamicViscosity: 5e-4,
      stencil,
      boundaries: { walls: Flow.slip() },
      initialVelocity: ([x, y]) => [sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y), 0],
    })
    return (
      await resultsOf({ energy: Output.kineticEnergy(Pipeline.march(flow, { timeStep: 0.1, endTime: 2, retries: 0 })) })
    ).energy
  }
  atMost(await energyWith(undefined), 0.25)
  await rejectsTagged(energyWith("compact"), "NotConverged", /stencil: "wide"/)
})

test("options that contradict each other are refused", async () => {
  const refused = (options, pattern) =>
    rejectsTagged(compute({ u: Output.peakSpeed(Pipeline.steady(cavity(options, 2))) }), "InvalidInput", pattern)
  await refused({ relaxation: { velocity: 0.5 } }, /"simple" alone/)
  await refused({ algorithm: "simple", relaxation: { velocity: 1 } }, /below 1/)
  await refused({ offCentring: 0.1 }, /"crankNicolson" alone/)
  await refused({ convection: "quick" }, /"limitedLinear"/)
  await refused({ convection: { kind: "gamma", beta: 0.7 } }, /at most 0.5/)
})

test.run()
