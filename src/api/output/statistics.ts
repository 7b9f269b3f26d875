/** Numbers from a history. Changing one never reruns the march. */
import type { History } from "../../output/history.ts"
import type { Periodic } from "../../output/periodic.ts"
import { type Window, type WindowStatistics, windowStatistics } from "../../output/window.ts"
import { finite, options, positive } from "../../pipeline/codecs.ts"
import { declare, Stage } from "../../pipeline/stage.ts"
import { probes, Run } from "../run.ts"

const unlessHistory = (signal: Stage<History>, method: string): string[] =>
  probes.has(signal) ? [] : [`${method}: it needs one history, such as Output.force(run, name).x.`]

/** A history's mean, amplitude, frequency and drift, over the last full period of the run's slowest periodic output. */
export const periodic = (signal: Stage<History>): Stage<Periodic> => {
  const run = probes.get(signal)?.run
  return new Stage({
    name: "periodic",
    method: "Output.periodic (one)",
    inputs: { signal },
    problems: unlessHistory(signal, "Output.periodic"),
    offer: run instanceof Run ? { to: run.periods, value: signal } : undefined,
    run: (statistics) => statistics,
  })
}

/** A history's mean, root mean square, standard deviation, extremes and largest size over a span of time. */
export const window = (signal: Stage<History>, given: Window = {}): Stage<WindowStatistics> => {
  const method = "Output.window"
  const { from, to = Infinity, last } = given ?? {}
  const problems = unlessHistory(signal, method)
  if (from !== undefined && last !== undefined) problems.push(`${method}: give from or last, not both.`)
  if (from !== undefined && from >= to) problems.push(`${method}: from must be before to.`)
  const codec = options({}, { from: finite, to: finite, last: positive })
  return declare({ name: "window", method, codec, checks: given, problems }, { signal, given }, (inputs, { warn }) =>
    windowStatistics(inputs.signal, given, warn),
  )
}
