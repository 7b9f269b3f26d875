import { flatResults } from "../output/results.ts"
import { mapValues } from "../pipeline/data.ts"
import { Stage } from "../pipeline/stage.ts"
import { type Convergence, refinementRatios, studyOf, verdicts } from "../verification/convergence.ts"

/**
 * Declares the same results at three resolutions, from coarse to fine, and gives each one's finest `value` with its
 * observed `order`, `extrapolated` value, `error` and `gci`. One that is not converging gets a warning instead.
 */
export const convergence = (
  levels: readonly [number, number, number],
  resultsAt: (level: number) => object,
): Stage<Record<string, Convergence & { readonly value: number }>> => {
  const ratios = Array.isArray(levels) && typeof resultsAt === "function" ? refinementRatios(levels) : undefined
  return new Stage({
    name: "convergence",
    method: "Study.convergence",
    gives: "convergence",
    inputs: { levels, runs: ratios ? levels.map((level) => resultsAt(level)) : [] },
    problems: ratios
      ? []
      : [
          "Study.convergence: it needs three positive levels from coarse to fine, and a function from a level to results.",
        ],
    run: ({ runs }: { runs: unknown[] }, { warn }) =>
      mapValues(
        studyOf(
          runs.map((run) => Object.fromEntries(flatResults(run))),
          ratios as number[],
        ),
        (study, name) => {
          if (study.status !== "converging") warn(`${name} ${verdicts[study.status]} (${study.values.join(", ")}).`)
          return { value: study.values[2], ...study }
        },
      ),
  })
}
