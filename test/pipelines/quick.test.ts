// Every bundled pipeline, in full where that is quick and otherwise in a coarse, short form.
import { test } from "uvu"
import * as assert from "uvu/assert"
import { atLeast, atMost, nearRelative, observedOrder, orderOf } from "../support/assertions.ts"
import { coarseFlag, readHistory, runBundled } from "../support/run.ts"

const passes = async (file, given) => {
  const { checks } = await runBundled(file, given)
  assert.ok(
    checks.some(({ ok }) => ok),
    "no check was judged",
  )
  assert.equal(
    checks.filter(({ ok }) => ok === false),
    [],
  )
}

const energy = async (given) => (await runBundled("flow/taylor-green.ts", given)).results.kineticEnergy

test("Taylor-Green is within 0.3 % at 50 cells, on a fixed and a moving mesh", async () => {
  await passes("flow/taylor-green.ts", {})
  nearRelative(await energy({ meshMotion: 0.2 }), Math.exp(-0.4) / 4, 0.003)
})

for (const meshMotion of [0, 0.2]) {
  test(`Taylor-Green is second order in space and in time, with mesh motion ${meshMotion}`, async () => {
    const error = async (cells) =>
      (await energy({ cells, meshMotion, timeStep: 0.001, endTime: 0.4 })) - Math.exp(-0.16) / 4
    atLeast(orderOf(await error(12), await error(24)), 1.9, "order in space")
    const energies = []
    for (const timeStep of [0.02, 0.01, 0.005])
      energies.push(await energy({ cells: 24, meshMotion, timeStep, viscosity: 0.5 }))
    atLeast(observedOrder(energies), 1.9, "order in time")
  })
}

for (const reynolds of [100, 1000]) {
  test(`the cavity matches Ghia's profiles at Re ${reynolds}`, () =>
    passes("flow/cavity.ts", { steady: true, reynolds }))
}

test("the cavity runs in 3D, where the side walls slow it", async () => {
  const energyIn = async (dimension) =>
    (await runBundled("flow/cavity.ts", { dimension, cells: 16, timeStep: 0.05, endTime: 5 })).results
  const [square, cube] = [await energyIn(2), await energyIn(3)]
  assert.ok(cube.minU < 0 && cube.kineticEnergy > square.kineticEnergy / 2 && cube.kineticEnergy < square.kineticEnergy)
})

for (const [file, number] of [
  ["cfd", 1],
  ["cfd", 2],
  ["csm", 1],
  ["csm", 2],
  ["fsi", 1],
]) {
  test(`Turek-Hron ${file.toUpperCase()}${number} meets its references`, () =>
    passes(`turek-hron/${file}.ts`, { case: number }))
}

test("Turek-Hron CSM3 swings at the published frequency and amplitude on the coarse mesh", async () => {
  const { results } = await runBundled("turek-hron/csm.ts", { mesh: coarseFlag, timeStep: 0.01, endTime: 4 })
  nearRelative(results["tipY.frequency"], 1.0995, 0.02)
  nearRelative(results["tipY.amplitude"], 0.06516, 0.02)
})

test("Turek-Hron CFD3 reaches the published mean drag on the coarse mesh", async () => {
  const { folder } = await runBundled("turek-hron/cfd.ts", { mesh: coarseFlag, timeStep: 0.01, endTime: 3.5 })
  nearRelative(readHistory(folder, "drag").at(-1)[1], 439.45, 0.02)
})

test("Turek-Hron FSI3 flaps by itself on the coarse mesh", async () => {
  const { results, counts } = await runBundled("turek-hron/fsi.ts", { mesh: coarseFlag, timeStep: 0.005, endTime: 5.5 })
  // At this step the period has only 37 samples, so the bounds are those of a coarse run.
  nearRelative(results["tipY.amplitude"], 0.03499, 0.1)
  nearRelative(results["tipY.frequency"], 5.46, 0.1)
  atMost(counts.iterations / counts.steps, 8, "iterations a step")
})

test.run()
