import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { PNG } from "pngjs"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { gatherMeshFiles } from "../../src/formats/read.ts"
import { Mesh } from "../../src/index.ts"
import { readFileSet } from "../../src/pipeline/stage.ts"
import { allNear, near } from "../support/assertions.ts"
import { readPath, samples, sampleText, summaryOf } from "../support/reading.ts"
import { compute, scratch, scratchFile, wakeline, wakelineJson } from "../support/run.ts"

const plate = join(samples, "plate.inp")

test("it gives the size, names, box and worst cell, and draws and converts the mesh", async () => {
  const { status, json, cwd, stderr } = await wakelineJson([
    "mesh",
    plate,
    "--scale",
    "2",
    "--png",
    "a.png",
    "--convert",
    "case",
  ])
  assert.equal(
    [status, json.format, json.dimension, json.cells, json.measure, json.boundaries, json.regions, json.boundingBox],
    [0, "Abaqus", 2, 3, 8, ["left", "bottom"], ["square", "triangles"], { min: [0, 0], max: [4, 2] }],
  )
  near(json.quality.maxNonOrthogonality, (Math.atan(1 / 5) * 180) / Math.PI, 1e-9)
  allNear([json.worst.nonOrthogonality.cell, ...json.worst.nonOrthogonality.place], [0, 1, 1], 1e-12)
  assert.match(stderr, "*Material")
  assert.ok(PNG.sync.read(readFileSync(join(cwd, "a.png"))).width > 1000)
  assert.equal(summaryOf(readPath(join(cwd, "case"))).boundaries, ["left", "bottom", "defaultFaces"])

  const again = await wakeline(["mesh", plate, "--convert", "case"], { cwd })
  assert.equal([again.status, /holds a mesh already/.test(again.stderr)], [2, true])
})

test("it describes a surface, and keeps a name's control characters off the terminal", async () => {
  const file = scratchFile("body", sampleText("tetrahedron.stl").replace("base", "<script>\x1b[2J"))
  const { stdout } = await wakeline(["mesh", file])
  assert.match(stdout, /a closed surface of 4 faces[\s\S]*Volume inside +0.1666667[\s\S]*"<script>\\u001b\[2J" +1/)
})

test("bad input exits with 2, and the input is never written over", async () => {
  const damaged = scratchFile("plate.su2", sampleText("plate.su2").replace("5 1 2 5", "5 1 2 9"))
  const { status, json } = await wakelineJson(["mesh", damaged])
  assert.equal([status, json.error.tag], [2, "InvalidInput"])
  assert.match(json.error.message, /plate.su2, line 5: point 9 is out of range/)
  const own = scratchFile("plate.vtu", sampleText("plate.vtu"))
  for (const target of [own, "plate.xyz"]) assert.is((await wakeline(["mesh", own, "--convert", target])).status, 2)
  assert.is(readFileSync(own, "utf8"), sampleText("plate.vtu"))
})

test("every file of a case or a deck is in the cache key, and is watched", async () => {
  const [folder, out] = [scratch(), scratch()]
  const polyMesh = join(folder, "constant/polyMesh")
  cpSync(join(samples, "polyMesh"), polyMesh, { recursive: true })
  writeFileSync(join(folder, "deck.inp"), "*INCLUDE, INPUT=mesh.inp\n")
  cpSync(plate, join(folder, "mesh.inp"))
  const results = {
    foam: Mesh.quality(Mesh.region(Mesh.read(folder), "square")),
    deck: Mesh.quality(Mesh.read(join(folder, "deck.inp"))),
  }
  const run = async () => {
    const report = await compute(results, { out, cache: join(out, "cache") })
    return [report.results["foam.measure"], report.results["deck.measure"], report.stages.every(({ cached }) => cached)]
  }
  assert.equal(
    [await run(), await run()],
    [
      [1, 2, false],
      [1, 2, true],
    ],
  )
  rmSync(join(polyMesh, "cellZones"))
  writeFileSync(join(folder, "mesh.inp"), sampleText("plate.inp").replaceAll("2.0", "3.0"))
  assert.equal(await run(), [2, 3, false])

  const watched = []
  for (const path of [folder, join(folder, "deck.inp")])
    readFileSet(path, gatherMeshFiles, (file) => watched.push(file))
  for (const file of [join(polyMesh, "owner"), join(polyMesh, "cellZones"), join(folder, "mesh.inp")])
    assert.ok(watched.includes(file))
})

test.run()
