/** `wakeline run` */
import { dirname, join, resolve } from "node:path"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { safeFileName, writeWhole } from "../formats/files.ts"
import { parseValues, type Values } from "../pipeline/parameters.ts"
import { emptyJournal, type Journal } from "../pipeline/scheduler.ts"
import { type ErrorTag, WakelineError, withContext } from "../runtime/errors.ts"
import { type CaseResults, runCase, valuesFor } from "../verification/case.ts"
import { parseRunArguments } from "./arguments.ts"
import { loadPipeline } from "./load.ts"
import { progressBar } from "./progress.ts"
import { reportOf, reportText } from "./report.ts"

/** Filled in as the run gets that far. */
interface Known {
  pipeline?: string
  parameters?: Values
  outputFolder?: string
  outcome?: CaseResults
}

const exitStatus: Partial<Record<ErrorTag, number>> = { InvalidInput: 2, Interrupted: 130 }

const execute = async (args: string[], known: Known, journal: Journal, signal: AbortSignal): Promise<void> => {
  const { file, settings, workers, out } = parseRunArguments(args)
  const pipeline = await loadPipeline(resolve(file))
  const { name, parameters = {} } = pipeline.header
  const baseFolder = dirname(resolve(file))
  known.pipeline = name
  known.parameters = valuesFor(pipeline, parseValues(parameters, settings, process.cwd()), baseFolder)
  known.outputFolder = resolve(out ?? join("out", safeFileName(name)))

  const bar = progressBar()
  const environment = { baseFolder, outputFolder: known.outputFolder, workers, onProgress: bar.update }
  const exit = await Effect.runPromiseExit(runCase(pipeline, known.parameters, environment, journal), { signal })
  bar.stop()
  if (Exit.isInterrupted(exit))
    throw new WakelineError("Interrupted", `Interrupted after ${journal.counts.steps} steps.`)
  if (Exit.isFailure(exit)) throw Cause.squash(exit.cause)

  known.outcome = exit.value
  const failed = exit.value.checks.filter(({ ok }) => ok === false)
  if (failed.length === 0) return
  const named = failed.map(({ quantity, value }) =>
    Number.isNaN(value) ? `${quantity} (there is no such result)` : quantity,
  )
  throw new WakelineError("CheckFailed", `Not within tolerance of the reference: ${named.join(", ")}.`)
}

/** A run that was refused before it wrote anything leaves an earlier run's folder as it was. */
const saveReport = (known: Known, journal: Journal, error: WakelineError | undefined): WakelineError | undefined => {
  if (!known.outputFolder || (!known.outcome && journal.artifacts.size === 0)) return error
  try {
    const path = join(known.outputFolder, "results.json")
    writeWhole(path, `${JSON.stringify(reportOf(known, journal, error), undefined, 2)}\n`)
    journal.artifacts.add(path)
    return error
  } catch (thrown) {
    return error ?? withContext(thrown, {})
  }
}

/** Returns the exit status. */
export const runCommand = async (args: string[]): Promise<number> => {
  const json = args.includes("--json")
  const print = process.stdout.write.bind(process.stdout)
  if (json) process.stdout.write = process.stderr.write.bind(process.stderr)

  // Only the first signal is caught, so a second one ends the process at once.
  const interruption = new AbortController()
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interruption.abort())

  const [known, journal]: [Known, Journal] = [{}, emptyJournal()]
  const failure = await execute(args, known, journal, interruption.signal).then(
    () => undefined,
    (thrown: unknown) => withContext(thrown, {}),
  )
  const error = saveReport(known, journal, failure)
  const report = reportOf(known, journal, error)

  if (json) print(`${JSON.stringify(report)}\n`)
  else if (known.outcome) print(reportText(report, known.outputFolder as string))
  for (const warning of journal.warnings) console.error(`Warning: ${warning}`)
  if (error) console.error(error._tag === "Interrupted" ? error.message : `Error: ${error.message}`)
  if (error && !known.outcome && journal.artifacts.size > 0)
    console.error(`The output so far is in ${known.outputFolder}`)
  return error ? (exitStatus[error._tag] ?? 1) : 0
}
