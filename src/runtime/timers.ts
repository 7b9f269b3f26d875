/** Wall time by phase, on this thread. A phase inside another counts once, under its own name. */

const seconds = new Map<string, number>()
let current: string | undefined
let since = 0

const switchTo = (phase: string | undefined): void => {
  const now = performance.now()
  if (current !== undefined) seconds.set(current, (seconds.get(current) ?? 0) + (now - since) / 1000)
  current = phase
  since = now
}

export const timed = <T>(phase: string, body: () => T): T => {
  const outer = current
  switchTo(phase)
  try {
    return body()
  } finally {
    switchTo(outer)
  }
}

/** Runs synchronous code, and adds the time of each of its phases to `totals`. */
export const timingInto = <T>(totals: Record<string, number>, body: () => T): T => {
  try {
    return body()
  } finally {
    for (const [phase, spent] of seconds) totals[phase] = (totals[phase] ?? 0) + spent
    seconds.clear()
  }
}
