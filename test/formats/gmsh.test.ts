import { spawnSync } from "node:child_process"
import { readFileSync } from "node:fs"
import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { readGmsh } from "../../src/formats/gmsh/read.ts"
import { qualityOf } from "../../src/mesh/quality.ts"
import { WakelineError } from "../../src/runtime/errors.ts"
import { near, throwsTagged } from "../support/assertions.ts"
import { coarseFlag, scratchFile } from "../support/run.ts"

const read = (content) => readGmsh(Buffer.from(content), "mesh.msh")
const namesOf = (groups) => groups.map(({ name }) => name).sort()

const square = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "südliche Wand"
2 2 "fluid"
2 3 "all"
$EndPhysicalNames
$Nodes
4
10 0 0 0
20 2 0 0
30 2 1 0
40 0 1 0
$EndNodes
$Elements
6
1 1 2 1 1 10 20
2 1 2 7 2 20 30
3 2 2 2 1 10 20 30
4 2 2 3 1 10 20 30
5 2 2 2 1 10 40 30
6 2 2 3 1 10 40 30
$EndElements
`

test("names, numeric tags, sparse node numbers, repeated elements and clockwise cells are read", () => {
  const variants = [
    square,
    `\ufeff${square.replaceAll("\n", "\r\n")}`,
    square.trim(),
    square.replaceAll("\n", "\r"),
    square.replaceAll("\n", " \n\n").replaceAll(" 0", "\t0"),
  ]
  for (const text of variants) {
    const mesh = read(text)
    assert.equal(namesOf(mesh.topology.boundaries), ["7", "südliche Wand"])
    assert.equal(
      mesh.topology.regions.map(({ members }) => [...members]),
      [
        [0, 1],
        [0, 1],
      ],
    )
    near(qualityOf(mesh).measure, 2, 1e-15)
  }
})

test("each kind of damage is named, with its line", () => {
  const faults = [
    [square.replace("2.2 0", "4 0"), /version 4 is not supported/],
    [square.replace("30 2 1 0", "30 2 nan 0"), /line 14: expected a finite number, but found "nan"/],
    [square.replace("10 40 30\n6", "10 41 30\n6"), /line 23: an element uses node 41/],
    [square.replace("3 2 2 2 1", "3 21 2 2 1"), /element type 21/],
    [square.replace("$Nodes\n4", "$Nodes\n4000000000"), /count 4000000000/],
    [square.replace("40 0 1 0", "30 0 1 0"), /node 30 is defined twice/],
    [square.replace("$Elements\n6", "$Elements\n2").replace(/^[3-6] 2 2.*\n/gm, ""), /no surface or volume elements/],
  ]
  for (const [text, cause] of faults) throwsTagged(() => read(text), "InvalidInput", /mesh\.msh/, cause)
})

test("a file cut at any point is refused as truncated", () => {
  for (let end = 1; end < square.trim().length; end++)
    throwsTagged(() => read(square.slice(0, end)), "InvalidInput", /truncated/)
  const binary = readFileSync(coarseFlag)
  for (let end = 30; end < binary.length - 2; end += 9973)
    throwsTagged(() => read(binary.subarray(0, end)), "InvalidInput", /truncated/)
})

test("a changed byte gives a mesh or a tagged error, never a crash", () => {
  for (const [bytes, numRuns] of [
    [Buffer.from(square), 2000],
    [readFileSync(coarseFlag), 40],
  ]) {
    const survives = (at, byte) => {
      try {
        return read(bytes.with(at % bytes.length, byte)).points.length > 0
      } catch (error) {
        return error instanceof WakelineError
      }
    }
    fc.assert(fc.property(fc.nat(), fc.integer({ min: 0, max: 255 }), survives), { seed: 4, numRuns })
  }
})

const shapes = {
  "triangles and quadrilaterals": ["-2", 2, "", 'Physical Curve("side") = {1}; Physical Surface("body") = {1, 2};'],
  "prisms and hexahedra": ["-3", 6, "Extrude {0, 0, 3} { Surface{1, 2}; Layers{2}; Recombine; }", ""],
  "tetrahedra and pyramids": ["-3", 6, "Extrude {0, 0, 3} { Surface{1, 2}; }", ""],
}
const twoSquares = `
  Point(1) = {0, 0, 0, 0.6}; Point(2) = {1, 0, 0, 0.6}; Point(3) = {2, 0, 0, 0.6};
  Point(4) = {2, 1, 0, 0.6}; Point(5) = {1, 1, 0, 0.6}; Point(6) = {0, 1, 0, 0.6};
  For i In {1:6}
    Line(i) = {i, i % 6 + 1};
  EndFor
  Line(7) = {2, 5}; Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {7, -4, -3, -2};
  Plane Surface(1) = {1}; Plane Surface(2) = {2}; Transfinite Surface{2}; Recombine Surface{2};`

if (spawnSync("gmsh", ["--version"]).error) console.log("Skipping the files that Gmsh writes: gmsh is not installed.")
else {
  for (const [name, [flag, measure, extrusion, groups]] of Object.entries(shapes)) {
    test(`${name}, as Gmsh saves them in each version, encoding and order`, () => {
      const named = groups || 'Physical Surface("side") = {1}; Physical Volume("body") = {1, 2};'
      const geometry = scratchFile("shape.geo", `${twoSquares}\n${extrusion}\n${named}\n`)
      const orders = [
        "-order 1",
        "-part 3",
        "-order 2 -save_parametric",
        "-order 2 -setnumber Mesh.SecondOrderIncomplete 1",
      ]
      const counts = new Set()
      for (const format of ["msh22", "msh22 -bin", "msh41", "msh41 -bin"]) {
        for (const order of orders) {
          spawnSync("gmsh", [flag, geometry, ...`-format ${format} ${order}`.split(" "), "-o", `${geometry}.msh`])
          const mesh = read(readFileSync(`${geometry}.msh`))
          const quality = qualityOf(mesh)
          near(quality.measure, measure, 1e-12, `${format} ${order}`)
          assert.equal(
            [quality.invertedCells, namesOf(mesh.topology.boundaries), namesOf(mesh.topology.regions)],
            [0, ["side"], ["body"]],
          )
          counts.add(
            `${quality.cells} ${mesh.topology.boundaries[0].members.length} ${new Set(mesh.topology.elements.shapes).size}`,
          )
        }
      }
      assert.is(counts.size, 1)
      assert.match([...counts][0], / 2$/)
    })
  }
}

test.run()
