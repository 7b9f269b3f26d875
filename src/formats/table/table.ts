/** Finds the table of numbers among a file's titles, comments, names and units. */
import { invalidInput, type WakelineError } from "../../runtime/errors.ts"
import { type DecimalMark, isNumber, marksOf, numberIn } from "./numbers.ts"
import { type Delimiter, type Row, rowsOf } from "./rows.ts"

export interface Dialect {
  readonly delimiter?: Delimiter
  readonly decimal?: DecimalMark
}

export interface Column {
  /** From 1. */
  readonly position: number
  /** As written, and then apart. */
  readonly heading?: string
  readonly name?: string
  readonly unit?: string
}

export interface Table {
  /** Those that hold numbers. */
  readonly columns: readonly Column[]
  /** The line of each row. */
  readonly lines: readonly number[]
  /** The lines of text below the last row. */
  readonly footer: readonly number[]
  read(column: Column): Float64Array
}

export const errorAtLine = (file: string, line: number, cause: string, advice?: string): WakelineError =>
  invalidInput(`${file}, line ${line}: ${cause}`, advice)

const spoiltNumber = /^$|\p{Nd}|^(nan|[+-]?inf(inity)?|n\/?a|null|none|-+)$|^#/iu

const commonest = (values: readonly number[]): number => {
  const counts = new Map<number, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].reduce((best, entry) => (entry[1] >= best[1] ? entry : best))[0]
}

/** "1,234" has two readings; another cell of the file must rule one out. A lone point is decimal, but for semicolon files. */
const decimalMarkOf = (rows: readonly Row[], delimiter: Delimiter, file: string): DecimalMark => {
  const sure = new Map<DecimalMark, { cell: string; line: number }>()
  let doubtful: { cell: string; line: number } | undefined
  for (const { cells, line } of rows) {
    for (const cell of cells) {
      if (!(cell.includes(",") || (cell.includes(".") && !sure.has(".")))) continue
      const marks = marksOf(cell)
      if (marks.length === 1 && !sure.has(marks[0])) sure.set(marks[0], { cell, line })
      if (marks.length === 2 && (cell.includes(",") || delimiter === ";")) doubtful ??= { cell, line }
    }
  }
  const [first, second] = sure.values()
  if (second)
    throw errorAtLine(
      file,
      second.line,
      `"${second.cell}" has another decimal mark than "${first.cell}" on line ${first.line}.`,
    )
  if (!first && doubtful) {
    throw errorAtLine(
      file,
      doubtful.line,
      `"${doubtful.cell}" is ambiguous: its mark may be decimal or may group thousands.`,
      'give the option decimal: "," or decimal: "."',
    )
  }
  return sure.has(",") ? "," : "."
}

const bracketed = /^(.*?)\s*[([]\s*([^()[\]]*?)\s*[)\]]$/
const afterSlashOrIn = /^(\S+)(?: \/ | in )(\S+)$/
const timeUnit = /^([mµμun]?s|sec|seconds?|min|h|-)$/i

/** Names are the row just above the numbers, or the one above that if a row of units lies between. */
const columnsOf = (positions: readonly number[], above: readonly Row[], width: number): Column[] => {
  const fits = (row: Row | undefined): row is Row => row?.cells.length === width && !row.cells.every(isNumber)
  const plain = above.filter(({ isComment }) => !isComment)
  const [before, last] = [-2, -1].map((back) => (fits(plain.at(-1)) ? plain : above).at(back))
  const hasUnits =
    fits(before) && fits(last) && last.cells.some((cell) => timeUnit.test(cell) || /^[([].*[)\]]$/.test(cell))
  const names = hasUnits ? before : fits(last) ? last : undefined
  return positions.map((index) => {
    const heading = names?.cells[index]
    const [, name = heading, unit] = bracketed.exec(heading ?? "") ?? afterSlashOrIn.exec(heading ?? "") ?? []
    return { position: index + 1, heading, name, unit: hasUnits ? last.cells[index].replace(bracketed, "$2") : unit }
  })
}

export const readTable = (bytes: Buffer, file: string, dialect: Dialect): Table => {
  const { rows: all, delimiter } = rowsOf(bytes, file, dialect.delimiter)
  const content = all.filter(({ isComment }) => !isComment)
  const numeric = content.filter(({ cells }) => cells.filter(isNumber).length >= 2)
  if (numeric.length < 2)
    throw invalidInput(
      `${file} holds no table: it needs at least two rows of two numbers.`,
      "times must be numbers, not dates or clock times",
    )
  const width = commonest(numeric.map(({ cells }) => cells.length))
  const lead = commonest(numeric.map(({ cells }) => cells.findIndex(isNumber)))
  const leads = (row: Row | undefined): boolean => isNumber(row?.cells[lead])

  // A row with a faulty cell still belongs to the table, so that it is reported and not skipped.
  const belongs = (row: Row | undefined): boolean =>
    leads(row) || (row?.cells.length === width && spoiltNumber.test(row.cells[lead]) && row.cells.some(isNumber))
  let first = content.findIndex(
    (row) => leads(row) && row.cells.length >= width && row.cells.filter(isNumber).length >= 2,
  )
  while (belongs(content[first - 1])) first--
  const end = content.findLastIndex(belongs) + 1
  const rows = content.slice(first, end)
  const above = all.filter(({ line }) => line < rows[0].line)

  const header = content[first - 1]
  const crowded = rows.find(({ cells }) => cells.slice(width).some(isNumber))
  const splitDecimals =
    delimiter === "," &&
    header &&
    header.cells.length > 1 &&
    header.cells.length < width &&
    rows.every(({ cells }) => cells.every((cell) => !cell.includes(".")))
  if (crowded || (splitDecimals && !dialect.decimal)) {
    const [row, count] = crowded
      ? [crowded, `most rows have ${width}`]
      : [rows[0], `the header has ${header.cells.length}`]
    throw errorAtLine(
      file,
      row.line,
      `the row has ${row.cells.length} cells, but ${count}.`,
      "if numbers have a decimal comma, save the file with semicolons or tabs",
    )
  }

  const decimal = dialect.decimal ?? decimalMarkOf(rows, delimiter, file)
  const positions = Array.from({ length: width }, (_, i) => i).filter((i) =>
    rows.some(({ cells }) => isNumber(cells[i])),
  )
  return {
    columns: columnsOf(positions, above, width),
    lines: rows.map(({ line }) => line),
    footer: content.slice(end).map(({ line }) => line),
    read: ({ position }) =>
      Float64Array.from(rows, ({ cells, line }) => {
        const cell = cells[position - 1] ?? ""
        const value = numberIn(cell, decimal)
        if (Number.isFinite(value)) return value
        const found = cell === "" ? "is empty" : `holds ${JSON.stringify(cell.slice(0, 40))}, which is no finite number`
        throw errorAtLine(file, line, `column ${position} ${found}.`, "mend or delete that row")
      }),
  }
}
