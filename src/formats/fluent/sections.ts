/** The bracketed sections of a Fluent mesh or case file. */
import type { NumberType } from "../numbers.ts"
import type { Scanner } from "../scanner.ts"

export const [dimensions, nodes, cells, faces, cellTree, faceTree] = [2, 10, 12, 13, 58, 59]
const zoneNames = [39, 45]
const [open, close, quote, backslash] = Buffer.from('()"\\')

export interface Section {
  readonly kind: number
  readonly at: number
  /** The words in the first inner bracket, or the section's only word. */
  readonly header: readonly string[]
  /** Where the second inner bracket's content starts. */
  readonly body?: number
  /** The type of real numbers in a binary section. */
  readonly real?: NumberType
}

/** Steps past the bracket that closes the current one. */
const skipBracket = (scanner: Scanner): void => {
  const { bytes } = scanner
  let quoted = false
  for (let depth = 1; depth > 0; ) {
    const byte = bytes[scanner.advance(1)]
    if (byte === backslash && bytes[scanner.position + 1] !== close) scanner.advance(1)
    else if (byte === quote) quoted = !quoted
    else if (!quoted) depth += Number(byte === open) - Number(byte === close)
  }
}

export const isZoneName = ({ kind }: Section): boolean => zoneNames.includes(kind)

/** Binary sections have 2000 added to their number, or 3000 in double precision. */
export const sectionsOf = (scanner: Scanner): Section[] => {
  const sections: Section[] = []
  while (scanner.hasMore()) {
    const at = scanner.position
    scanner.expect("(")
    const index = scanner.integer()
    const real = index < 2000 ? undefined : index < 3000 ? "Float32" : "Float64"
    const kind = real ? index % 1000 : index
    const hasData = [nodes, cells, faces, cellTree, faceTree].includes(kind)
    if (hasData && index >= 4000) throw scanner.error(`section ${index} is not supported; write the mesh as text.`)
    const header: string[] = kind === dimensions ? [scanner.word()] : []
    if (hasData || zoneNames.includes(kind)) {
      scanner.expect("(")
      while (!scanner.takes(")")) header.push(scanner.word())
    }
    const body = hasData && scanner.takes("(") ? scanner.position : undefined
    if (real) scanner.byteOrder = "little"
    if (real && (body !== undefined || !hasData)) scanner.skipPast("End of Binary Section")
    else if (body !== undefined) scanner.skipPast(")")
    skipBracket(scanner)
    sections.push({ kind, at, header, body, real })
  }
  return sections
}

const digitValues = Int8Array.from({ length: 256 }, (_, byte) =>
  "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase()),
)

export const hexadecimal = (scanner: Scanner): number => {
  if (!scanner.hasMore()) throw scanner.truncated()
  const { bytes, position: first } = scanner
  let [at, value] = [first, 0]
  for (; digitValues[bytes[at]] >= 0; at++) value = 16 * value + digitValues[bytes[at]]
  if (at === first || (bytes[at] > 32 && bytes[at] !== close))
    throw scanner.unexpected(scanner.word(), "a hexadecimal number")
  scanner.position = at
  return value
}
