/** The discretisation error from three resolutions (Roache 1994; Celik et al. 2008). */

export type Convergence =
  | {
      readonly status: "converging"
      /** From coarse to fine. */
      readonly values: readonly number[]
      readonly order: number
      readonly extrapolated: number
      /** The error bar of the finest value: 1.25 times its distance from the extrapolated one. */
      readonly error: number
      /** The grid convergence index: that error over the finest value. Absent if the value is zero. */
      readonly gci?: number
    }
  | { readonly status: "unchanged" | "oscillating" | "diverging"; readonly values: readonly number[] }

export const verdicts: Record<Exclude<Convergence["status"], "converging">, string> = {
  unchanged: "does not change with the resolution",
  oscillating: "is not converging: it oscillates",
  diverging: "is not converging: its changes do not shrink",
}

const safetyFactor = 1.25

/** The two refinement ratios, both above 1, of counts that rise or of sizes that fall. */
export const refinementRatios = (levels: readonly number[]): number[] | undefined => {
  if (levels.length !== 3 || !levels.every((level) => level > 0 && Number.isFinite(level))) return undefined
  const ratios = [levels[1] / levels[0], levels[2] / levels[1]]
  return [ratios, ratios.map((ratio) => 1 / ratio)].find((pair) => pair.every((ratio) => ratio > 1))
}

/** Fits f = f₀ + C hᵖ through the three values. */
export const convergenceOf = (values: readonly number[], [coarseRatio, fineRatio]: readonly number[]): Convergence => {
  const [first, second] = [values[1] - values[0], values[2] - values[1]]
  if (Math.abs(first) + Math.abs(second) <= 1e-12 * Math.abs(values[2])) return { status: "unchanged", values }
  if (first * second < 0) return { status: "oscillating", values }
  // The ratio of the two changes rises with the order, so bisection finds it.
  const shrinkage = (order: number): number =>
    (fineRatio ** order * (coarseRatio ** order - 1)) / (fineRatio ** order - 1)
  let [low, high] = [1e-3, 20]
  if (!(Math.abs(first / second) > shrinkage(low))) return { status: "diverging", values }
  while (high - low > 1e-12) {
    if (shrinkage((low + high) / 2) < Math.abs(first / second)) low = (low + high) / 2
    else high = (low + high) / 2
  }
  const remainder = second / (fineRatio ** low - 1)
  const error = safetyFactor * Math.abs(remainder)
  return {
    status: "converging",
    values,
    order: low,
    extrapolated: values[2] + remainder,
    error,
    gci: values[2] === 0 ? undefined : error / Math.abs(values[2]),
  }
}

/** For every result that all three runs have. */
export const studyOf = (
  runs: readonly Readonly<Record<string, number>>[],
  ratios: readonly number[],
): Record<string, Convergence> =>
  Object.fromEntries(
    Object.keys(runs[2])
      .filter((name) => runs.every((results) => name in results))
      .map((name) => [
        name,
        convergenceOf(
          runs.map((results) => results[name]),
          ratios,
        ),
      ]),
  )
