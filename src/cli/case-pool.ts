/** Runs cases side by side as Piscina tasks. One that fails, hangs or kills its thread leaves the others alone. */
import * as Effect from "effect/Effect"
import { Piscina } from "piscina"
import { interrupted } from "../pipeline/effects.ts"
import { messageOf, WakelineError } from "../runtime/errors.ts"
import { newCaseJournal, type Report, reportOf } from "../verification/report.ts"
import { formatDuration } from "./progress.ts"
import type { Task } from "./task.ts"

export interface NamedTask {
  readonly name: string
  readonly task: Task
  /** Seconds after which the case's thread is ended. */
  readonly timeLimit?: number
}

/** The reports come in the order of the cases. Threads that no case would use join the cases' own teams. */
export const runCases = async (
  cases: readonly NamedTask[],
  threads: number,
  signal: AbortSignal,
): Promise<Report[]> => {
  const concurrency = Math.max(1, Math.min(threads, cases.length))
  const filename = new URL("../../dist/cli/case-worker.js", import.meta.url).href
  const pool = new Piscina({ filename, execArgv: [], minThreads: 0, maxThreads: concurrency, idleTimeout: 1000 })
  pool.on("error", () => {})
  const stop = new Int32Array(new SharedArrayBuffer(4))
  signal.addEventListener("abort", () => Atomics.store(stop, 0, 1))
  let finished = 0

  const runOne = async ({ name, task, timeLimit }: NamedTask): Promise<Report> => {
    const journal = { ...newCaseJournal(), known: { parameters: task.given } }
    if (signal.aborted) return reportOf(journal, interrupted())
    const deadline = timeLimit === undefined ? undefined : AbortSignal.timeout(Math.ceil(1000 * timeLimit))
    const failure = (thrown: unknown): WakelineError =>
      deadline?.aborted
        ? new WakelineError("TimedOut", `The case was stopped at its time limit of ${timeLimit} s.`, {
            advice: "a larger --time-limit",
          })
        : new WakelineError("WorkerFailed", `The case's thread died: ${messageOf(thrown)}`)
    const report: Report = await pool
      .run({ task: { ...task, workers: Math.floor(threads / concurrency) }, stop }, { signal: deadline })
      .catch((thrown) => reportOf(journal, failure(thrown)))
    console.error(`[${++finished}/${cases.length}] ${name}: ${report.status}, ${formatDuration(report.seconds)}`)
    return report
  }

  try {
    return await Effect.runPromise(Effect.forEach(cases, (each) => Effect.promise(() => runOne(each)), { concurrency }))
  } finally {
    await pool.destroy()
  }
}
