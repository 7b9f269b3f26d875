import { execFile } from "node:child_process"
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { pathToFileURL } from "node:url"
import { promisify } from "node:util"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { Coupling, Engine, Flow, Mesh, Output, Pipeline, Structure, Study, WakelineError } from "../../src/index.ts"
import { arenaBytes } from "../../src/runtime/arena.ts"
import { allNear, atMost, near, nearRelative, rejectsTagged } from "../support/assertions.ts"
import { cavityFlow, cavityResults, decay } from "../support/cases.ts"
import { compute, evaluated, root, scratch } from "../support/run.ts"

const cavity = Pipeline.define(
  { name: "cavity", parameters: { viscosity: 0.1, cells: 8, endTime: 1 } },
  ({ viscosity, cells, endTime }) =>
    cavityResults(
      cavityFlow({ dynamicViscosity: viscosity }, Mesh.rectangle({ size: [1, 1], cells: [cells, cells] })),
      { endTime },
    ),
)

test("a promise, an Effect, an iterator and a Stream give one answer", async () => {
  const options = { parameters: { viscosity: 0.05 } }
  const progress = []
  const { results, parameters } = await Engine.run(cavity, {
    ...options,
    onProgress: ({ done }) => progress.push(done),
  })
  assert.equal([parameters.viscosity, progress.length, progress.at(-1)], [0.05, 10, 1])
  assert.equal((await Effect.runPromise(Engine.effect(cavity, options))).results, results)
  const steps = []
  for await (const step of Engine.steps(cavity, options)) steps.push(step)
  assert.equal([steps.length, steps[9].step, steps[9].time, steps[9].values], [10, 10, 1, results])
  assert.equal([...(await Effect.runPromise(Stream.runCollect(Engine.stream(cavity, options))))], steps)
})

test("a run waits for its iterator, and ends with it", async () => {
  const used = arenaBytes().used
  let taken = 0
  for await (const { step } of Engine.steps(cavity, { parameters: { endTime: 1e6 }, onProgress: () => taken++ })) {
    await sleep(10)
    atMost(taken, step + 3, "steps ahead")
    if (step === 10) break
  }
  const atEnd = taken
  await sleep(50)
  assert.equal([taken, arenaBytes().used], [atEnd, used])
})

const drain = async (steps) => {
  for await (const _ of steps);
}

test("failures and aborts are tagged errors on every route", async () => {
  const bad = { parameters: { viscosity: -1 } }
  await rejectsTagged(Engine.run(cavity, bad), "InvalidInput", /dynamicViscosity/)
  await rejectsTagged(drain(Engine.steps(cavity, bad)), "InvalidInput", /dynamicViscosity/)
  assert.instance(await Effect.runPromise(Effect.flip(Engine.effect(cavity, bad))), WakelineError)
  await rejectsTagged(Engine.run(cavity, { worker: 2 }), "InvalidInput", /Did you mean workers/)
  await rejectsTagged(Engine.run(cavity, { resume: true }), "InvalidInput", /`out`/)
  const endless = { parameters: { endTime: 1e6 } }
  await rejectsTagged(Engine.run(cavity, { ...endless, signal: AbortSignal.timeout(50) }), "Interrupted")
  await rejectsTagged(Engine.run(cavity, { ...endless, signal: AbortSignal.abort() }), "Interrupted")
  await rejectsTagged(drain(Engine.steps(cavity, { ...endless, signal: AbortSignal.timeout(50) })), "Interrupted")
})

test("runs at once do not disturb each other, on their own teams or on a context's", async () => {
  const cases = [0.1, 0.02].map((viscosity) => ({ parameters: { viscosity, cells: 66, endTime: 0.5 } }))
  const alone = []
  for (const options of cases) alone.push((await Engine.run(cavity, { ...options, workers: 1 })).results)
  const together = async (run) => (await Promise.all(cases.map(run))).map(({ results }) => results)
  assert.equal(await together((options) => Engine.run(cavity, { ...options, workers: 2 })), alone)
  const context = Engine.context({ workers: 2 })
  assert.equal(await together((options) => context.run(cavity, options)), alone)
  await context.dispose()
  await rejectsTagged(context.run(cavity), "InvalidInput", /disposed/)
})

test("two runs never share an output folder, but may share a cache", async () => {
  const [out, cache] = [scratch(), scratch()]
  const stop = new AbortController()
  const first = Engine.run(cavity, { out, parameters: { endTime: 1e6 }, signal: stop.signal })
  await rejectsTagged(Engine.run(cavity, { out }), "InvalidInput", /in use by another run/)
  stop.abort()
  await rejectsTagged(first, "Interrupted")
  const [a, b] = await Promise.all([Engine.run(cavity, { out, cache }), Engine.run(cavity, { out: scratch(), cache })])
  assert.equal([a.results, a.warnings, b.warnings], [b.results, [], []])
})

test("a script prints nothing, writes nothing and exits by itself", async () => {
  const script = `
    import { Engine, Flow, Mesh, Output, Pipeline } from "${pathToFileURL(join(root, "dist/index.js"))}"
    const boundaries = { left: Flow.wall(), right: Flow.wall(), bottom: Flow.wall(), top: Flow.movingWall([1, 0]) }
    const flow = Flow.incompressible(Mesh.rectangle({ size: [1, 1], cells: [80, 80] }), { density: 1, dynamicViscosity: 0.1, boundaries })
    const run = Pipeline.march(flow, { timeStep: 0.01, endTime: 0.3 })
    const pipeline = Pipeline.define({ name: "quiet" }, () => ({ energy: Output.kineticEnergy(run), fields: Output.vtk(run) }))
    await Engine.run(pipeline, { workers: 2 })
    for await (const { step } of Engine.steps(pipeline, { workers: 2 })) if (step === 20) break
    const context = Engine.context({ workers: 2 })
    await context.run(pipeline)
    await context.dispose()`
  const cwd = scratch()
  const output = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    cwd,
    timeout: 120_000,
  })
  assert.equal([output.stdout, output.stderr, readdirSync(cwd)], ["", "", []])
})

test("meshes and fields go in and out as ordinary typed arrays, in the user's own order", async () => {
  const arrays = await evaluated(Mesh.arrays(Mesh.rectangle({ size: [2, 1], cells: [100, 50] })))
  assert.equal(
    [arrays.points.buffer.constructor, [...arrays.cells.items.subarray(0, 4)]],
    [ArrayBuffer, [0, 1, 102, 101]],
  )
  const mesh = Mesh.fromArrays(
    Pipeline.stage("halve", arrays, async (given) => ({ ...given, points: given.points.map((x) => x / 2) })),
  )
  const shear = Float64Array.from({ length: 10_000 }, (_, i) => (i % 2 ? 0 : (Math.floor(i / 200) + 0.5) / 50))
  const boundaries = {
    left: Flow.pressure(0),
    right: Flow.pressure(0),
    bottom: Flow.wall(),
    top: Flow.movingWall([1, 0]),
  }
  const fieldsFrom = (initialVelocity) =>
    Output.flowFields(
      Pipeline.march(cavityFlow({ boundaries, initialVelocity }, mesh), { timeStep: 0.01, endTime: 0.02 }),
    )
  const first = fieldsFrom(shear)
  const fields = await evaluated(fieldsFrom(Pipeline.stage("velocity", first, ({ velocity }) => velocity)))
  assert.is(fields.velocity.buffer.constructor, ArrayBuffer)
  allNear(fields.velocity, shear, 1e-9)
  allNear([...fields.cellCentres.subarray(0, 4), fields.volumes[0]], [0.005, 0.005, 0.015, 0.005, 1e-4], 1e-12)
  await rejectsTagged(evaluated(fieldsFrom(shear.subarray(2))), "InvalidInput", /10000 finite numbers/)
  await rejectsTagged(
    evaluated(Mesh.fromArrays({ ...arrays, cells: { ...arrays.cells, items: arrays.cells.items.subarray(1) } })),
    "InvalidInput",
    /start must rise/,
  )
})

test("a user's stage gets copies, so it cannot spoil another's input", async () => {
  const source = Pipeline.stage("source", {}, () => Float64Array.of(1))
  const spoiler = Pipeline.stage("spoiler", source, (values) => values.fill(9)[0])
  assert.equal(
    await evaluated([spoiler, Pipeline.stage("reader", { source, spoiler }, (inputs) => inputs.source[0])]),
    [9, 1],
  )
})

test("a user's own structure couples to the flow: a piston on a spring carries the column's mass", async () => {
  const [mass, stiffness] = [0.1, 50]
  const piston = Structure.custom(
    {
      points: [
        [0, 0],
        [0, 1],
      ],
      edges: [[0, 1]],
    },
    {
      initial: () => ({ x: 0, v: 0, a: 0 }),
      // The trapezoidal rule.
      improve(old, _guess, forces, { dt }) {
        const coasting = old.x + dt * old.v + (dt * dt * old.a) / 4
        const a = (forces[0] + forces[2] - stiffness * coasting) / (mass + (stiffness * dt * dt) / 4)
        return { state: { x: coasting + (dt * dt * a) / 4, v: old.v + (dt * (old.a + a)) / 2, a } }
      },
      output: ({ x }) => [x, 0, x, 0],
    },
  )
  const boundaries = { right: Flow.pressure(0.01), bottom: Flow.slip(), top: Flow.slip() }
  const flow = cavityFlow({ boundaries }, Mesh.rectangle({ size: [2, 1], cells: [4, 2] }))
  const run = Pipeline.march(Coupling.partitioned({ flow, structure: piston, interface: "left" }), {
    timeStep: 0.005,
    endTime: 4,
  })
  const { results } = await compute(
    { x: Output.periodic(Output.displacement(run, [0, 0]).x), fields: Output.vtk(run) },
    { out: scratch() },
  )
  nearRelative(results["x.frequency"], Math.sqrt(stiffness / (mass + 2)) / (2 * Math.PI), 1e-3)
  nearRelative(results["x.mean"], -0.01 / stiffness, 1e-3)
})

test("a convergence study, as a stage, finds the order and the limit, or says that there is none", async () => {
  const study = Study.convergence([0.04, 0.02, 0.008], (timeStep) => ({
    y: Output.value(Pipeline.march(decay(), { timeStep, endTime: 1 }), "y"),
    wild: 1 / timeStep,
  }))
  const { results, warnings, artifacts } = await compute({ study }, { out: scratch() })
  near(results["study.y.order"], 1, 0.03)
  near(results["study.y.extrapolated"], Math.exp(-1), 5e-5)
  assert.ok(Math.abs(results["study.y.value"] - Math.exp(-1)) < results["study.y.error"])
  assert.equal([results["study.wild.order"], artifacts.length], [undefined, 5])
  assert.match(warnings.join(), /wild is not converging/)
})

test("a case too large for the arena is refused at once, with its size", async () => {
  const huge = cavityResults(cavityFlow({}, Mesh.box({ size: [1, 1, 1], cells: [200, 200, 200] })))
  await rejectsTagged(compute(huge), "InvalidInput", /8000000 cells needs about \d+(\.\d)? GiB/)
  await rejectsTagged(
    evaluated(Mesh.rectangle({ size: [1, 1], cells: [1e5, 1e5] })),
    "InvalidInput",
    /needs about 1500 GiB/,
  )
})

test.run()
