import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { writeGmsh } from "../../src/formats/gmsh/write.ts"
import { writePolyMesh } from "../../src/formats/openfoam/write.ts"
import { writeVtu } from "../../src/formats/vtk/convert.ts"
import { meshFromArrays } from "../../src/mesh/from-arrays.ts"
import { meshFromCells } from "../../src/mesh/from-cells.ts"
import { outerFaces } from "../../src/mesh/mesh.ts"
import { shapes } from "../../src/mesh/shapes.ts"
import { listAt, listsOf, range, vectorAt } from "../../src/runtime/lists.ts"
import { near, throwsTagged } from "../support/assertions.ts"
import { cubeArrays, jitter, random, squareArrays } from "../support/meshes.ts"
import { midNodeError, readContent, readFiles } from "../support/reading.ts"

const writers = { Gmsh: writeGmsh, VTK: writeVtu, OpenFOAM: writePolyMesh }

const throughFile = (format, mesh) => {
  const { files, notes } = writers[format](mesh)
  const whole = Object.fromEntries(Object.entries(files).map(([name, parts]) => [name, Buffer.concat(parts)]))
  return { mesh: ("" in whole ? readContent(whole[""]) : readFiles(whole)).shape, notes }
}

/** Each face by the exact places of its corners and by its cells, whatever its number. */
const described = ({ topology: { faceNodes, owner, neighbour, dimension, boundaries, regions }, points }) => {
  const faces = Array.from(owner, (cell, face) => {
    const corners = Array.from(listAt(faceNodes, face), (node) => vectorAt(points, node, dimension).join())
    return `${cell} ${neighbour[face]} ${corners.sort().join(" ")}`
  })
  const byName = (groups, item) => groups.map(({ name, members }) => [name, Array.from(members, item).sort()]).sort()
  return [faces.toSorted(), byName(boundaries, (face) => faces[face]), byName(regions, String)]
}

const named = (mesh, names, seed, overlapping) => {
  const next = random(seed)
  const groups = (members, overlap) => {
    const picks = Array.from(members, () => Math.floor(((next() + 1) / 2) * names.length))
    return names
      .map((name, i) => ({ name, members: members.filter((_, k) => picks[k] === i || (overlap && next() > 0.6)) }))
      .filter((group) => group.members.length > 0)
  }
  const { topology } = mesh
  const boundaries = groups(overlapping ? range(topology.owner.length) : outerFaces(topology), overlapping)
  return { ...mesh, topology: { ...topology, boundaries, regions: groups(range(topology.cellCount), true) } }
}

const [planeKinds, solidKinds] = [
  ["quadrilaterals", "triangles", "mixed", "polygons"],
  ["hexahedra", "tetrahedra", "prisms", "polyhedra"],
]
const hostile = ["<script>", "=1+1", "a&b 'c'", "]]>", "$EndPhysicalNames", "südliche Wand", "__proto__", "7"]

for (const format of Object.keys(writers)) {
  test(`${format}: random meshes come back with the same coordinates, faces and names`, () => {
    const kinds = [...planeKinds, ...solidKinds].filter((kind) => format !== "Gmsh" || !kind.startsWith("poly"))
    const name = format === "OpenFOAM" ? fc.stringMatching(/^[a-z]\w{0,8}$/) : fc.constantFrom(...hostile)
    const comesBack = (kind, size, seed, exponent, names) => {
      const move = (point) => jitter(size, 0.1, seed)(point).map((x) => (x - 0.3) * 10 ** exponent)
      const arrays = (planeKinds.includes(kind) ? squareArrays : cubeArrays)(size, kind, move)
      const mesh = named(meshFromArrays(arrays), names, seed, format !== "OpenFOAM")
      const back = throughFile(format, mesh).mesh
      assert.equal(described(back), described(mesh))
      if (kind !== "polyhedra") assert.equal(back.topology.elements.shapes, mesh.topology.elements.shapes)
    }
    const given = [
      fc.constantFrom(...kinds),
      fc.integer({ min: 1, max: 3 }),
      fc.nat(1000),
      fc.integer({ min: -7, max: 7 }),
    ]
    fc.assert(fc.property(...given, fc.uniqueArray(name, { minLength: 1, maxLength: 4 }), comesBack), {
      seed: 4,
      numRuns: 80,
    })
  })
}

test("second-order elements of every shape keep their nodes through Gmsh and VTK", () => {
  const corners = {
    triangle: "00 10 01",
    quadrilateral: "00 10 11 01",
    tetrahedron: "000 100 010 001",
    hexahedron: "000 100 110 010 001 101 111 011",
    prism: "000 100 010 001 101 011",
    pyramid: "000 100 110 010 001",
  }
  for (const [name, text] of Object.entries(corners)) {
    const [shape, places] = [shapes.findIndex((known) => known.name === name), text.split(" ")]
    const dimension = places[0].length
    const middle = (between, axis) =>
      between.reduce((sum, corner) => sum + Number(places[corner][axis]), 0) / between.length
    const points = Float64Array.from(
      shapes[shape].nodes.flatMap((between) => [...range(dimension)].map((axis) => middle(between, axis))),
    )
    const elements = { shapes: Uint8Array.of(shape), nodes: listsOf([range(points.length / dimension)]) }
    const mesh = named(meshFromCells({ dimension, points, elements, boundaries: [], regions: [] }), ["a"], 1, false)
    for (const format of ["Gmsh", "VTK"]) {
      const back = throughFile(format, mesh).mesh
      assert.equal(described(back), described(mesh))
      assert.is(back.points.length, points.length - (format === "VTK" && name === "pyramid" ? 3 : 0))
      near(midNodeError(back), 0, 0)
    }
  }
})

test("a name that a format cannot hold is changed, kept apart from the others, and reported", () => {
  const mesh = named(meshFromArrays(squareArrays(4)), ['a"\n}', "a___", "1;x"], 3, false)
  const namesAfter = (format) =>
    throughFile(format, mesh)
      .mesh.topology.boundaries.map(({ name }) => name)
      .sort()
  assert.equal(namesAfter("OpenFOAM"), ["_1_x", "a___", "a____2"])
  assert.equal(namesAfter("Gmsh"), ["1;x", "a___", "a__}"])
  assert.equal(namesAfter("VTK"), ["1;x", 'a"_}', "a___"])
  for (const format of Object.keys(writers)) assert.match(throughFile(format, mesh).notes[0], "cannot hold the name")
})

test("Gmsh's format refuses general polygons", () => {
  throwsTagged(
    () => writeGmsh(meshFromArrays(squareArrays(4, "polygons"))),
    "InvalidInput",
    /polygon/,
    /VTK or OpenFOAM/,
  )
})

test.run()
