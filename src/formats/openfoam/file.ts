/** The syntax of OpenFOAM's files: a header, dictionaries, and lists as text or binary. */
import { Growing, type Lists, ListsBuilder } from "../../runtime/lists.ts"
import { coordinatesIn, indicesIn, type Numbers, type NumberType, outOfRange, startsIn } from "../numbers.ts"
import { Scanner } from "../scanner.ts"
import type { Source } from "../source.ts"

/** An entry's words, joined by spaces, or its list of numbers. Inner dictionaries are passed over. */
export type Dictionary = Map<string, string | Numbers>

export class FoamFile {
  readonly scanner: Scanner
  private readonly source: Source
  private readonly header: Dictionary
  /** The types of binary numbers; none in a text file. */
  private readonly label?: NumberType
  private readonly scalar?: NumberType

  constructor(source: Source, file: string) {
    this.source = source
    this.scanner = new Scanner(source.content(file), file, { punctuation: '(){};"', comments: "/" })
    this.header = new Map()
    if (this.scanner.peek() !== "FoamFile") return
    this.scanner.word()
    this.header = this.dictionary()
    if (this.header.get("format") !== "binary") return
    const arch = String(this.header.get("arch"))
    const bits = (kind: string, usual: string): string => {
      const size = new RegExp(`${kind}=(\\d+)`).exec(arch)?.[1] ?? usual
      if (size !== "32" && size !== "64") throw this.scanner.error(`a ${kind} of ${size} bits is not supported.`)
      return size
    }
    this.label = `Int${bits("label", "32")}` as NumberType
    this.scalar = `Float${bits("scalar", "64")}` as NumberType
    this.scanner.byteOrder = arch.includes("MSB") ? "big" : "little"
  }

  /** A word, or the text between quotes. */
  private token(): string {
    const { scanner } = this
    if (!scanner.takes('"')) return scanner.word()
    const first = scanner.position
    do scanner.skipPast('"')
    while (scanner.bytes[scanner.position - 2] === "\\".charCodeAt(0))
    return scanner.bytes.toString("utf8", first, scanner.position - 1).replaceAll('\\"', '"')
  }

  private dictionary(): Dictionary {
    const { scanner } = this
    const entries: Dictionary = new Map()
    scanner.expect("{")
    while (!scanner.takes("}")) {
      if (scanner.takes(";")) continue
      const key = this.token()
      if (key.startsWith("#")) scanner.skipLine()
      else entries.set(key, this.value(key))
    }
    return entries
  }

  private value(key: string): string | Numbers {
    const { scanner } = this
    if (/^((cell|face|point)Labels|flipMap)$/.test(key)) {
      if (scanner.peek().startsWith("List<")) scanner.word()
      if (key !== "flipMap") return this.list(this.label)
      if (this.label) return this.list("UInt8")
    }
    const isDictionary = scanner.sees("{")
    const words: string[] = []
    for (let depth = 0; depth > 0 || !(isDictionary ? words.length > 0 : scanner.takes(";")); ) {
      depth += Number(scanner.sees("{")) - Number(scanner.sees("}"))
      if (depth < 0) throw scanner.error(`the entry ${key} lacks its semicolon.`)
      words.push(this.token())
    }
    return words.join(" ")
  }

  /** The count before a list's bracket, which a text file may leave out. */
  private count(): number | undefined {
    return this.scanner.sees("(") ? undefined : this.scanner.integer()
  }

  /** Calls `item` for each entry of a list that is not one block of binary numbers. */
  private each(item: () => void, count = this.count()): void {
    const { scanner } = this
    scanner.plausible(count ?? 0)
    scanner.expect("(")
    let found = 0
    for (; !scanner.takes(")"); found++) item()
    if (found !== (count ?? found)) throw scanner.error(`the list has ${found} entries, but says that it has ${count}.`)
  }

  /** `N(a b c)`, `(a b c)` or `N{a}`. A binary list has `width` numbers to an entry. */
  private list(type: NumberType | undefined, width = 1): Numbers {
    const { scanner } = this
    const count = this.count()
    const first = scanner.position
    const fault: Numbers["fault"] = (_, cause) => scanner.error(cause, first)
    if (count === 0 && !scanner.sees("(") && !scanner.sees("{")) return { values: [], fault }
    if (count !== undefined && count >= 0 && scanner.takes("{")) {
      this.source.expand(8 * count, (cause) => scanner.error(cause))
      const isText = !type || /^-?\d+}/.test(scanner.bytes.toString("latin1", scanner.position, scanner.position + 12))
      const values = new Float64Array(count).fill(isText ? scanner.integer() : scanner.numbers(1, type).values[0])
      scanner.expect("}")
      return { values, fault }
    }
    if (type && count !== undefined) {
      scanner.expect("(")
      const numbers = scanner.numbers(count * width, type)
      scanner.expect(")")
      return numbers
    }
    const values = new Growing<Float64Array>(Float64Array)
    values.reserve(scanner.plausible(count ?? 0))
    this.each(() => values.push(scanner.integer()), count)
    return { values: values.build(), fault: (index, cause) => scanner.errorAtWord(first, index + 1, cause) }
  }

  labels(): Numbers {
    return this.list(this.label)
  }

  points(): Float64Array {
    if (this.scalar) return coordinatesIn(this.list(this.scalar, 3))
    const { scanner } = this
    const points = new Growing<Float64Array>(Float64Array)
    this.each(() => {
      scanner.expect("(")
      for (let axis = 0; axis < 3; axis++) points.push(scanner.number())
      scanner.expect(")")
    })
    return points.build()
  }

  faces(pointCount: number): Lists {
    const { scanner, label } = this
    if (this.header.get("class") === "faceCompactList") {
      const offsets = this.labels()
      const items = indicesIn(this.labels(), pointCount, "point")
      return { start: startsIn(offsets, items.length, 3), items }
    }
    const faces = new ListsBuilder()
    const corner = (): void => {
      const point = label === "Int32" ? scanner.int32() : label ? scanner.int64() : scanner.integer()
      if (point < 0 || point >= pointCount) throw scanner.error(outOfRange("point", point, pointCount))
      faces.push(point)
    }
    this.each(() => {
      const before = faces.size
      if (label) {
        const count = scanner.plausible(scanner.integer())
        scanner.expect("(")
        for (let k = 0; k < count; k++) corner()
        scanner.expect(")")
      } else this.each(corner)
      if (faces.size - before < 3) throw scanner.error("a face has fewer than three points.")
      faces.close()
    })
    return faces.build()
  }

  /** A list of patches or zones, each with the place where it ends. */
  namedDictionaries(): { name: string; entries: Dictionary; at: number }[] {
    const found: { name: string; entries: Dictionary; at: number }[] = []
    const count = this.scanner.hasMore() ? this.count() : 0
    if (count === 0) return found
    this.each(() => found.push({ name: this.token(), entries: this.dictionary(), at: this.scanner.position }), count)
    return found
  }
}
