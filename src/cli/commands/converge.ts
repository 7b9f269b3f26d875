import { join } from "node:path"
import { formatNumber, invalidInput } from "../../runtime/errors.ts"
import { writeJson } from "../../runtime/files.ts"
import { type Convergence, refinementRatios, studyOf, verdicts } from "../../verification/convergence.ts"
import { hasResults } from "../../verification/suite.ts"
import { type Command, caseFlags, oneFile } from "../command.ts"
import { percent, shortPath, table } from "../report-text.ts"
import { runVariations, valuesIn } from "../variations.ts"

const rowOf = ([name, study]: [string, Convergence]): string[] => {
  const values = study.values.map((value) => formatNumber(value, 7))
  if (study.status !== "converging") return [name, ...values, "", "", "", verdicts[study.status]]
  const { order, extrapolated, gci, error } = study
  return [
    name,
    ...values,
    order.toFixed(2),
    formatNumber(extrapolated, 7),
    gci === undefined ? "" : percent(gci),
    `± ${formatNumber(error, 2)}`,
  ]
}

export const command: Command = {
  flags: [...caseFlags, "vary", "ratio"],
  operands: oneFile("converge"),
  async run(invocation) {
    const { vary, ratio } = invocation.flags
    const [[parameter, list = ""] = [], ...others] = Object.entries(vary)
    const levels = valuesIn(list)
    const ratios = ratio ? [ratio, ratio] : refinementRatios(levels.map(Number))
    if (others.length > 0 || levels.length !== 3 || new Set(levels).size !== 3 || !ratios) {
      throw invalidInput(
        "A convergence study needs one --vary NAME=A,B,C, with three values from coarse to fine.",
        "counts that rise or sizes that fall; for values that are not numbers, add --ratio",
      )
    }
    const { outputFolder, cases, csv, status, exitStatus, notes } = await runVariations(invocation)
    if (!cases.every(hasResults))
      return { status: exitStatus, json: { status, parameter, ratios, results: {}, cases }, notes }

    const results = studyOf(
      cases.map((report) => report.results),
      ratios,
    )
    const path = join(outputFolder, "convergence.json")
    const json = { schemaVersion: 1, status, parameter, ratios, results, cases, artifacts: [csv, path] }
    writeJson(path, json)
    const heading = [
      "Result",
      ...levels.map((level) => `${parameter}=${level}`),
      "Order",
      "Extrapolated",
      "GCI",
      "Finest value",
    ]
    const text = [...table([heading, ...Object.entries(results).map(rowOf)]), "", `Output: ${shortPath(path)}`].join(
      "\n",
    )
    return { status: exitStatus, json, text, notes }
  },
}
