/** Numbers as spreadsheets and Fortran write them. */

export type DecimalMark = "." | ","

const plain = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const marks: readonly DecimalMark[] = [".", ","]

/** NaN if `cell` is no number with that mark. The other mark, a space or an apostrophe may group thousands. */
export const numberIn = (cell: string, decimal: DecimalMark): number => {
  if (decimal === "." && plain.test(cell)) return Number(cell)
  const thousands =
    decimal === "." ? /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(?=\.|$)/ : /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(?=,|$)/
  const ungrouped = cell.replaceAll("−", "-").replace(thousands, (whole) => whole.replace(/[^\d+-]/g, ""))
  if (decimal === "," && ungrouped.includes(".")) return Number.NaN
  const text = ungrouped.replace(decimal, ".").replace(/d/i, "e")
  return plain.test(text) ? Number(text) : Number.NaN
}

/** The marks with which `cell` is a number. */
export const marksOf = (cell: string): DecimalMark[] => marks.filter((mark) => !Number.isNaN(numberIn(cell, mark)))

export const isNumber = (cell: string | undefined): boolean =>
  cell !== undefined && (plain.test(cell) || marksOf(cell).length > 0)
