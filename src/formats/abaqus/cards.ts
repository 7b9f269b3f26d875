/** The keyword cards of an Abaqus or CalculiX deck, with its included files put in their places. */
import { dirname, resolve } from "node:path"
import type { FileReader } from "../../pipeline/stage.ts"
import type { WakelineError } from "../../runtime/errors.ts"
import { Scanner } from "../scanner.ts"
import { Source } from "../source.ts"

/** A run of data lines. */
interface Block {
  readonly scanner: Scanner
  readonly start: number
  readonly end: number
}

export interface Card {
  /** In capitals and without spaces, as are the names of parameters. */
  readonly keyword: string
  readonly written: string
  readonly parameters: ReadonlyMap<string, string>
  readonly blocks: Block[]
  fault(cause: string): WakelineError
}

const star = "*".charCodeAt(0)
const squeezed = (word: string): string => word.replace(/\s/g, "").toUpperCase()

/** The entries between commas, without their quotes. */
export const fieldsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|[^,"])+/g) ?? []).map((field) => field.trim().replaceAll('"', "")).filter(Boolean)

/** Where the next line that starts with a star has it. */
const nextStar = ({ bytes, position }: Scanner): number => {
  for (let at = bytes.indexOf(star, position); at >= 0; at = bytes.indexOf(star, at + 1)) {
    let before = at - 1
    while (before >= position && (bytes[before] === 32 || bytes[before] === 9)) before--
    if (before < position || bytes[before] === 10 || bytes[before] === 13) return at
  }
  return bytes.length
}

/** A line that ends in a comma goes on, unless data follows. */
const readCard = (scanner: Scanner): Omit<Card, "blocks"> => {
  const at = scanner.position
  let line = scanner.line()
  while (line.endsWith(",") && line.length < 4096) {
    const { position } = scanner
    const next = scanner.line()
    if (/^[^*\d][^,]*=|^(generate|internal|unsorted)\b/i.test(next)) line += next
    else {
      scanner.position = position
      break
    }
  }
  const [written, ...rest] = fieldsOf(line)
  const parameters = new Map(
    rest.map((field) => field.split("=")).map(([key, ...value]) => [squeezed(key), value.join("=").trim()]),
  )
  return { keyword: squeezed(written).slice(1), written, parameters, fault: (cause) => scanner.error(cause, at) }
}

/** One file's cards, each with the data after it. Data before the first card comes as a card with no keyword. */
const split = (bytes: Buffer, file: string): Card[] => {
  const scanner = new Scanner(bytes, file, { punctuation: "," })
  const fault = (cause: string): WakelineError => scanner.error(cause, 0)
  const cards: Card[] = [{ keyword: "", written: "", parameters: new Map(), blocks: [], fault }]
  while (scanner.position < bytes.length) {
    const end = nextStar(scanner)
    if (end > scanner.position) cards[cards.length - 1].blocks.push({ scanner, start: scanner.position, end })
    scanner.position = end
    if (bytes[end + 1] === star) scanner.skipLine()
    else if (end < bytes.length) cards.push({ ...readCard(scanner), blocks: [] })
  }
  return cards
}

/** Where the file that a card reads may be: beside the file that names it, or beside the deck. */
const placesOf = ({ keyword, parameters }: Card, file: string, deck: string): string[] => {
  const name = ["INCLUDE", "NODE", "ELEMENT"].includes(keyword) ? parameters.get("INPUT") : undefined
  return name === undefined ? [] : [file, deck].map((beside) => resolve(dirname(beside), name.replaceAll("\\", "/")))
}

export const gatherIncludes = (deck: string, reader: FileReader): void => {
  const files = new Set([deck])
  for (const file of files) {
    for (const card of split(Source.of(reader.read(file, "mesh file"), file).content(file), file)) {
      const included = placesOf(card, file, deck).find((place) => reader.readIfPresent(place))
      if (included) files.add(included)
    }
  }
}

const deepestInclude = 32

export const cardsOf = (bytes: Buffer, deck: string, source: Source): Card[] => {
  const files = new Map<string, { cards: Card[]; size: number }>()
  const includedBy = (card: Card, file: string): string | undefined => {
    const places = placesOf(card, file, deck)
    const found = places.find((place) => source.files.has(place))
    if (!found && places.length > 0) throw card.fault(`cannot read the included file ${places[0]}.`)
    return found
  }
  /** Splits each file once, and finds what it would expand to before anything does. */
  const survey = (file: string, chain: readonly string[]): number => {
    const known = files.get(file)
    if (known) return known.size
    const content = file === deck ? bytes : source.content(file)
    const cards = split(content, file)
    let size = content.length + 256
    for (const card of cards) {
      const included = includedBy(card, file)
      if (!included) continue
      if (chain.includes(included)) throw card.fault(`the includes form a cycle: ${[...chain, included].join(" → ")}.`)
      if (chain.length > deepestInclude) throw card.fault(`the includes are nested over ${deepestInclude} deep.`)
      size += survey(included, [...chain, included])
    }
    files.set(file, { cards, size })
    return size
  }
  source.expand(survey(deck, [deck]), (cause) => new Scanner(bytes, deck).error(`with its includes, ${cause}`))

  const all: Card[] = []
  const splice = (file: string): void => {
    for (const card of files.get(file)?.cards ?? []) {
      if (card.keyword !== "" && card.keyword !== "INCLUDE") all.push({ ...card, blocks: [] })
      const included = includedBy(card, file)
      if (included) splice(included)
      for (const block of card.blocks) all.at(-1)?.blocks.push(block)
    }
  }
  splice(deck)
  return all
}

/** Calls `read` at the start of each of the card's data lines. It must read to the line's end. */
export const eachLine = ({ blocks }: Card, read: (scanner: Scanner) => void): void => {
  for (const { scanner, start, end } of blocks) {
    scanner.position = start
    while (scanner.hasMore() && scanner.position < end) read(scanner)
  }
}

/** Appends the line's numbers to `numbers`. An empty entry is zero. */
export const readRow = (scanner: Scanner, numbers: number[] = []): number[] => {
  for (let filled = false; scanner.lineHasMore(); ) {
    const atComma = scanner.takes(",")
    if (!atComma) numbers.push(scanner.number())
    else if (!filled) numbers.push(0)
    filled = !atComma
  }
  return numbers
}

export const required = (card: Card, parameter: string): string => {
  const value = card.parameters.get(parameter)
  if (!value) throw card.fault(`${card.written} needs ${parameter}=.`)
  return value
}
