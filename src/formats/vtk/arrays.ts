/** Binary arrays in VTK's XML formats, as pieces of text, so that a large file is never held whole. */
import { deflateSync } from "node:zlib"
import { bytesOf } from "../../pipeline/data.ts"
import { escapeXml } from "../xml.ts"

export type Values = Float64Array | Int32Array | Uint8Array

export interface DataArray {
  readonly name: string
  readonly values: Values
  readonly tuples: number
}

const base64 = (data: ArrayBufferView): string =>
  Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString("base64")

/** A multiple of 3, so that the pieces' encodings join. */
const pieceBytes = 3 * 2 ** 15

/** The length and then the bytes, as one stream. */
function* plain(bytes: Uint8Array): Generator<string> {
  yield base64(Buffer.concat([bytesOf(Uint32Array.of(bytes.length)), bytes.subarray(0, 2)]))
  for (let at = 2; at < bytes.length; at += pieceBytes) yield base64(bytes.subarray(at, at + pieceBytes))
}

/** A series repeats its cells in every frame, and its points unless they move. The arrays must never change. */
const known = new WeakMap<Values, string>()

const compress = (values: Values): string => {
  const packed = deflateSync(bytesOf(values), { level: 1 })
  return base64(Uint32Array.of(1, values.byteLength, values.byteLength, packed.length)) + base64(packed)
}

/** VTK's vectors always have three components. */
const padded = (planar: Values): Float64Array => {
  const vectors = new Float64Array(1.5 * planar.length)
  for (let i = 0; 2 * i < planar.length; i++) {
    vectors[3 * i] = planar[2 * i]
    vectors[3 * i + 1] = planar[2 * i + 1]
  }
  return vectors
}

export function* dataArray({ name, values, tuples }: DataArray, compressed: boolean): Generator<string> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8"
  const planar = tuples > 0 && values.length === 2 * tuples
  const width = planar ? 3 : values.length / tuples
  // meshio cannot read polyhedra if a scalar array states its one component.
  const shape = `${width > 1 ? `NumberOfComponents="${width}" ` : ""}NumberOfTuples="${tuples}"`
  const written = (): Values => (planar ? padded(values) : values)
  yield `<DataArray type="${type}" Name="${escapeXml(name)}" ${shape} format="binary">`
  if (compressed) {
    const text = known.get(values) ?? compress(written())
    known.set(values, text)
    yield text
  } else yield* plain(bytesOf(written()))
  yield "</DataArray>\n"
}
