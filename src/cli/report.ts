/** What `wakeline run` says at the end, as JSON and as text. */
import { relative } from "node:path"
import type { Values } from "../pipeline/parameters.ts"
import type { Journal } from "../pipeline/scheduler.ts"
import { type ErrorContext, formatNumber, type WakelineError } from "../runtime/errors.ts"
import type { CaseResults } from "../verification/case.ts"
import { formatDuration } from "./progress.ts"

export interface Report extends CaseResults {
  readonly schemaVersion: 1
  readonly status: "ok" | "failed" | "interrupted"
  readonly pipeline?: string
  readonly parameters: Values
  readonly artifacts: readonly string[]
  readonly warnings: readonly string[]
  readonly cells: number
  readonly steps: number
  /** Of the outermost solver, over all steps: coupling iterations in a coupled run. */
  readonly iterations: number
  readonly seconds: number
  readonly peakMemoryBytes: number
  readonly stages: Journal["stages"]
  readonly error?: ErrorContext & { readonly tag: string; readonly message: string }
}

export const reportOf = (
  run: { readonly pipeline?: string; readonly parameters?: Values; readonly outcome?: CaseResults },
  { stages, artifacts, warnings, counts }: Journal,
  error: WakelineError | undefined,
): Report => ({
  schemaVersion: 1,
  status: error ? (error._tag === "Interrupted" ? "interrupted" : "failed") : "ok",
  pipeline: run.pipeline,
  parameters: run.parameters ?? {},
  results: run.outcome?.results ?? {},
  checks: run.outcome?.checks ?? [],
  artifacts: [...artifacts],
  warnings,
  ...counts,
  seconds: process.uptime(),
  peakMemoryBytes: process.resourceUsage().maxRSS * 1024,
  stages,
  error: error && { tag: error._tag, message: error.message, ...error.context },
})

const table = (rows: readonly (readonly string[])[]): string[] => {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)))
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("   ")
      .trimEnd(),
  )
}

const resultRows = ({ results, checks }: Report): string[][] =>
  Object.entries(results).map(([name, value]) => {
    const check = checks.find(({ quantity }) => quantity === name)
    if (!check) return [name, formatNumber(value, 6)]
    const { reference, tolerance, ok } = check
    const amount = (size: number): string =>
      reference === 0 ? formatNumber(size, 2) : `${formatNumber((100 * size) / Math.abs(reference), 2)} %`
    const verdict = ok === undefined ? "" : `${ok ? "ok, within" : "FAILED, beyond"} ${amount(tolerance ?? 0)}`
    return [
      name,
      formatNumber(value, 6),
      formatNumber(reference, 6),
      `${value < reference ? "" : "+"}${amount(value - reference)}`,
      verdict,
    ]
  })

export const reportText = (report: Report, outputFolder: string): string => {
  const { pipeline, cells, steps, iterations, seconds, checks } = report
  const effort =
    steps > 1
      ? `${steps} steps of ${(iterations / steps).toFixed(1)} iterations`
      : steps > 0 && `${iterations} iterations`
  const heading = ["Result", "Value", ...(checks.length > 0 ? ["Reference", "Difference", "Check"] : [])]
  return [
    `${pipeline}: ${[cells > 0 && `${cells} cells`, effort, formatDuration(seconds)].filter(Boolean).join(", ")}`,
    "",
    ...table([heading, ...resultRows(report)]),
    "",
    ...new Set(checks.map(({ source }) => `Reference: ${source}`)),
    `Output: ${relative(".", outputFolder).startsWith("..") ? outputFolder : relative(".", outputFolder) || "."}`,
    "",
  ].join("\n")
}
