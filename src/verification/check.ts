import type { Values } from "../pipeline/parameters.ts"

export interface Check {
  readonly quantity: string
  readonly reference: number
  /** Absolute. Without one, the reference is shown and not judged. */
  readonly tolerance?: number
  readonly source: string
  /** The parameters that differ from the pipeline's defaults. */
  readonly parameters: Values
}

export interface Comparison extends Omit<Check, "parameters"> {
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
): Comparison[] =>
  checks.flatMap((check) => {
    const { quantity, reference, tolerance, source } = check
    const changed = differing(check)
    if (!changed.every((name) => numerics.includes(name))) return []
    const value = results[quantity] ?? Number.NaN
    const judged = changed.length === 0 && tolerance !== undefined
    return [
      {
        quantity,
        value,
        reference,
        tolerance,
        source,
        ok: judged ? Math.abs(value - reference) <= tolerance : undefined,
      },
    ]
  })
