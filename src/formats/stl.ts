/** STL surfaces, as text or binary. The stored normals are passed over: the order of the corners says the same. */
import { type Group, mergedGroups, renumberedGroups } from "../mesh/mesh.ts"
import { dropUnusedNodes, firstCoincident } from "../mesh/nodes.ts"
import { type Surface, surfaceFrom } from "../mesh/surface.ts"
import { invalidInput } from "../runtime/errors.ts"
import { Growing, ListsBuilder, range } from "../runtime/lists.ts"
import { coordinatesIn } from "./numbers.ts"
import { Scanner } from "./scanner.ts"
import type { Source } from "./source.ts"

const [headerSize, triangleSize] = [84, 50]

/** A binary header may start with "solid" too, but text has no zero bytes. */
const isBinary = (bytes: Buffer): boolean =>
  bytes.length >= headerSize &&
  (bytes.length === headerSize + triangleSize * bytes.readUInt32LE(80) || bytes.subarray(80, 200).includes(0))

/** Binary STL has no mark. It is known by its length or, if that is wrong, by a first normal of length 0 or 1. */
export const looksLikeBinaryStl = (bytes: Buffer): boolean => {
  if (bytes.length < headerSize + 12 || !isBinary(bytes)) return false
  const [count, length] = [bytes.readUInt32LE(80), Math.hypot(...[0, 4, 8].map((at) => bytes.readFloatLE(84 + at)))]
  return (
    bytes.length === headerSize + triangleSize * count || (count > 0 && (length === 0 || Math.abs(length - 1) < 0.01))
  )
}

interface Triangles {
  /** Nine coordinates each. */
  readonly corners: Float64Array
  readonly groups: readonly Group[]
}

const readBinary = (scanner: Scanner): Triangles => {
  scanner.byteOrder = "little"
  scanner.position = 80
  const count = scanner.plausible(scanner.int32() >>> 0, triangleSize)
  const offsetOf = (i: number): number => headerSize + triangleSize * Math.floor(i / 9) + 12 + 4 * (i % 9)
  const values = new Float64Array(9 * count)
  for (let i = 0; i < values.length; i++) values[i] = scanner.bytes.readFloatLE(offsetOf(i))
  if (scanner.bytes.subarray(headerSize + triangleSize * count).length >= triangleSize)
    throw scanner.error(`the header counts ${count} triangles, but the file holds more.`, 80)
  return { corners: coordinatesIn({ values, fault: (i, cause) => scanner.error(cause, offsetOf(i)) }), groups: [] }
}

const readText = (scanner: Scanner): Triangles => {
  const corners = new Growing<Float64Array>(Float64Array)
  const groups: Group[] = []
  const expect = (...wanted: string[]): string => {
    const word = scanner.word().toLowerCase()
    if (!wanted.includes(word)) throw scanner.unexpected(word, wanted.join(" or "))
    return word
  }
  while (scanner.hasMore()) {
    expect("solid")
    const [name, first] = [scanner.line(), corners.size / 9]
    while (expect("facet", "endsolid", "end") === "facet") {
      scanner.skipLine()
      for (const word of ["outer", "loop"]) expect(word)
      for (let corner = 0; corner < 3; corner++) {
        expect("vertex")
        for (let axis = 0; axis < 3; axis++) corners.push(scanner.number())
      }
      for (const word of ["endloop", "endfacet"]) expect(word)
    }
    scanner.skipLine()
    if (name) groups.push({ name, members: range(corners.size / 9 - first).map((k) => first + k) })
  }
  return { corners: corners.build(), groups }
}

export const readStl = (bytes: Buffer, file: string, source: Source): Surface => {
  const { corners, groups } = (isBinary(bytes) ? readBinary : readText)(new Scanner(bytes, file))
  const nodes = firstCoincident(corners)
  const triangles = new ListsBuilder()
  const kept = range(nodes.length / 3).map((triangle) => {
    const [a, b, c] = [nodes[3 * triangle], nodes[3 * triangle + 1], nodes[3 * triangle + 2]]
    if (a === b || b === c || c === a) return -1
    triangles.add([a, b, c])
    return triangles.count - 1
  })
  if (triangles.count === 0) throw invalidInput(`${file} holds no triangles.`)
  if (triangles.count < kept.length)
    source.notes.add(`Ignored triangles with two corners in one place: ${kept.length - triangles.count}.`)
  const faces = triangles.build()
  return surfaceFrom(dropUnusedNodes(corners, 3, [faces.items]), faces, renumberedGroups(mergedGroups(groups), kept))
}
