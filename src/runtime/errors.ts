import { isAbsolute } from "node:path"
import { fileURLToPath } from "node:url"

export type ErrorTag =
  | "InvalidInput"
  | "InvertedCell"
  | "Diverged"
  | "NotConverged"
  | "OutOfMemory"
  | "WorkerFailed"
  | "OutputFailed"
  | "StageFailed"
  | "CheckFailed"
  | "TimedOut"
  | "Interrupted"

export interface ErrorContext {
  readonly stage?: string
  readonly step?: number
  readonly time?: number
  /** Coordinates in the mesh. */
  readonly place?: readonly number[]
  /** The user's own file and line, for what their code threw. */
  readonly source?: string
  /** What to try next. */
  readonly advice?: string
}

export const formatNumber = (value: number, digits = 5): string => String(Number(value.toPrecision(digits)))

export const formatPlace = (place: ArrayLike<number>): string =>
  `(${Array.from(place, (coordinate) => formatNumber(coordinate)).join(", ")})`

const describe = (reason: string, { stage, step, time, place, source, advice }: ErrorContext): string => {
  const where = [
    stage !== undefined && `stage "${stage}"`,
    step !== undefined && `step ${step}`,
    time !== undefined && `time ${formatNumber(time, 8)}`,
    place !== undefined && `near ${formatPlace(place)}`,
    source,
  ].filter(Boolean)
  return [reason, where.length > 0 && `Where: ${where.join(", ")}`, advice && `Try: ${advice}`]
    .filter(Boolean)
    .join("\n")
}

/** Every failure that Wakeline reports. Numerical code throws it; the scheduler turns it into an Effect failure. */
export class WakelineError extends Error {
  override readonly name = "WakelineError"
  readonly _tag: ErrorTag
  readonly reason: string
  readonly context: ErrorContext

  constructor(tag: ErrorTag, reason: string, context: ErrorContext = {}) {
    super(describe(reason, context))
    this._tag = tag
    this.reason = reason
    this.context = context
  }
}

export const invalidInput = (reason: string, advice?: string): WakelineError =>
  new WakelineError("InvalidInput", reason, { advice })

/** One error for any number of problems, so that a user can mend them all before the next run. */
export const invalidInputs = (problems: readonly string[]): WakelineError =>
  invalidInput(
    problems.length === 1 ? problems[0] : `${problems.length} problems:\n${problems.map((p) => `- ${p}`).join("\n")}`,
  )

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown))

const libraryFolder = fileURLToPath(new URL("..", import.meta.url))

/** The innermost place on an error's stack that is in a user's file. */
export const sourceOf = (thrown: unknown): string | undefined => {
  const frames = String((thrown as Error | undefined)?.stack).matchAll(
    /^\s+at (?:.*? \()?(?:async )?(.+?):(\d+):\d+\)?$/gm,
  )
  const places = [...frames].map(([, file, line]) => `${file.startsWith("file:") ? fileURLToPath(file) : file}:${line}`)
  return places.find(
    (place) => isAbsolute(place) && !place.startsWith(libraryFolder) && !place.includes("node_modules"),
  )
}

/** Adds what an outer layer knows to anything thrown. What the inner layer said wins. */
export const withContext = (thrown: unknown, context: ErrorContext): WakelineError => {
  const error =
    thrown instanceof WakelineError
      ? thrown
      : new WakelineError("StageFailed", messageOf(thrown), { source: sourceOf(thrown) })
  const known = Object.entries(error.context).filter(([, value]) => value !== undefined)
  const merged = new WakelineError(error._tag, error.reason, { ...context, ...Object.fromEntries(known) })
  return Object.assign(merged, { cause: error === thrown ? error.cause : thrown })
}
