import { inflateSync } from "node:zlib"
import { parseXml } from "@rgrove/parse-xml"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { csvRow } from "../../src/formats/csv.ts"
import { pvdText, vtuPieces } from "../../src/formats/vtk/write.ts"
import { gridMesh } from "../../src/mesh/grid.ts"
import { safeFileName } from "../../src/runtime/files.ts"
import { everyKindOfMesh } from "../support/meshes.ts"

const elementsNamed = (node, name) =>
  (node.children ?? []).flatMap((child) => (child.name === name ? [child] : elementsNamed(child, name)))

const arraysOf = (text) =>
  Object.fromEntries(
    elementsNamed(parseXml(text), "DataArray").map(({ attributes, text: encoded }) => {
      const { buffer } = Uint8Array.from(inflateSync(Buffer.from(encoded.slice(24), "base64")))
      const Type = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array }[attributes.type]
      return [attributes.Name, [...new Type(buffer)]]
    }),
  )

test("a .vtu file holds every kind of cell, with vectors of three components", () => {
  const types = {
    quadrilaterals: [9],
    triangles: [5],
    mixed: [5, 9],
    polygons: [7, 9],
    hexahedra: [12],
    tetrahedra: [10],
    prisms: [13],
    polyhedra: [42],
    pyramids: [14],
  }
  for (const [kind, mesh] of everyKindOfMesh()) {
    const { dimension, cellCount } = mesh.topology
    const index = Float64Array.from({ length: cellCount }, (_, cell) => cell)
    const arrays = arraysOf(
      [...vtuPieces({ mesh, cellFields: { '<a & "b">': index }, nodeFields: { position: mesh.points } })].join(""),
    )
    assert.equal([...new Set(arrays.types)], types[kind.replace("warped ", "")])
    assert.equal(arrays['<a & "b">'], [...index])
    assert.equal(
      arrays.position.filter((_, i) => i % 3 < dimension),
      [...mesh.points],
    )
    assert.equal(arrays.points, arrays.position)
    assert.is(arrays.offsets.at(-1), arrays.connectivity.length)
    assert.is(arrays.faceoffsets?.at(-1), kind === "polyhedra" ? cellCount * (1 + 6 * 5) : undefined)
  }
})

test("users' text stays text in XML, CSV and file names", () => {
  const [entry] = elementsNamed(
    parseXml(pvdText([{ time: 0.5, part: 0, name: "<script>", file: 'a"&.vtu' }])),
    "DataSet",
  )
  assert.equal({ ...entry.attributes }, { timestep: "0.5", part: "0", name: "<script>", file: 'a"&.vtu' })
  assert.is(csvRow(["=1+1", 'a,"b"', -0.1 - 0.2]), `'=1+1,"a,""b""",-0.30000000000000004\n`)
  assert.equal(["../up", "a b", "a%20b", "größe.x"].map(safeFileName), ["%2e.%2fup", "a%20b", "a%2520b", "größe.x"])
})

test("a large .vtu file comes uncompressed, in small pieces", () => {
  const mesh = gridMesh({ size: [1, 1], cells: [500, 401] })
  const index = Float64Array.from({ length: 500 * 401 }, (_, cell) => cell)
  const pieces = [...vtuPieces({ mesh, cellFields: { index }, nodeFields: {} })]
  assert.ok(pieces.every(({ length }) => length < 2 ** 18))
  const text = pieces.join("")
  assert.not.match(text, "compressor")
  const stored = Buffer.from(text.match(/Name="index"[^>]*>([^<]*)/)[1], "base64")
  assert.is(stored.readUInt32LE(0), index.byteLength)
  assert.ok(stored.subarray(4).equals(Buffer.from(index.buffer)))
})

test.run()
