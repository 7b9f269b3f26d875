import { resolve } from "node:path"
import { graphOf } from "../../pipeline/graph.ts"
import { withContext } from "../../runtime/errors.ts"
import { prepareCase, valuesFor } from "../../verification/case.ts"
import { newCaseJournal, type Report, reportOf } from "../../verification/report.ts"
import { hasResults } from "../../verification/suite.ts"
import { type Answer, type Command, caseFlags, exitStatusOf, type Invocation, oneFile } from "../command.ts"
import { dryRun, parameterHelp } from "../describe.ts"
import { progressBar } from "../progress.ts"
import { notesOf, reportText, shortPath, timingTable } from "../report-text.ts"
import { environmentOf, runTask, taskFrom } from "../task.ts"
import { tellWatcher, watch } from "../watch.ts"

const answerOf = (report: Report, timings = false): Answer => {
  const { error, artifacts, outputFolder = "." } = report
  const rest = error?.tag === "Interrupted" ? "; --resume goes on from there" : ""
  const remains =
    !hasResults(report) && artifacts.length > 0 ? [`The output so far is in ${shortPath(outputFolder)}${rest}.`] : []
  return {
    status: exitStatusOf(error?.tag),
    json: report,
    text: hasResults(report)
      ? [reportText(report), ...(timings ? ["", ...timingTable(report)] : [])].join("\n")
      : undefined,
    notes: [...notesOf(report), ...remains],
  }
}

const runOnce = async ({ words: [file], flags, signal }: Invocation): Promise<Answer> => {
  const { pipeline, task } = await taskFrom(file, flags)
  const environment = environmentOf(task)
  if (flags.help) return parameterHelp(pipeline, valuesFor(pipeline, task.given, environment.baseFolder))
  if (flags["dry-run"])
    return dryRun(
      graphOf(prepareCase(pipeline, task.given, { ...environment, onInputFile: tellWatcher }, newCaseJournal())),
    )
  const bar = progressBar()
  const report = await runTask(task, signal, { onProgress: bar.update, onInputFile: tellWatcher })
  bar.stop()
  return answerOf(report, flags.timings)
}

export const command: Command = {
  flags: [...caseFlags, "timings", "watch", "dry-run", "help"],
  operands: oneFile("run"),
  run: (invocation) =>
    invocation.flags.watch
      ? watch(resolve(invocation.words[0]), invocation)
      : runOnce(invocation).catch((thrown) => answerOf(reportOf(newCaseJournal(), withContext(thrown, {})))),
}
