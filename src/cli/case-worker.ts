import type { Report } from "../verification/report.ts"
import { runTask, type Task } from "./task.ts"

/** Runs one case on a thread of the pool. Signals reach only the main thread, which passes them on through `stop`. */
export default async ({ task, stop }: { task: Task; stop: Int32Array }): Promise<Report> => {
  const interruption = new AbortController()
  const poll = setInterval(() => Atomics.load(stop, 0) === 1 && interruption.abort(), 50)
  try {
    return await runTask(task, interruption.signal)
  } finally {
    clearInterval(poll)
  }
}
