/** What the pages of runs, sweeps, studies and verifications have in common. */
import { numberLabel } from "../../output/picture/ticks.ts"
import type { Block, Cell, Chart, Notice, Page, Section, Table, Tone } from "../../report/content.ts"
import { versions } from "../../runtime/version.ts"

/** Nothing, if there are no rows. */
export const tableOf = (heading: readonly string[], rows: Table["rows"], numeric: readonly number[] = []): Block[] =>
  rows.length > 0 ? [{ kind: "table", heading, rows, numeric }] : []

export const chartsOf = (charts: readonly Chart[]): Block[] => (charts.length > 0 ? [{ kind: "charts", charts }] : [])

export const noticeOf = (tone: Tone, text: string): Notice => ({ kind: "notice", tone, text })

export const numberCell = (value: number | null | undefined, digits = 6): string =>
  Number.isFinite(value) ? numberLabel(value as number, digits) : ""

export const percentLabel = (share: number): string => `${numberLabel(100 * share, 2)} %`

const tones: Record<string, Tone> = { ok: "good", failed: "bad", partial: "bad", interrupted: "warning" }

export const statusOf = (status: string): Page["status"] => ({ text: status, tone: tones[status] })

export const comparisonHeading = ["Value", "Reference", "Difference", "Tolerance", "Check", "Source"]

interface Compared extends Partial<Record<"value" | "reference" | "tolerance", number | null>> {
  readonly ok?: boolean
  readonly source?: string
}

/** Under `comparisonHeading`. Differences are relative unless the reference is zero. */
export const comparisonCells = ({ value, reference, tolerance, ok, source = "" }: Compared): Cell[] => {
  const amount = (size: number): string => (reference ? percentLabel(size / Math.abs(reference)) : numberLabel(size, 2))
  const difference = (value ?? Number.NaN) - (reference ?? Number.NaN)
  const isKnown = Number.isFinite(difference)
  const gauge = isKnown && tolerance ? difference / tolerance : undefined
  return [
    numberCell(value),
    numberCell(reference),
    isKnown ? `${difference > 0 ? "+" : ""}${amount(difference)}` : "",
    typeof tolerance === "number" && ok !== undefined ? `±${amount(tolerance)}` : "",
    ok === undefined
      ? { text: source && "not judged", tone: "quiet" }
      : { text: ok ? "ok" : "failed", tone: ok ? "good" : "bad", gauge },
    { text: source, tone: "quiet" },
  ]
}

export const parameterTable = (parameters: Readonly<Record<string, unknown>>): Block[] =>
  tableOf(
    ["Parameter", "Value"],
    Object.entries(parameters).map(([name, value]) => [name, Array.isArray(value) ? value.join(", ") : String(value)]),
  )

/** With the hashes of the files that were read. */
export const versionSection = (inputs: Readonly<Record<string, string>>): Section => ({
  title: "Versions",
  blocks: [
    ...tableOf(["Software", "Version"], Object.entries(versions())),
    ...tableOf(
      ["Input file", "SHA-256"],
      Object.entries(inputs).map(([path, hash]) => [path, { text: hash, tone: "quiet" }]),
    ),
  ],
})

export const writtenFact = (): [string, string] => [
  "Written",
  `${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC`,
]
