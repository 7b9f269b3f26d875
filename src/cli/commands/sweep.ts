import { formatNumber, invalidInput } from "../../runtime/errors.ts"
import { type Command, caseFlags, oneFile } from "../command.ts"
import { shortPath, table } from "../report-text.ts"
import { runVariations } from "../variations.ts"

export const command: Command = {
  flags: [...caseFlags, "vary"],
  operands: oneFile("sweep"),
  async run(invocation) {
    const varied = Object.keys(invocation.flags.vary)
    if (varied.length === 0) throw invalidInput("A sweep needs --vary NAME=A,B,…")
    const { settings, cases, quantities, csv, status, exitStatus, notes } = await runVariations(invocation)
    const rows = cases.map((report, i) => [
      ...Object.values(settings[i]),
      report.status,
      ...quantities.map((name) => (name in report.results ? formatNumber(report.results[name], 6) : "")),
    ])
    const text = [...table([[...varied, "status", ...quantities], ...rows]), "", `Output: ${shortPath(csv)}`].join("\n")
    return { status: exitStatus, json: { status, cases, artifacts: [csv] }, text, notes }
  },
}
