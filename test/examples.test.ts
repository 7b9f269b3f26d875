import { spawnSync } from "node:child_process"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { near, nearRelative } from "./support/assertions.ts"
import { coarseFlag, root, scratch, scratchFile, set, wakelineJson } from "./support/run.ts"

const script = (name, ...args) =>
  spawnSync(process.execPath, ["--import", "tsx", join("examples", name), ...args], {
    cwd: root,
    encoding: "utf8",
    timeout: 120_000,
  })

test("the mesh-quality job measures each region, and names one that is missing", () => {
  const { status, stdout } = script("mesh-quality.ts", coarseFlag, "fluid", "solid")
  const { fluid, solid } = JSON.parse(stdout)
  assert.is(status, 0)
  nearRelative(fluid.measure + solid.measure, 2.5 * 0.41 - Math.PI * 0.05 ** 2, 1e-4)
  assert.match(script("mesh-quality.ts", coarseFlag, "air").stderr, /no region named "air"/)
})

test("the search finds the modulus that beam theory gives", () => {
  const { young, tip } = JSON.parse(script("find-stiffness.ts").stdout)
  near(tip, -0.01, 1e-7)
  nearRelative(young, (1.5 * 1000 * 9.81) / (0.02 ** 2 * 0.01), 0.005)
})

test("the controller finds Poiseuille's pressure, and the run stops once it has", async () => {
  const { status, json } = await wakelineJson(["run", join(root, "examples/controller.ts")])
  assert.equal([status, json.checks[0].ok, json.warnings], [0, true, []])
  near(json.results.speed, 1, 1e-5)
  assert.ok(json.steps < 1000)
})

test("the README's example runs", async () => {
  const [, code] = /```ts\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"))
  const { json } = await wakelineJson([
    "run",
    scratchFile("flag.ts", code),
    ...set({ file: coarseFlag, endTime: 0.02 }),
  ])
  assert.equal([json.status, json.steps], ["ok", 10])
})

if (spawnSync("python3", ["--version"]).error) console.log("Skipping the Python example: python3 is not installed.")
else {
  test("the Python script measures the viscosity through JSON", () => {
    const args = [join(root, "examples/drive.py"), process.execPath, join(root, "dist/cli/main.js")]
    const lines = spawnSync("python3", args, { cwd: scratch(), encoding: "utf8" }).stdout.trim().split("\n")
    assert.is(lines.length, 2)
    for (const { given, measured } of lines.map((line) => JSON.parse(line))) nearRelative(measured, given, 0.01)
  })
}

test.run()
