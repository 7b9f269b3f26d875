/** VTK's XML formats: `.vtu` for one mesh with fields, and `.pvd` for a series of them. */
import { deflateSync } from "node:zlib"
import { type Mesh, nodeCount } from "../../mesh/mesh.ts"
import { escapeXml } from "../xml.ts"
import { vtkCells } from "./cells.ts"

export interface Snapshot {
  readonly mesh: Mesh
  /** Scalars, or vectors of the mesh's dimension. */
  readonly cellFields: Readonly<Record<string, Float64Array>>
  readonly nodeFields: Readonly<Record<string, Float64Array>>
}

const base64 = (data: ArrayBufferView): string =>
  Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString("base64")

export const dataArray = (name: string, values: Float64Array | Int32Array | Uint8Array, width = 1): string => {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8"
  const packed = deflateSync(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), { level: 1 })
  const header = Uint32Array.of(1, values.byteLength, values.byteLength, packed.length)
  const attributes = `type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${width}" format="binary"`
  return `<DataArray ${attributes}>${base64(header)}${base64(packed)}</DataArray>`
}

/** VTK's vectors always have three components. */
export const fieldArrays = (fields: Snapshot["cellFields"], count: number): string[] =>
  Object.entries(fields).map(([name, values]) => {
    if (values.length !== 2 * count) return dataArray(name, values, values.length / count)
    const padded = new Float64Array(3 * count).map((_, i) => (i % 3 < 2 ? values[i - Math.floor(i / 3)] : 0))
    return dataArray(name, padded, 3)
  })

export const element = (name: string, attributes: string, children: readonly string[]): string =>
  [`<${name}${attributes && ` ${attributes}`}>`, ...children, `</${name}>`].join("\n")

export const document = (type: string, attributes: string, children: readonly string[]): string => {
  const header = `type="${type}" version="0.1" byte_order="LittleEndian"${attributes}`
  return `<?xml version="1.0"?>\n${element("VTKFile", header, [element(type, "", children)])}\n`
}

export const vtuText = ({ mesh, cellFields, nodeFields }: Snapshot): string => {
  const [nodes, cells] = [nodeCount(mesh), mesh.topology.cellCount]
  const cellArrays = Object.entries(vtkCells(mesh.topology)).map(([name, values]) => dataArray(name, values))
  return document("UnstructuredGrid", ' compressor="vtkZLibDataCompressor"', [
    element("Piece", `NumberOfPoints="${nodes}" NumberOfCells="${cells}"`, [
      element("Points", "", fieldArrays({ points: mesh.points }, nodes)),
      element("Cells", "", cellArrays),
      element("PointData", "", fieldArrays(nodeFields, nodes)),
      element("CellData", "", fieldArrays(cellFields, cells)),
    ]),
  ])
}

export type SeriesEntry = { readonly time: number; readonly part: number; readonly name: string; readonly file: string }

export const pvdText = (entries: readonly SeriesEntry[]): string =>
  document(
    "Collection",
    "",
    entries.map(
      ({ time, part, name, file }) =>
        `<DataSet timestep="${time}" part="${part}" name="${escapeXml(name)}" file="${escapeXml(file)}"/>`,
    ),
  )
