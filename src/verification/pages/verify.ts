/** The page of `wakeline verify`. */
import { durationLabel } from "../../output/picture/ticks.ts"
import type { Chart, Page } from "../../report/content.ts"
import type { Report } from "../report.ts"
import type { Verdict } from "../suite.ts"
import {
  chartsOf,
  comparisonCells,
  comparisonHeading,
  noticeOf,
  statusOf,
  tableOf,
  versionSection,
  writtenFact,
} from "./parts.ts"

export interface Verification extends Record<"passed" | "failed", number> {
  readonly status: string
  readonly tier: string
  readonly checks: readonly Verdict[]
  readonly cases: readonly (Report & { readonly case: string })[]
}

const marginChart = (checks: readonly Verdict[]): Chart => {
  const usedBy = (passes: boolean): number[] =>
    checks.map(({ ok, value, reference, tolerance }) =>
      ok === passes && value !== null && reference !== null && tolerance
        ? Math.abs(value - reference) / tolerance
        : Number.NaN,
    )
  return {
    title: "Difference from the reference, in tolerances",
    xLabel: "check",
    x: checks.map((_, i) => i + 1),
    style: "bars",
    series: [
      { label: "passed", y: usedBy(true) },
      ...(checks.every(({ ok }) => ok) ? [] : [{ label: "failed", tone: "bad" as const, y: usedBy(false) }]),
    ],
    levels: [{ label: "tolerance", value: 1 }],
  }
}

export const verifyPage = ({ status, tier, passed, failed, checks, cases }: Verification): Page => {
  const shown = checks.filter(({ ok, source }) => !ok || source !== "baseline")
  const failures = new Set(
    checks
      .filter(({ ok }) => !ok)
      .map((check) => `${check.case}: ${check.value === null ? "" : `${check.quantity}: `}${check.message}`),
  )
  const unmoved = checks.length - shown.length
  const times: Chart = {
    title: "Seconds",
    xLabel: "case",
    x: cases.map((_, i) => i + 1),
    style: "bars",
    series: [{ label: "seconds", y: cases.map(({ seconds }) => seconds) }],
  }
  return {
    title: `${passed} passed, ${failed} failed`,
    subject: "Verification",
    status: statusOf(status),
    facts: [["Tier", tier], ["Cases", String(cases.length)], ["Checks", String(checks.length)], writtenFact()],
    sections: [
      { title: "Failures", blocks: [...failures].map((text) => noticeOf("bad", text)) },
      {
        title: "Checks",
        note: unmoved > 0 ? `Not listed: ${unmoved} results that match the baseline.` : undefined,
        blocks: [
          ...chartsOf(shown.some(({ tolerance }) => tolerance) ? [marginChart(shown)] : []),
          ...tableOf(
            ["", "Case", "Quantity", ...comparisonHeading],
            shown.map((check, i) => [String(i + 1), check.case, check.quantity, ...comparisonCells(check)]),
            [0, 3, 4, 5, 6],
          ),
        ],
      },
      {
        title: "Cases",
        blocks: [
          ...chartsOf(cases.length > 1 ? [times] : []),
          ...tableOf(
            ["", "Case", "Status", "Cells", "Steps", "Time"],
            cases.map((each, i) => [
              String(i + 1),
              each.case,
              statusOf(each.status),
              String(each.cells),
              String(each.steps),
              durationLabel(each.seconds),
            ]),
            [0, 3, 4, 5],
          ),
        ],
      },
      versionSection(Object.assign({}, ...cases.map(({ inputs }) => inputs))),
    ],
  }
}
