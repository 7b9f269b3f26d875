import type { Distortion } from "../../ports/models.ts"
import { doubles, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Grid, Metrics } from "./metrics.ts"

/** One pass over metrics that a solver already has, so that it can run at every step. */
export const distortionOf = ({ dimension, links, layout }: Grid, metrics: Metrics): Distortion =>
  scoped(() => {
    const byBlock = doubles(3 * (links.blocks.length - 1))
    kernels.worstCells[dimension](links.blocks, byBlock, metrics)
    const largest = (measure: number, sign = 1): number =>
      sign * layout.ranks.max(Math.max(...byBlock.filter((_, i) => i % 3 === measure).map((value) => sign * value)))
    return {
      maxNonOrthogonality: (Math.asin(Math.sqrt(largest(0))) * 180) / Math.PI,
      maxSkewness: Math.sqrt(largest(1)),
      smallestCell: largest(2, -1),
    }
  })
