import { test } from "uvu"
import * as assert from "uvu/assert"
import { vortex } from "../../fixtures/exact-gases.ts"
import { rootOf } from "../../fixtures/numbers.ts"
import { Coupling, Flow, Material, Mesh, Output, Pipeline, Structure } from "../../src/index.ts"
import { atLeast, atMost, near, nearRelative, orderOf, rejectsTagged } from "../support/assertions.ts"
import { everySide, velocityError } from "../support/flows.ts"
import { ambient, streamAt, tube } from "../support/gases.ts"
import { cubeArrays, jitter, squareArrays, wavy } from "../support/meshes.ts"
import { compute, evaluated, resultsOf } from "../support/run.ts"

const { sin, PI } = Math

const vortexRun = (arrays, options, timeStep) => {
  const boundaries = Object.fromEntries(Object.keys(arrays.boundaries).map((name) => [name, Flow.farField(vortex)]))
  const flow = Flow.compressible(Mesh.fromCells(arrays), {
    dynamicViscosity: 0,
    initial: vortex,
    boundaries,
    ...options,
  })
  return Pipeline.march(flow, { timeStep, endTime: 0.2 })
}

for (const [kind, options] of [
  ["quadrilaterals", {}],
  ["triangles", { flux: "hllc", reconstruction: "vanAlbada" }],
  ["polygons", { reconstruction: "linear", gradient: "gauss" }],
  ["hexahedra", {}],
  ["tetrahedra", { flux: "hllc" }],
]) {
  test(`a vortex is of second order on ${kind}, with ${JSON.stringify(options)}`, async () => {
    const isSolid = kind.endsWith("hedra")
    const error = (n) =>
      velocityError(
        vortexRun((isSolid ? cubeArrays : squareArrays)(n, kind, wavy), options, 0.4 / n),
        isSolid ? 3 : 2,
        (place) => vortex.velocity(place, 0.2),
      )
    const coarse = { hexahedra: 8, tetrahedra: 6 }[kind] ?? 16
    atLeast(orderOf(await error(coarse), await error(2 * coarse)), 1.7, "order")
  })
}

test("constant reconstruction is of first order", async () => {
  const error = (n) =>
    velocityError(vortexRun(squareArrays(n), { reconstruction: "constant" }, 0.4 / n), 2, (place) =>
      vortex.velocity(place, 0.2),
    )
  near(orderOf(await error(16), await error(32)), 0.9, 0.25, "order")
})

for (const [options, order] of [
  [{ timeScheme: "euler" }, 1],
  [{}, 2],
  [{ timeScheme: "crankNicolson", offCentring: 0 }, 2],
]) {
  test(`${options.timeScheme ?? "bdf2"} is of order ${order} in time`, async () => {
    const fields = []
    for (const timeStep of [0.01, 0.005, 0.0025]) {
      const run = vortexRun(squareArrays(8), { ...options, reconstruction: "linear", tolerance: 1e-6 }, timeStep)
      fields.push((await evaluated(Output.flowFields(run))).velocity)
    }
    const [coarse, fine] = [0, 1].map((k) => Math.hypot(...fields[k].map((own, i) => own - fields[k + 1][i])))
    near(orderOf(coarse, fine), order, 0.25, "order")
  })
}

test("a uniform stream holds to round-off on a moving mesh, with each flux and time scheme", async () => {
  const displacement = (place, time) =>
    place.map((_, k) => 0.05 * sin((7 + k) * time) * sin(3 * place[0] + 2 * place[1] + k))
  for (const [arrays, options] of [
    [squareArrays(6, "mixed", jitter(6, 0.15)), {}],
    [squareArrays(6, "polygons"), { flux: "hllc", timeScheme: "crankNicolson" }],
    [cubeArrays(3, "hexahedra", jitter(3, 0.15)), { timeScheme: "euler" }],
    [cubeArrays(3, "tetrahedra"), { flux: "hllc", dynamicViscosity: 0.01 }],
  ]) {
    const velocity = arrays.points[0].map((_, k) => 0.7 - 0.4 * k)
    const far = Flow.farField(streamAt(...velocity))
    const boundaries = arrays.boundaries.walls ? { walls: far } : everySide(far)
    const flow = Flow.compressible(Mesh.fromCells(arrays), { dynamicViscosity: 0, boundaries, ...options })
    const run = Pipeline.march(Coupling.movingMesh({ flow, displacement }), { timeStep: 0.07, endTime: 0.3 })
    const { peak, pressure } = await resultsOf({
      peak: Output.peakSpeed(run),
      pressure: Output.pressure(
        run,
        velocity.map(() => 0.4),
      ),
    })
    near(peak, Math.hypot(...velocity), 1e-12, "speed")
    near(pressure, ambient, 1e-12, "pressure")
  }
})

/** From a height of 0.3 to a throat of 0.2 at x = 1. */
const nozzle = (boundaries, options) => {
  const arrays = squareArrays(16, "quadrilaterals", ([x, y]) => [
    x,
    y * (0.25 + 0.05 * Math.cos(PI * Math.min(1, 1.15 * x))),
  ])
  const flow = Flow.compressible(Mesh.fromCells(arrays), {
    dynamicViscosity: 0,
    initial: { pressure: 1e5, temperature: 300 },
    boundaries: { ...boundaries, bottom: Flow.symmetry(), top: Flow.slip() },
    ...options,
  })
  return Pipeline.steady(flow)
}

const reservoir = Flow.pressureInlet({ total: 1e5, temperature: 300 })

test("a nozzle passes the isentropic flow of mass, and chokes", async () => {
  for (const back of [0.85, 0.3]) {
    const ratio = Math.max(back, 1.2 ** -3.5)
    const exact = 0.2 * 1e5 * Math.sqrt((7 / (287.05 * 300)) * (ratio ** (10 / 7) - ratio ** (12 / 7)))
    const run = nozzle({ left: reservoir, right: Flow.outlet(back * 1e5) })
    const { inlet, outlet } = await resultsOf({
      inlet: Output.massFlow(run, "left"),
      outlet: Output.massFlow(run, "right"),
    })
    nearRelative(outlet, exact, 0.01, "the flow out")
    nearRelative(-inlet, outlet, 1e-4, "the flow in")
  }
})

test("the matrix, the preconditioner and the pseudo-steps change the cost of a steady state, and not its value", async () => {
  const found = []
  for (const options of [
    {},
    { preconditioner: "lu-sgs" },
    { jacobian: "laxFriedrichs" },
    { pseudoTime: { local: false, courant: 1, maxCourant: 25 } },
  ]) {
    const boundaries = { left: Flow.inflow({ velocity: [100, 0], temperature: 300 }), right: Flow.outlet(1e5) }
    const { results, iterations } = await compute({
      mach: Output.mach(nozzle(boundaries, { ...options, tolerance: 1e-8 }), [0.95, 0.1]),
    })
    found.push({ ...results, iterations })
  }
  for (const { mach } of found) nearRelative(mach, found[0].mach, 1e-5)
  const areaOver = (mach) => (1 + 0.2 * mach ** 2) ** 3 / mach
  nearRelative(areaOver(100 / Math.sqrt(1.4 * 287.05 * 300)) / areaOver(found[0].mach), 1.5, 0.01, "the ratio of areas")
  atLeast(Math.min(found[2].iterations, found[3].iterations), 1.5 * found[0].iterations, "iterations")
})

test("resetting a low pseudo-step at each time step costs sweeps, and leaves the answer", async () => {
  const solve = (reset) => {
    const run = vortexRun(squareArrays(8), { pseudoTime: { courant: 0.1, reset }, tolerance: 1e-4 }, 0.04)
    return compute({ u: Output.velocity(run, [0.4, 0.6]).x })
  }
  const [kept, reset] = [await solve(false), await solve(true)]
  nearRelative(reset.results.u, kept.results.u, 1e-4)
  atLeast(reset.iterations, 1.5 * kept.iterations, "iterations")
})

test("a bow shock at Mach 8 comes to rest, with the pitot pressure behind it", async () => {
  const mesh = Mesh.blocks({
    points: [
      [0, 1],
      [0, 3],
      [-1.8, 0],
      [-1, 0],
    ],
    blocks: [{ corners: [0, 1, 2, 3], cells: [30, 24] }],
    edges: [
      { between: [0, 3], centre: [0, 0] },
      { between: [1, 2], centre: [1.6, 0] },
    ],
    boundaries: { body: [[0, 3]], far: [[1, 2]], axis: [[2, 3]], outlet: "rest" },
  })
  const boundaries = {
    body: Flow.slip(),
    far: Flow.farField(streamAt(8, 0)),
    axis: Flow.symmetry(),
    outlet: Flow.supersonicOutlet(),
  }
  for (const flux of ["ausm+up", "hllc"]) {
    const run = Pipeline.steady(Flow.compressible(mesh, { dynamicViscosity: 0, boundaries, flux }))
    nearRelative((await resultsOf({ p: Output.pressure(run, [-1.001, 0.001]) })).p / ambient, 82.865, 0.015)
  }
})

test("Sutherland's law and a heated wall give the exact temperature in a still gas", async () => {
  const flow = Flow.compressible(Mesh.rectangle({ size: [1e-3, 1e-3], cells: [2, 24] }), {
    dynamicViscosity: Flow.sutherland(),
    initial: { pressure: 1e3, temperature: 300 },
    boundaries: {
      ...everySide(Flow.symmetry()),
      bottom: Flow.wall({ heatFlux: 2e4 }),
      top: Flow.wall({ temperature: 300 }),
    },
  })
  const run = Pipeline.steady(flow)
  const { hot, lost } = await resultsOf({
    hot: Output.wallTemperature(run, "bottom").mean,
    lost: Output.heatFlux(run, "top").mean,
  })
  const integral = (t, s = 110.33) => (2 / 3) * t ** 1.5 - 2 * s * t ** 0.5 + 2 * s ** 1.5 * Math.atan(Math.sqrt(t / s))
  const conducted = (t) => ((1.4584e-6 * 3.5 * 287.05) / 0.72) * (integral(t) - integral(300))
  nearRelative(
    hot,
    rootOf((t) => conducted(t) - 20, 300, 3000),
    2e-3,
  )
  nearRelative(lost, 2e4, 1e-3)
})

test("Couette flow in 3D has the exact friction and recovery temperature", async () => {
  const flow = Flow.compressible(Mesh.box({ size: [1, 1, 1], cells: [3, 12, 3] }), {
    dynamicViscosity: 0.05,
    gasConstant: ambient,
    initial: streamAt(0, 0, 0),
    boundaries: {
      left: Flow.periodic("right"),
      back: Flow.periodic("front"),
      bottom: Flow.wall(),
      top: Flow.movingWall([0.6, 0, 0.8], { temperature: 1 }),
    },
  })
  const run = Pipeline.steady(flow)
  const found = await resultsOf({ force: Output.force(run, "bottom"), hot: Output.wallTemperature(run, "bottom").max })
  nearRelative(found["force.x"], 0.03, 1e-3)
  nearRelative(found["force.z"], 0.04, 1e-3)
  nearRelative(found.hot - 1, 0.2 * 0.72, 0.01)
})

test("an elastic bar on a column of gas swings at the exact frequency", async () => {
  const exact = rootOf((w) => 4 / Math.tan(w / 2) + 1 / Math.tan(w), 1.6, 3.1)
  const flow = Flow.compressible(Mesh.rectangle({ size: [1, 1], cells: [16, 1] }), {
    dynamicViscosity: 0,
    initial: { ...streamAt(), velocity: ([x]) => [(1e-3 * sin(exact / 2) * sin(exact * (1 - x))) / sin(exact), 0] },
    boundaries: { right: Flow.wall(), bottom: Flow.slip(), top: Flow.slip() },
  })
  const structure = Structure.solid(Mesh.rectangle({ origin: [-1, 0], size: [1, 1], cells: [12, 1] }), {
    element: "linear",
    material: Material.linear({ density: 2, young: 8, poisson: 0 }),
    plane: "strain",
    initialVelocity: ([x]) => [1e-3 * sin((exact * (x + 1)) / 2), 0],
    boundaries: { left: Structure.fixed(), bottom: Structure.roller(), top: Structure.roller() },
  })
  const coupled = Coupling.partitioned({ flow, structure, interface: [{ flow: "left", structure: "right" }] })
  const run = Pipeline.march(coupled, { timeStep: 0.04, endTime: 8, ambientPressure: ambient })
  const { "swing.frequency": frequency } = await resultsOf({
    swing: Output.damping(Output.displacement(run, [0, 0.5]).x),
  })
  nearRelative(2 * PI * frequency, exact, 0.01)
})

test("a gas starts from another's steady state, on another mesh", async () => {
  const boundaries = { left: reservoir, right: Flow.outlet(8e4) }
  const coarse = Pipeline.steady(
    tube(boundaries.left, boundaries.right, { initial: { pressure: 9e4, temperature: 300 } }, 7),
  )
  const run = Pipeline.march(tube(boundaries.left, boundaries.right, { initial: Output.flowState(coarse) }), {
    timeStep: 1e-5,
    endTime: 2e-5,
  })
  nearRelative((await resultsOf({ t: Output.temperature(run, [0.5, 0.05]) })).t, 300 * 0.8 ** (2 / 7), 1e-4)
})

const solved = (flow) => compute({ speed: Output.peakSpeed(Pipeline.steady(flow)) })
const open = Flow.supersonicOutlet()

test("values that no gas can have are refused", async () => {
  const far = (given) => solved(tube(Flow.farField({ pressure: 1e5, temperature: 300, ...given }), open))
  await rejectsTagged(far({ pressure: -1 }), "InvalidInput", /boundaries.left.pressure/)
  await rejectsTagged(far({ temperature: 0 }), "InvalidInput", /boundaries.left.temperature/)
  await rejectsTagged(far({ density: 1 }), "InvalidInput", /left out, since density is given/)
  await rejectsTagged(
    far({ temperature: ([, y]) => -y }),
    "InvalidInput",
    /temperature on "left" must be positive/,
    /Celsius/,
  )
  await rejectsTagged(solved(tube(Flow.wall(), Flow.wall())), "InvalidInput", /needs a start/)
  await rejectsTagged(solved(tube(Flow.wall({ temperature: 300 }), open)), "InvalidInput", /without viscosity/)
})

test("an inlet must give as many values as waves enter", async () => {
  const initial = { pressure: 1e5, temperature: 300 }
  const from = (inlet) => solved(tube(inlet, open, { initial }))
  await rejectsTagged(
    from(Flow.supersonicInlet({ temperature: 300, velocity: [700, 0] })),
    "InvalidInput",
    /left.pressure/,
  )
  await rejectsTagged(
    from(Flow.inflow({ temperature: 300, velocity: [700, 0] })),
    "InvalidInput",
    /Mach 2.02.*needs a pressure/,
  )
  await rejectsTagged(from(Flow.supersonicInlet({ ...initial, velocity: [100, 0] })), "InvalidInput", /not supersonic/)
})

test("a strong fan is carried by backing off, and a vacuum is named with its place", async () => {
  const parted = (speed) => {
    const initial = { ...streamAt(), velocity: ([x]) => [x < 0.3 ? -speed : speed, 0] }
    const run = Pipeline.march(tube(open, open, { initial }, 50), { timeStep: 0.004, endTime: 0.1 })
    return resultsOf({ least: Output.lowest(Output.density(run, [0.3, 0.05])) })
  }
  const { least } = await parted(2.7)
  assert.ok(least > 0 && least < 0.05, `the least density is ${least}`)
  await rejectsTagged(parted(30), "Diverged", /lost positivity/, /near \(0\.\d+, 0\.05\)/)
})

test("a closed box keeps its mass and its energy", async () => {
  const initial = { pressure: ([x, y]) => (Math.hypot(x - 0.4, y - 0.4) < 0.2 ? 10 : 1), density: 1 }
  const flow = Flow.compressible(Mesh.fromCells(squareArrays(12, "mixed", wavy)), {
    dynamicViscosity: 0.01,
    initial,
    boundaries: everySide(Flow.wall()),
    tolerance: 1e-7,
  })
  const { mass, energy } = Output.gasTotals(Pipeline.march(flow, { timeStep: 0.02, courant: 2, endTime: 0.3 }))
  for (const [name, drift] of Object.entries(
    await resultsOf({ mass: Output.drift(mass), energy: Output.drift(energy) }),
  ))
    atMost(drift, 1e-8, name)
})

test.run()
