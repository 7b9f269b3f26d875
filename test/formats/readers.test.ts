import { spawnSync } from "node:child_process"
import { join } from "node:path"
import { gzipSync } from "node:zlib"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { allNear, near } from "../support/assertions.ts"
import {
  groupsIn,
  midNodeError,
  polyMeshSample,
  readContent,
  readFiles,
  readPath,
  sample,
  sampleText,
  sizesOf,
  summaryOf,
} from "../support/reading.ts"
import { root, scratch, scratchFile } from "../support/run.ts"

const holds = (contents, cells, measure, groups?) => {
  const summary = summaryOf(contents)
  assert.equal([summary.cells, summary.quality.invertedCells], [cells, 0])
  near(summary.measure, measure, 1e-6 * measure)
  if (groups) assert.equal(groupsIn(contents.shape), groups)
}

const [sides, parts] = [
  { left: 1, bottom: 2 },
  { square: 1, triangles: 2 },
]
const plates = {
  "plate.su2": ["SU2", [sides, {}]],
  "plate.inp": ["Abaqus", [sides, parts]],
  "plate-fluent.msh": ["Fluent", [{ ...sides, 15: 3 }, parts]],
  "plate.vtk": [
    "VTK legacy",
    [
      { 7: 1, 8: 2 },
      { 1: 1, 2: 2 },
    ],
  ],
  "plate.vtu": ["VTK XML", [{}, { 1: 1, 2: 2 }]],
}

const asSaved = (text) => [
  text,
  text.trim(),
  `\ufeff${text.replaceAll("\n", "\r\n")}`,
  text.replaceAll("\n", "\r"),
  text.replaceAll("2.0", "+0.2D+01").replaceAll("\n", " \t\n"),
  Buffer.from(`\ufeff${text}`, "utf16le"),
  gzipSync(text),
]

for (const [name, [format, groups]] of Object.entries(plates)) {
  test(`${format} is told from its content and read, however it was saved`, () => {
    for (const content of asSaved(sampleText(name))) {
      assert.is(readContent(content).format, format)
      holds(readContent(content), 3, 2, groups)
    }
  })
}

test("SU2: each of several zones is a region, and design data is passed over", () => {
  const zone = sampleText("plate.su2")
  const above = zone.replace(/^(\d\.0) (\d)\.0/gm, (_, x, y) => `${x} ${Number(y) + 5}`)
  const contents = readContent(`NZONE= 2\nIZONE= 1\n${zone}FFD_NBOX= 1\nFFD_CORNER_POINTS= 1\n0 0\nIZONE= 2\n${above}`)
  holds(contents, 6, 4, [
    { left: 2, bottom: 4 },
    { 1: 3, 2: 3 },
  ])
  assert.match(contents.notes, "FFD boxes")
})

const cubeNodes = `*NODE\n${["0,0,0", "1,0,0", "1,1,0", "0,1,0", "0,0,1", "1,0,1", "1,1,1", ",1,1"].map((xyz, i) => `${i + 1},${xyz}`).join("\n")}\n`

test("Abaqus: instances are moved and turned, and the assembly's sets and surfaces reach into them", () => {
  const contents = readContent(`*Part, name=Cube\n${cubeNodes}*Element, type=C3D8R\n1, 1,2,3,4,5,6,7,8
*Nset, nset=base, generate\n1, 4\n*End Part
*Assembly, name=All
*Instance, name=A, part=cube\n*End Instance
*Instance, name=B, part=Cube\n3, 0, 0\n3, 0, 0, 3, 0, 1, 90\n*End Instance
*Elset, elset=_top_S2, internal, instance=B\n1
*Surface, type=ELEMENT,\n name="the top"\n_top_S2, S2\nA.1, S2
*Surface, name=skin\nB.1,
*Nset, nset=corner\nA.1
*Element, type=MASS\n9, A.1
*End Assembly\n`)
  holds(contents, 2, 2, [
    { "the top": 2, skin: 6, "A.base": 1, "B.base": 1 },
    { A: 1, B: 1 },
  ])
  assert.equal(summaryOf(contents).boundingBox, { min: [0, 0, 0], max: [3, 1, 1] })
  assert.match(contents.notes, /types: MASS[\s\S]*cover no face: corner/)
})

test("Abaqus: each face number of a hexahedron is its own side, and a collapsed hexahedron is a prism", () => {
  const surfaces = [1, 2, 3, 4, 5, 6].map((face) => `*SURFACE,NAME=S${face}\n1,S${face}\n`).join("")
  const { topology, points } = readContent(`${cubeNodes}*ELEMENT,TYPE=C3D8\n1,1,2,3,4,5,6,7,8\n${surfaces}`).shape
  const planes = ["2 0", "2 1", "1 0", "0 1", "1 1", "0 0"].map((plane) => plane.split(" ").map(Number))
  planes.forEach(([axis, value], i) => {
    const corners = topology.faceNodes.items.subarray(4 * topology.boundaries[i].members[0]).subarray(0, 4)
    assert.ok(corners.every((node) => points[3 * node + axis] === value))
  })
  const collapsed = readContent(`${cubeNodes}*ELEMENT,TYPE=C3D8\n1,1,2,3,3,5,6,7,7\n`)
  holds(collapsed, 1, 0.5)
  assert.equal(summaryOf(collapsed).shapes, { prism: 1 })
})

test("Abaqus: includes may hold cards or only data, and local systems move nodes", () => {
  const [, nodes, rest] = sampleText("plate.inp").split(/\*Node, nset=all\n|(?=\*Element, type=CPS4R)/)
  const files = {
    "deck.inp":
      '*SYSTEM\n5, 0, 0, 5, 1, 0\n*NODE\n*INCLUDE, INPUT="parts\\my nodes.txt"\n*include,input=parts/rest.inp\n',
    "parts/my nodes.txt": nodes,
    "parts/rest.inp": "*INCLUDE, INPUT=elements.inp\n",
    "parts/elements.inp": rest,
  }
  const contents = readFiles(files, "deck.inp")
  holds(contents, 3, 2, [sides, parts])
  assert.equal(summaryOf(contents).boundingBox, { min: [4, 0], max: [5, 2] })
  assert.match(contents.notes, "*Material, *Elastic")
})

test("Fluent: binary sections in both precisions give the same mesh", () => {
  const text = sampleText("plate-fluent.msh")
  for (const [base, Real] of [
    [2000, Float32Array],
    [3000, Float64Array],
  ]) {
    const binary = text.replace(/\((1[023]) (\([^()]*\))\(\n([^()]*)\)\)/g, (_, kind, header, body) => {
      const numbers = (kind === "10" ? Real : Int32Array).from(body.trim().split(/\s+/), Number)
      const index = base + Number(kind)
      return `(${index} ${header}(${Buffer.from(numbers.buffer).toString("latin1")})\nEnd of Binary Section   ${index})`
    })
    assert.equal(readContent(Buffer.from(binary, "latin1")).shape, readContent(text).shape)
  }
})

test("Fluent: the faces and cells that adaption has split are left out", () => {
  const adapted = sampleText("plate-fluent.msh")
    .replace("(12 (0 1 3 0))", "(12 (0 1 4 0))(12 (20 4 4 20 3))(58 (4 4 20 b)(2 2 3))")
    .replace("(13 (0 1 8 0))", "(13 (0 1 9 0))(13 (21 9 9 1f 2)(2 5 1 4))(59 (9 9 21 c)(1 1))")
  holds(readContent(adapted), 3, 2, plates["plate-fluent.msh"][1])
})

test("OpenFOAM: text, gzipped, and binary of either width and byte order give one 2D mesh", () => {
  const files = polyMeshSample()
  const contents = readFiles(files)
  holds(contents, 2, 2, [{ ...sides, rest: 3 }, { square: 1 }])
  assert.equal([contents.shape.topology.dimension, contents.thickness], [2, 0.5])
  const packed = Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.gz`, gzipSync(text)]))
  assert.equal(readFiles(packed).shape, contents.shape)
  const header = 'FoamFile { format binary; arch "MSB;label=64;scalar=32"; }\n'
  const numbersOf = (name) =>
    files[name]
      .split("thick")[1]
      .match(/[\d.]+/g)
      .slice(1)
  const list = (count, bytes) => Buffer.concat([Buffer.from(`${header}${count}(`), bytes, Buffer.from(")")])
  const points = list(12, Buffer.from(Float32Array.from(numbersOf("points")).buffer).swap32())
  const owner = list(11, Buffer.from(BigInt64Array.from(numbersOf("owner")).buffer).swap64())
  assert.equal(readFiles({ ...files, points, owner }).shape, contents.shape)
  holds(readFiles({ ...files, faces: files.faces.replace("1 4 10 7", "7 10 4 1") }), 2, 2)
})

test("VTK: compressed polyhedra, a chosen region array, and a mesh in another coordinate plane", () => {
  for (const name of ["zlib.vtu", "lz4.vtu", "lzma.vtu", "binary.vtk", "text.vtk"])
    holds(readContent(sample(`polyhedra-${name}`)), 12, 12)
  const plate = sampleText("plate.vtu")
  holds(readContent(plate, { regionArray: "level" }), 3, 2, [{}, { 4: 2, 5: 1 }])
  holds(readContent(plate, { regionArray: false }), 3, 2, [{}, {}])
  const annotated = plate
    .replace(">0 1 3", '> <InformationKey name="a>b"><Value>9</Value></InformationKey> 0 1 3')
    .replace("<Cells>", '<!-- <DataArray Name="old"/> --><Cells>')
  holds(readContent(annotated), 3, 2)
  const upright = readContent(plate.replace(/(\d\.0) (\d\.0) 0\.0/g, "$1 3 $2"))
  holds(upright, 3, 2)
  assert.match(upright.notes, "x-z plane")
})

test("VTK: repeated points are merged on request, and hanging nodes become corners", () => {
  const text = `# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 9 int
    0 0 0  2 0 0  2 2 0  0 2 0  3 0 0  3 1 0  2 1 0  3 2 0  2 2 0\nPOLYGONS 3 15\n4 0 1 2 3\n4 1 4 5 6\n4 6 5 7 8\n`
  assert.is(readContent(text).shape.topology.neighbour.length, 3)
  assert.equal(summaryOf(readContent(text)).shapes, { quadrilateral: 2, polygon: 1 })
  assert.is(readContent(text, { mergePoints: false }).shape.topology.neighbour.length, 1)
})

test("STL: text and binary give a closed surface, wound outwards", () => {
  const text = sampleText("tetrahedron.stl")
  const corners = [...text.matchAll(/vertex (.*)/g)].flatMap(([, xyz]) => xyz.split(" ").map(Number))
  const facet = (i) =>
    Buffer.concat([
      Buffer.alloc(12),
      Buffer.from(Float32Array.from(corners.slice(9 * i, 9 * i + 9)).buffer),
      Buffer.alloc(2),
    ])
  const binary = Buffer.concat([
    Buffer.from("solid, though binary".padEnd(80)),
    Buffer.of(4, 0, 0, 0),
    ...[0, 1, 2, 3].map(facet),
  ])
  for (const content of [...asSaved(text), text.toUpperCase(), binary]) {
    const { cells, nodes, closed, measure, enclosed } = summaryOf(readContent(content))
    assert.equal([cells, nodes, closed], [4, 4, true])
    allNear([measure, enclosed], [1.5 + Math.sqrt(3) / 2, 1 / 6], 1e-15)
  }
  assert.equal(sizesOf(readContent(text).shape.groups), { base: 1, "sloping sides": 3 })
  assert.not.ok(readContent(text.slice(text.indexOf("solid sloping"))).shape.closed)
})

test("airfoils: both layouts, either direction and any separator give one outline", () => {
  const selig = sampleText("diamond-selig.dat")
  const rows = selig.trim().split("\n").slice(1)
  const forms = [
    ...asSaved(selig),
    sampleText("diamond-lednicer.dat"),
    rows.toReversed().join("\n"),
    [...rows.slice(3), ...rows.slice(1, 4)].join("\n"),
    selig.replaceAll(" ", ","),
    selig.replaceAll(" ", ";").replaceAll(".", ","),
    `# from a table\n${selig}\nMeasured in 1933\n`,
  ]
  for (const content of forms) {
    const { points, groups } = readContent(content).shape
    allNear(points, [1, 0, 0.75, 0.025, 0.5, 0.05, 0, 0, 0.5, -0.05], 0)
    assert.equal(sizesOf(groups), { upper: 3, lower: 2 })
  }
  assert.is(sizesOf(readContent(selig.replace("1.0 0.0", "1.0 0.01")).shape.groups).trailingEdge, 1)
})

const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import vtkmodules"]).status === 0)
if (!python) console.log("Skipping the files that VTK writes: its Python package is not installed.")
else {
  test("every dataset, cell type and encoding, as VTK itself writes them", () => {
    const folder = scratch()
    const written = Object.entries(
      JSON.parse(spawnSync(python, [join(root, "test/formats/write-with-vtk.py"), folder]).stdout),
    )
    assert.ok(written.length > 100)
    for (const [name, [cells, measure]] of written) {
      const contents = readPath(join(folder, name))
      holds(contents, cells, measure)
      near(midNodeError(contents.shape), 0, 1e-6, name)
      if (name.startsWith("pieces")) assert.is(summaryOf(contents).unnamedFaces, 4 * (72 + 63 + 56))
    }
  })
}

if (spawnSync("gmsh", ["--version"]).error)
  console.log("Skipping the formats that Gmsh exports: gmsh is not installed.")
else {
  test("one mesh of prisms, hexahedra and tetrahedra, as Gmsh exports it in each format", () => {
    const geometry = scratchFile(
      "shape.geo",
      `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {2, 0, 0, 1, 1}; Recombine Surface{2};
      Extrude {0, 0, 2} { Surface{1, 2}; Layers{2}; Recombine; } Box(3) = {4, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 0.5;
      Mesh.SecondOrderIncomplete = 1; Physical Surface("side") = {1}; Physical Volume("body") = {1, 2, 3};\n`,
    )
    const exported = (format) => {
      spawnSync("gmsh", ["-3", geometry, ...`-format ${format}`.split(" "), "-o", `${geometry}.out`])
      return readPath(`${geometry}.out`)
    }
    const { cells, boundaryFaces } = summaryOf(exported("msh"))
    for (const format of ["su2", "inp -order 2", "vtk -bin -order 2"]) {
      const contents = exported(format)
      holds(contents, cells, 5)
      assert.is(summaryOf(contents).boundaryFaces[0], boundaryFaces[0])
      near(midNodeError(contents.shape), 0, 1e-9, format)
    }
  })
}

test.run()
