import type { Block, Cell, Chart } from "../../report/content.ts"
import { type Convergence, verdicts } from "../convergence.ts"
import { chartsOf, numberCell, percentLabel, tableOf } from "./parts.ts"

const estimateCells = (study: Convergence): Cell[] => {
  if (study.status !== "converging") {
    return ["", "", "", "", { text: verdicts[study.status], tone: study.status === "unchanged" ? "quiet" : "bad" }]
  }
  const { order, extrapolated, error, gci } = study
  const index = gci === undefined ? "" : percentLabel(gci)
  return [
    order.toFixed(2),
    numberCell(extrapolated, 7),
    `±${numberCell(error, 2)}`,
    index,
    { text: "converging", tone: "good" },
  ]
}

/** A table of the estimates, and each result over the three `levels` of `parameter`, with the finest's error bar. */
export const convergenceBlocks = (
  parameter: string,
  levels: readonly string[],
  studies: Readonly<Record<string, Convergence>>,
): Block[] => {
  const entries = Object.entries(studies)
  const heading = [
    "Result",
    ...levels.map((level) => `${parameter} = ${level}`),
    "Order",
    "Extrapolated",
    "Error",
    "GCI",
    "",
  ]
  const rows = entries.map(([name, study]) => [
    name,
    ...study.values.map((value) => numberCell(value, 7)),
    ...estimateCells(study),
  ])
  const charts = entries.map(([name, study]): Chart => {
    const estimate = study.status === "converging" ? study : undefined
    return {
      title: estimate ? `${name}: order ${estimate.order.toFixed(2)}` : `${name}: ${study.status}`,
      xLabel: parameter,
      x: [0, 1, 2],
      categories: levels,
      style: "marks",
      series: [{ label: name, y: study.values, error: [0, 0, estimate?.error ?? 0] }],
      levels: estimate && [{ label: "extrapolated", value: estimate.extrapolated }],
    }
  })
  return [...tableOf(heading, rows, [1, 2, 3, 4, 5, 6, 7]), ...chartsOf(charts)]
}
