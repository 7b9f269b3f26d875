import type { Values } from "../pipeline/parameters.ts"

/** `quick` cases take up to a minute, `standard` ones up to three, and `full` ones longer. */
export const tiers = ["quick", "standard", "full"] as const

export type Tier = (typeof tiers)[number]

export interface Check {
  readonly tier: Tier
  readonly quantity: string
  readonly reference: number
  /** Absolute. Without one, the reference is shown and not judged. */
  readonly tolerance?: number
  readonly source: string
  /** The parameters that differ from the pipeline's defaults. */
  readonly parameters: Values
}

export interface Comparison extends Omit<Check, "parameters" | "tier"> {
  readonly value: number
  /** Absent when the run's numerical settings are not those that the tolerance is for. */
  readonly ok?: boolean
}

/**
 * The checks whose problem a run has solved, beside its results. `differing` names the parameters in which the run
 * differs from a check; those in `numerics` change only the accuracy, so the reference is still worth showing.
 */
export const compare = (
  checks: readonly Check[],
  results: Readonly<Record<string, number>>,
  differing: (check: Check) => readonly string[],
  numerics: readonly string[],
): Comparison[] => {
  const comparisons = checks.flatMap((check) => {
    const { quantity, reference, tolerance, source } = check
    const changed = differing(check)
    if (!changed.every((name) => numerics.includes(name))) return []
    const value = results[quantity] ?? Number.NaN
    const ok = changed.length === 0 && tolerance !== undefined ? Math.abs(value - reference) <= tolerance : undefined
    return [{ quantity, value, reference, tolerance, source, ok }]
  })
  // One reference may stand in several checks, for several resolutions.
  const isShadowed = (one: Comparison, i: number): boolean =>
    one.ok === undefined &&
    comparisons.some((other, j) => other.quantity === one.quantity && (other.ok !== undefined || j < i))
  return comparisons.filter((one, i) => !isShadowed(one, i))
}
