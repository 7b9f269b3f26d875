import { readdirSync } from "node:fs"
import { deflateSync, gzipSync } from "node:zlib"
import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { writeGmsh } from "../../src/formats/gmsh/write.ts"
import { writePolyMesh } from "../../src/formats/openfoam/write.ts"
import { writeVtu } from "../../src/formats/vtk/convert.ts"
import { throwsTagged } from "../support/assertions.ts"
import {
  polyMeshSample,
  readContent,
  readFiles,
  readPath,
  sample,
  samples,
  sampleText,
  summaryOf,
} from "../support/reading.ts"
import { scratch } from "../support/run.ts"

const refuses = (read, cause) => throwsTagged(read, "InvalidInput", /input|case/, cause)

/** For each sample, edits and what the error must say. */
const faults = {
  "plate.su2": [
    ["5 1 2 5", "5 1 2 6", /line 5: point 6 is out of range/],
    ["2.0 1.0", "2.0 NaN", /line 13: expected a finite number/],
    ["5 1 2 5", "77 1 2 5", /line 5: element type 77/],
    ["NELEM= 3", "NELEM= 3000000000", /line 3: the count 3000000000 does not fit/],
    ["NELEM= 3", "NELEM= 4", /line 7: the list ends after 3/],
    ["NELEM= 3", "NELEM= 2", /line 6: .*too small/],
    ["NMARK= 2", "NMARK= 3", /NMARK is 3/],
  ],
  "plate.inp": [
    ["2, 11, 12, 15", "2, 11, 12, 16", /line 13: element 2 uses node 16/],
    ["2.0, 1.0", "nan, 1.0", /line 9: expected a finite number/],
    ["CPS3", "U1", /line 12: element type U1/],
    ["15, 15\n", "", /line 1\d: element 3 lacks/],
    ["SQUARE, S4", "SQUARE, S5", /line 23: .*no face "S5"/],
    ["SQUARE", "circle", /line 23: there is no element or element set "circle"/],
    ["*Material", "*NGEN", /line 24: \*NGEN is not supported/],
    ["*Node", "*Part, name=P\n*Node", /line 3: .*truncated/],
    ["*Material", "*Include, input=gone.inp", /line 24: cannot read the included file/],
  ],
  "plate-fluent.msh": [
    ["2 6 3 2", "2 a 3 2", /line 20: node 10 is out of range/],
    ["2 6 3 2", "2 6 4 2", /line 20: cell 4 is out of range/],
    ["2.0 1.0", "2.0 nan", /line 12: a coordinate is NaN/],
    ["(1 1 6 1 2)", "(1 1 7fffffff 1 2)", /line 6: .*do not fit/],
    ["2 4 1 1 0", "3 4 1 2 1 0", /line 23: a face of 3 nodes/],
    ["6 5 3 0", "6 4 3 0", /do not close/],
  ],
  "plate.vtk": [
    ["3 1 2 5", "3 1 2 6", /line 14: point 6 is out of range/],
    ["2.0 1.0", "inf 1.0", /line 11: a coordinate is Infinity/],
    ["9\n5", "9\n99", /line 20: cell type 99/],
    ["POINTS 6", "POINTS 600000000", /does not fit/],
    ["CELLS 5 20", "CELLS 4 20", /do not add up/],
    [
      /UNSTRUCTURED_GRID[\s\S]*/,
      "STRUCTURED_POINTS DIMENSIONS 9999 9999 9999 ORIGIN 0 0 0 SPACING 1 1 1",
      /past the limit/,
    ],
  ],
  "plate.vtu": [
    ["1 2 5 1", "1 2 6 1", /line 10: point 6 is out of range/],
    ["2.0 1.0", "nan 1.0", /line 7: a coordinate is NaN/],
    ["8 5 7", "8 5 10", /line 12: cell 2 of type 10 has 3 points/],
    ['Points="6"', 'Points="6000000000"', /18 coordinates for 6000000000 points/],
    ["</Cells>", "</Cell>", /line 13: the XML is damaged/],
    ['ascii">4 7 10', 'binary">////fw==', /line 11: .*claims more data/],
  ],
  "tetrahedron.stl": [
    ["0.0 1.0 0.0", "0.0 nan 0.0", /line 5: expected a finite number/],
    [" endloop", "vertex 1 1 1", /line 7: expected endloop/],
  ],
  "diamond-selig.dat": [
    ["0.5 0.05", "0.5 nan", /line 4: a coordinate is not a finite/],
    ["0.5 0.05", "0.5 0.0S", /line 4: expected an airfoil's x and y/],
    [/1.0 0.0\n$/, "", /line 6: .*truncated/],
  ],
  "diamond-lednicer.dat": [["4. 3.", "4. 30.", /line 2: the counts say 4 and 30/]],
}

for (const [name, edits] of Object.entries(faults)) {
  test(`${name}: each kind of damage is named, with its line`, () => {
    for (const [from, to, cause] of edits) refuses(() => readContent(sampleText(name).replace(from, to)), cause)
  })
}

test("OpenFOAM: each kind of damage is named, with its file and line", () => {
  const files = polyMeshSample()
  const edits = [
    ["faces", "1 4 10 7", "1 4 12 7", /faces, line 9: point 12 is out of range/],
    ["points", "(2 0 0)", "(2 nan 0)", /points, line 11: expected a finite number/],
    ["points", "12\n", "1200000000\n", /points, line 7: the count/],
    ["owner", "(0 0 0", "(0 0 90", /owner, line 7: cell 90 is out of range/],
    ["neighbour", "1{", "1000000000{", /neighbour, line 7: .*past the limit/],
    ["boundary", "nFaces 4", "nFaces 40", /boundary, line 12: .*"sides"/],
  ]
  for (const [name, from, to, cause] of edits)
    refuses(() => readFiles({ ...files, [name]: files[name].replace(from, to) }), cause)
  throwsTagged(() => readPath(scratch()), "InvalidInput", /holds no OpenFOAM mesh/)
})

test("files of other kinds are told what to do", () => {
  refuses(() => readContent(" \n"), /is empty/)
  refuses(() => readContent("Point(1) = {0, 0, 0};"), /gmsh -2/)
  refuses(() => readContent(Buffer.from("\x89HDF\r\n\x1a\n", "latin1")), /HDF5/)
  refuses(() => readContent(polyMeshSample().owner), /case folder/)
})

test("include cycles, and data that expands past the limit, are refused", () => {
  refuses(() => readFiles({ a: "*INCLUDE, INPUT=b", b: "\n*INCLUDE, INPUT=a" }, "a"), /b, line 2: .*cycle/)
  const doubling = Array.from({ length: 30 }, (_, i) => [`f${i}`, `*INCLUDE, INPUT=f${i + 1}\n`.repeat(2)])
  refuses(() => readFiles({ ...Object.fromEntries(doubling), f30: "*NODE" }, "f0"), /past the limit of 256 MiB/)
  refuses(() => readContent(`${sampleText("plate.inp")}*NSET, NSET=all\n${"all\n".repeat(60)}`), /past the limit/)
  refuses(
    () => readContent(Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20))))),
    /past the limit of 256 MiB/,
  )

  const packed = deflateSync(Buffer.alloc(2 ** 20))
  const claiming = (size) =>
    sampleText("plate.vtu")
      .replace("<VTKFile", '<VTKFile compressor="vtkZLibDataCompressor"')
      .replace(
        'ascii">4 7 10',
        `binary">${Buffer.concat([Buffer.from(Uint32Array.of(1, size, 0, packed.length).buffer), packed]).toString("base64")}`,
      )
  refuses(() => readContent(claiming(2 ** 31)), /past the limit/)
  refuses(() => readContent(claiming(12)), /compressed data is damaged/)
})

const plate = readContent(sample("plate.inp")).shape
const joined = (parts) => Buffer.concat(parts)
const facet = Buffer.concat([Buffer.from(Float32Array.of(0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0).buffer), Buffer.alloc(2)])
const singleFiles = {
  ...Object.fromEntries(readdirSync(samples).flatMap((name) => (name.includes(".") ? [[name, sample(name)]] : []))),
  "written.msh": joined(writeGmsh(plate).files[""]),
  "written.vtu": joined(writeVtu(plate).files[""]),
  "binary.stl": joined([Buffer.alloc(80), Buffer.of(2, 0, 0, 0), facet, facet]),
  "packed.su2": gzipSync(sample("plate.su2")),
}

test("a file cut anywhere in its mesh is refused", () => {
  const ends = {
    "plate.su2": "1 2\n",
    "plate-fluent.msh": "(45",
    "plate.vtk": "4\nCELL_DATA",
    "tetrahedron.stl": "endsolid",
  }
  for (const name of [...Object.keys(ends), "plate.vtu", "polyhedra-lz4.vtu", "binary.stl", "packed.su2"]) {
    const bytes = singleFiles[name]
    const last = name in ends ? bytes[name === "plate.su2" ? "lastIndexOf" : "indexOf"](ends[name]) : bytes.length - 2
    for (let end = 1; end < last - 1; end++) {
      const cut = bytes.subarray(0, end)
      // Markers are optional, so this much of an SU2 file is a whole mesh.
      if (/\n2\.0 1[.0 5\n]*$/.test(cut) && name === "plate.su2") assert.match(readContent(cut).notes, "truncated")
      else refuses(() => readContent(cut), /./)
    }
  }
})

const words = [
  "-1",
  "0",
  "1",
  "7",
  "99",
  "2147483647",
  "4294967296",
  "1e99",
  "0.5",
  "nan",
  "(",
  ")",
  ",",
  "\n",
  '"',
  "*",
]
const mutation = fc.tuple(fc.constantFrom("byte", "cut", "drop", "repeat", "number", "number"), fc.nat(), fc.nat(255))

const mutated = (bytes, [kind, place, value]) => {
  const at = place % (bytes.length || 1)
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)]
  if (kind === "cut") return before
  if (kind === "drop") return joined([before, after.subarray(value % 32)])
  if (kind === "repeat") return joined([before, after.subarray(0, value), after])
  if (kind === "byte") return joined([before, Buffer.of(value), after.subarray(1)])
  return joined([
    before,
    Buffer.from(after.toString("latin1").replace(/[\d.]+/, words[value % words.length]), "latin1"),
  ])
}

/** What is read must be sound enough to measure. */
const survives = (read) => {
  try {
    const contents = read()
    const { points, topology, faces } = contents.shape
    const nodes = points.length / (topology ?? contents.shape).dimension
    const inRange = (topology?.faceNodes ?? faces).items.every((node) => node >= 0 && node < nodes)
    return inRange && points.every(Number.isFinite) && summaryOf(contents).cells > 0
  } catch (error) {
    if (error._tag !== "InvalidInput") throw error
    return true
  }
}

const runs = { seed: 4, numRuns: Number(process.env.WAKELINE_MUTATIONS ?? 400) }
const mutations = fc.array(mutation, { minLength: 1, maxLength: 3 })

for (const [name, bytes] of Object.entries(singleFiles)) {
  test(`${name}, mutated, gives a sound result or a tagged error`, () => {
    fc.assert(
      fc.property(mutations, (edits) => survives(() => readContent(edits.reduce(mutated, bytes)))),
      runs,
    )
  })
}

test("a polyMesh, text or binary, mutated, gives a sound result or a tagged error", () => {
  const binary = Object.fromEntries(
    Object.entries(writePolyMesh(plate).files).map(([name, parts]) => [name, joined(parts)]),
  )
  for (const files of [polyMeshSample(), binary]) {
    const holds = (name, edits) =>
      survives(() => readFiles({ ...files, [name]: edits.reduce(mutated, Buffer.from(files[name])) }))
    fc.assert(fc.property(fc.constantFrom(...Object.keys(files)), mutations, holds), {
      ...runs,
      numRuns: 3 * runs.numRuns,
    })
  }
})

test.run()
