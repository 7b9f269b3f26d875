/** Cuts a text file into rows of cells, whatever its encoding, line ends and delimiter. */
import { isUtf8 } from "node:buffer"
import { parse } from "csv-parse/sync"
import { invalidInput } from "../../runtime/errors.ts"
import { isNumber } from "./numbers.ts"

export interface Row {
  readonly line: number
  /** Trimmed, and without empty ones at the end. */
  readonly cells: readonly string[]
  readonly isComment: boolean
}

/** In order of preference. A space stands for any run of white space. */
export const delimiters = ["\t", ";", ",", "|", " "] as const
export type Delimiter = (typeof delimiters)[number]

const commentMark = /^\s*(#+|%+|!+|\/\/)/
const linesToSniff = 200

const textOf = (bytes: Buffer, file: string): string => {
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04" || bytes.toString("hex", 0, 4) === "d0cf11e0") {
    throw invalidInput(`${file} is a workbook or an archive, not text.`, "save the sheet as CSV")
  }
  const littleEndian = bytes[0] === 0xff || bytes[1] === 0
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0
  const encoding = bigEndian ? "utf-16be" : littleEndian ? "utf-16le" : isUtf8(bytes) ? "utf-8" : "latin1"
  return new TextDecoder(encoding).decode(bytes).replaceAll("\x1a", "")
}

/** A unit in brackets belongs to the name before it. */
const wordsOf = (line: string): string[] =>
  line.match(/"[^"]*"|\S+(?:\s+[([][^\s)\]]*[)\]])?/g)?.map((word) => word.replace(/^"(.*)"$/, "$1")) ?? []

const cellsOf = (line: string, delimiter: Delimiter): string[] => {
  const quoted = (): string[] => {
    try {
      return parse(line, { delimiter, relax_quotes: true, trim: true })[0] ?? []
    } catch {
      return line.split(delimiter)
    }
  }
  const cells = (delimiter === " " ? wordsOf(line) : line.includes('"') ? quoted() : line.split(delimiter)).map(
    (cell) => cell.trim(),
  )
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1)
}

/** The delimiter that makes the last lines most like numbers: wholly if it can, and otherwise in part. */
const sniff = (lines: readonly string[]): Delimiter => {
  const sample = lines.filter((line) => /\d/.test(line) && !commentMark.test(line)).slice(-linesToSniff)
  const scores = delimiters.map((delimiter) =>
    sample.reduce((score, line) => {
      const cells = cellsOf(line, delimiter)
      const numbers = cells.filter(isNumber).length
      return score + (numbers < 2 ? 0 : numbers === cells.length ? 3 : 2)
    }, 0),
  )
  return delimiters[scores.indexOf(Math.max(...scores))]
}

/** A spreadsheet's cell may hold a line break, which leaves its quotes open at the end of a line. */
const joinOpenQuotes = (lines: string[]): void => {
  const isOpen = (line = ""): boolean => line.includes('"') && line.split('"').length % 2 === 0
  for (let i = 0; i < lines.length; i++) {
    if (!commentMark.test(lines[i]) && isOpen(lines[i]) && isOpen(lines[i + 1]))
      [lines[i], lines[i + 1]] = [`${lines[i]} ${lines[i + 1]}`, ""]
  }
}

/** Empty rows are left out, as is a comment after a row's last cell. */
export const rowsOf = (bytes: Buffer, file: string, given?: Delimiter): { rows: Row[]; delimiter: Delimiter } => {
  const lines = textOf(bytes, file)
    .split(/\r\n|\r|\n/)
    .map((line) => line.replace(/(?<=\d)\s+#.*/, ""))
  joinOpenQuotes(lines)
  const delimiter = given ?? sniff(lines)
  const rows = lines.map((text, i) => ({
    line: i + 1,
    cells: cellsOf(text.replace(commentMark, ""), delimiter),
    isComment: commentMark.test(text) && !/^\s*#[A-Z/0]+[!?A]/.test(text),
  }))
  return { rows: rows.filter(({ cells }) => cells.length > 0), delimiter }
}
