/** Wall time by phase, on this thread. A phase inside another counts once, under its own name. */

const seconds = new Map<string, number>()
const tallies = new Map<string, number>()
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

/** Adds to a count of work, such as a linear solver's iterations. */
export const tally = (name: string, amount: number): void => void tallies.set(name, (tallies.get(name) ?? 0) + amount)

/** Seconds by phase, and counts of work by name. */
export type Spending = Readonly<Record<"phases" | "tallies", Record<string, number>>>

const moveInto = (totals: Record<string, number>, amounts: Map<string, number>): void => {
  for (const [name, amount] of amounts) totals[name] = (totals[name] ?? 0) + amount
  amounts.clear()
}

/** Runs synchronous code, and adds what it spends to `totals`. */
export const spendingInto = <T>(totals: Spending, body: () => T): T => {
  try {
    return body()
  } finally {
    moveInto(totals.phases, seconds)
    moveInto(totals.tallies, tallies)
  }
}
