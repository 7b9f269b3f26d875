/** The elements of a VTK XML file, and its data arrays in every encoding. */
import { inflateSync } from "node:zlib"
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml"
import { messageOf, WakelineError } from "../../runtime/errors.ts"
import { Growing } from "../../runtime/lists.ts"
import { decodeLz4 } from "../compression/lz4.ts"
import { decodeXz } from "../compression/xz.ts"
import { type ByteOrder, decodeNumbers, isNumberType, type Numbers, sizeOf } from "../numbers.ts"
import { Scanner } from "../scanner.ts"
import type { Source } from "../source.ts"

type Fault = (cause: string) => WakelineError

/** Each fills `out` exactly, or throws. */
const decompressors: Record<string, (packed: Buffer, out: Buffer) => void> = {
  vtkZLibDataCompressor(packed, out) {
    if (inflateSync(packed, { maxOutputLength: Math.max(1, out.length) }).copy(out) < out.length)
      throw new Error("too short")
  },
  vtkLZ4DataCompressor: decodeLz4,
  vtkLZMADataCompressor: decodeXz,
}

/** Gives the next bytes of an array's data. */
type Take = (size: number) => Buffer

const cutShort = "the array's header claims more data than there is; the file is truncated or damaged."

const rawReader = (bytes: Buffer, fault: Fault): Take => {
  let position = 0
  return (size) => {
    if (!(size >= 0 && position + size <= bytes.length)) throw fault(cutShort)
    position += size
    return bytes.subarray(position - size, position)
  }
}

/** Some writers encode an array's header and data as one run, and others pad each by itself. */
const base64Reader = (text: Buffer, fault: Fault): Take => {
  let [position, held] = [0, Buffer.alloc(0)]
  return (size) => {
    if (!(size >= 0 && size <= held.length + text.length - position)) throw fault(cutShort)
    const parts = [held]
    for (let length = held.length; length < size; length += parts[parts.length - 1].length) {
      const run = text.subarray(position, position + 4 * Math.min(2 ** 24, Math.ceil((size - length) / 3)))
      const end = run.includes("=") ? 4 * Math.ceil((run.indexOf("=") + 1) / 4) : run.length
      if (end === 0) throw fault(cutShort)
      parts.push(Buffer.from(run.toString("latin1", 0, end), "base64"))
      position += end
    }
    const all = Buffer.concat(parts)
    held = all.subarray(size)
    return all.subarray(0, size)
  }
}

export const childrenOf = (element: XmlElement | undefined, name?: string): XmlElement[] =>
  (element?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && (name ?? child.name) === child.name,
  )

/** The start of an element whose place in the file is kept. */
const placedTag = /^<(DataArray|Piece|VTKFile)\b(?:"[^"]*"|'[^']*'|[^>"'])*?(\/?)>/

export class XmlFile {
  readonly root: XmlElement
  private readonly scanner: Scanner
  private readonly source: Source
  /** Where the data of each such element starts and ends. */
  private readonly spans: [start: number, end: number][] = []
  private appended?: { readonly start: number; readonly isRaw: boolean }

  /** The data is cut out before the XML is parsed: it may be raw bytes, and far longer than a string can be. */
  constructor(bytes: Buffer, file: string, source: Source) {
    this.scanner = new Scanner(bytes, file, { punctuation: "<" })
    this.source = source
    const marker = bytes.indexOf("<AppendedData")
    const end = marker < 0 ? bytes.length : marker
    const parts: string[] = []
    const cuts: [inText: number, inFile: number][] = [[0, 0]]
    let [from, length] = [0, 0]
    for (let at = bytes.indexOf("<"); at >= 0 && at < end; at = bytes.indexOf("<", Math.max(at + 1, from))) {
      const next = bytes.indexOf("<", at + 1)
      const tag = placedTag.exec(bytes.toString("latin1", at, Math.min(at + 4096, next)))
      if (!tag) continue
      const start = at + tag[0].length
      const close = tag[1] === "DataArray" && !tag[2] ? bytes.indexOf("</DataArray", start) : start
      if (close < 0) throw this.scanner.error("this array has no end; the file is truncated or damaged.", at)
      // The data stands before or after any <InformationKey>.
      const isLast = next < close && bytes.subarray(start, next).every((byte) => byte <= 32)
      this.spans.push(isLast ? [bytes.lastIndexOf(">", close) + 1, close] : [start, Math.min(next, close)])
      parts.push(
        `${bytes.toString("utf8", from, start - 1 - tag[2].length)} _span="${this.spans.length - 1}"${tag[2]}>`,
      )
      length += parts[parts.length - 1].length
      from = close
      cuts.push([length, from])
    }
    if (end - from > 2 ** 26 || bytes.lastIndexOf("</VTKFile") < from)
      throw this.scanner.error("the file ends before </VTKFile>; it is truncated.", bytes.length)
    if (marker >= 0) {
      const start = bytes.indexOf("_", marker) + 1
      this.appended = { start, isRaw: !bytes.subarray(marker, start).includes("base64") }
    }
    try {
      const text = `${parts.join("")}${bytes.toString("utf8", from, end)}${marker < 0 ? "" : "</VTKFile>"}`
      this.root = parseXml(text).root as XmlElement
    } catch (thrown) {
      const position = thrown instanceof XmlError ? thrown.pos : 0
      const [inText, inFile] = cuts.findLast(([cut]) => cut <= position) ?? [0, 0]
      throw this.scanner.error(
        `the XML is damaged: ${messageOf(thrown).split(/ \(line|\n/)[0]}.`,
        inFile + position - inText,
      )
    }
  }

  private spanOf(element: XmlElement): readonly number[] {
    return this.spans[Number(element.attributes._span)] ?? [0, 0]
  }

  error(element: XmlElement, cause: string): WakelineError {
    return this.scanner.error(cause, this.spanOf(element)[0])
  }

  numbers(array: XmlElement): Numbers {
    const { type, format = "ascii", offset, Name = "" } = array.attributes
    const fault: Fault = (cause) => this.error(array, `in the array ${JSON.stringify(Name)}, ${cause}`)
    const { scanner, appended } = this
    const [start, end] = this.spanOf(array)
    if (format === "ascii") {
      const values = new Growing<Float64Array>(Float64Array)
      for (scanner.position = start; scanner.hasMore() && scanner.position < end; ) values.push(scanner.real())
      return { values: values.build(), fault: (index, cause) => scanner.errorAtWord(start, index, cause) }
    }
    if (!isNumberType(type)) throw fault(`the type ${type} is not supported.`)
    let take: Take
    if (format === "binary") {
      const text = scanner.bytes.subarray(start, end)
      const trimmed = text.subarray(
        Math.max(
          0,
          text.findIndex((byte) => byte > 32),
        ),
        text.findLastIndex((byte) => byte > 32) + 1,
      )
      const isWrapped = [..." \r\n\t"].some((blank) => trimmed.includes(blank))
      take = base64Reader(isWrapped ? Buffer.from(trimmed.filter((byte) => byte > 32)) : trimmed, fault)
    } else if (format === "appended" && appended && /^\s*\d+\s*$/.test(offset)) {
      take = (appended.isRaw ? rawReader : base64Reader)(scanner.bytes.subarray(appended.start + Number(offset)), fault)
    } else throw fault("the format must be ascii, binary, or appended with an offset into <AppendedData>.")
    const order = this.root.attributes.byte_order === "BigEndian" ? "big" : "little"
    const values = decodeNumbers(this.unpack(take, order, fault), type, order)
    return { values, fault: (index, cause) => fault(`at entry ${index}, ${cause}`) }
  }

  /** Compressed data starts with the number of blocks, their size, the last one's size, and each one's packed size. */
  private unpack(take: Take, order: ByteOrder, fault: Fault): Buffer {
    const { header_type, compressor } = this.root.attributes
    const type = header_type === "UInt64" ? header_type : "UInt32"
    const header = (count: number): number[] => Array.from(decodeNumbers(take(count * sizeOf(type)), type, order))
    if (!compressor) return take(header(1)[0])
    if (!Object.hasOwn(decompressors, compressor)) throw fault(`the compressor ${compressor} is not supported.`)
    const [blocks, size, lastSize] = header(3)
    const packedSizes = header(blocks)
    const total = blocks === 0 ? 0 : (blocks - 1) * size + (lastSize || size)
    if (size < 0 || lastSize < 0) throw fault(cutShort)
    this.source.expand(total, fault)
    const out = Buffer.alloc(total)
    try {
      packedSizes.forEach((packed, block) => {
        decompressors[compressor](
          take(packed),
          out.subarray(block * size, block + 1 < blocks ? (block + 1) * size : total),
        )
      })
    } catch (thrown) {
      throw thrown instanceof WakelineError ? thrown : fault(`the compressed data is damaged (${messageOf(thrown)}).`)
    }
    return out
  }
}
