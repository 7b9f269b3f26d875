// What rigid bodies, membranes, cables, beams and modal structures share: purity, resuming and drawing.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { Engine, Flow, Mesh, Output, Pipeline, Signal, Structure } from "../../src/index.ts"
import { nearRelative } from "../support/assertions.ts"
import { compute, scratch } from "../support/run.ts"
import { annulus, inAnnulus } from "../support/tank.ts"

const boundaries = { start: Structure.fixed(), end: Structure.free() }
const line = Mesh.line(
  [
    [0, 0, 0],
    [1, 0, 0],
  ],
  { segments: 3 },
)
const sheet = Mesh.rectangle({ size: [1, 1], cells: [2, 2] })
const loads = [Structure.pointForce([1, 0, 0], [1, Signal.sine({ amplitude: 1, frequency: 3 }), 0.5])]
const edges = { left: boundaries.start, right: boundaries.end, top: boundaries.end, bottom: boundaries.end }
const mode = { frequency: 2, mass: 1, shape: [0, 1, 2, 3].map((k) => [0, k, k]) }

const structures = {
  "rigid body": Structure.rigidBody({ mass: 1, inertia: [1, 2, 2], centre: [0, 0, 0], loads, shape: line }),
  cable: Structure.cable(line, { stiffness: 100, massPerLength: 1, boundaries, loads }),
  membrane: Structure.membrane(sheet, { stiffness: 100, poisson: 0.3, massPerArea: 1, boundaries: edges, loads }),
  beam: Structure.beam(line, { young: 1e5, poisson: 0.3, density: 100, section: { diameter: 0.1 }, boundaries, loads }),
  "modal structure": Structure.modal(Structure.modeShapes(line, [mode]), { loads }),
}

for (const [name, structure] of Object.entries(structures)) {
  test(`a ${name} goes on from its checkpoint to the same bits, and is drawn`, async () => {
    const pipeline = Pipeline.define({ name: "resumed", parameters: { endTime: 0.1 } }, ({ endTime }) => {
      const run = Pipeline.march(structure, { timeStep: 0.01, endTime })
      return {
        tip: Output.displacement(run, [1, 0, 0]),
        fields: Output.vtk(run),
        picture: Output.png(run, { width: 320 }),
      }
    })
    const out = scratch()
    await Engine.run(pipeline, { out, workers: 1, parameters: { endTime: 0.05 } })
    let steps = 0
    const resumed = await Engine.run(pipeline, { out, workers: 1, resume: true, onProgress: () => void steps++ })
    assert.is(steps, 5)
    assert.equal(resumed.results, (await Engine.run(pipeline, { workers: 1 })).results)
    assert.ok(resumed.results["tip.y"] > 0)
    assert.match(readFileSync(join(out, "fields", "structure-00000.vtu"), "utf8"), /Name="displacement"/)
  })
}

test("a cable in 3D carries the wall round it, with its added mass", async () => {
  const mesh = Mesh.extrude(annulus(24, 6), { length: 1, cells: 1 })
  const sliding = Structure.held("x", "z")
  const axis = Mesh.line([
    [0, 0, 0],
    [0, 0, 1],
  ])
  const cable = Structure.cable(axis, {
    stiffness: 100,
    massPerLength: 1,
    thickness: 1,
    boundaries: { start: sliding, end: sliding },
    traction: [0, Signal.sine({ amplitude: 0.1, frequency: 1 }), 0],
  })
  const run = Pipeline.march(inAnnulus(cable, { mesh, ends: { back: Flow.slip(), front: Flow.slip() } }), {
    timeStep: 0.025,
    endTime: 0.5,
  })
  const { results } = await compute({ y: Output.displacement(run, [0, 0, 0.5]).y })
  // This coarse ring has 5 % too little added mass.
  nearRelative(results.y, 0.05 / (2 * Math.PI * (1 + 0.8 * Math.PI)), 0.06)
})

test.run()
