import { readFileSync } from "node:fs"
import { join } from "node:path"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { nearRelative } from "../support/assertions.ts"
import { readPath, summaryOf } from "../support/reading.ts"

const corpus = process.env.WAKELINE_CORPUS
if (!corpus) console.log("Skipping other people's mesh files: WAKELINE_CORPUS is not set.")
else {
  for (const [file, facts] of Object.entries(JSON.parse(readFileSync(join(corpus, "expected.json"), "utf8")))) {
    test(`${file} matches its independent facts`, () => {
      const contents = readPath(join(corpus, file))
      const found = summaryOf(contents)
      const exact = ({ dimension, cells, boundaries, regions, closed }) => [
        [dimension, cells, closed],
        [boundaries, regions].map((names) => names.map(String).sort()),
      ]
      assert.equal(exact(found), exact(facts))
      assert.is(found.quality?.invertedCells ?? 0, 0)
      nearRelative(found.measure, facts.measure, 1e-8)
      if (facts.thickness) nearRelative(contents.thickness, facts.thickness, 1e-9)
      if (facts.enclosedVolume) nearRelative(found.enclosed, facts.enclosedVolume, 1e-8)
    })
  }

  test("an airfoil is the same in both layouts", () => {
    const [selig, lednicer] = ["selig", "lednicer"].map(
      (layout) => readPath(join(corpus, `airfoil/sc2-0714-${layout}.dat`)).shape,
    )
    assert.equal(selig, lednicer)
    assert.is(selig.points.length, 2 * 97)
  })

  test("an adapted mesh has no outer faces inside", () => {
    const { topology, points } = readPath(join(corpus, "vtk/adaptive-raw-appended.vtu")).shape
    const outerNodes = topology.faceNodes.items.subarray(2 * topology.neighbour.length)
    assert.ok(outerNodes.every((node) => Math.abs(points[2 * node]) === 64 || Math.abs(points[2 * node + 1]) === 64))
  })
}

test.run()
