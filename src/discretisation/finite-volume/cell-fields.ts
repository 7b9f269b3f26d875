/** Arithmetic on fields of one scalar or vector for each cell. */
import { doubles } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Layout } from "../../runtime/ranks.ts"

/** x + factor weight y, with one weight for each cell. */
export const addWeighted = (
  { blocks, size }: Layout,
  x: Float64Array,
  factor: number,
  weight: Float64Array,
  y: Float64Array,
): Float64Array => {
  const out = doubles(x.length)
  kernels.addWeighted[x.length / size](blocks, out, x, factor, weight, y)
  return out
}

export const sumOver = ({ blocks, ranks }: Layout, x: Float64Array): number =>
  ranks.sum(kernels.sumOfEntries(blocks, x))

export const sumOfMagnitudes = ({ blocks, ranks, size }: Layout, x: Float64Array): number =>
  ranks.sum(kernels.sumOfMagnitudes[x.length / size](blocks, x))

/** The mean of |x|² over the volume. */
export const meanSquare = (layout: Layout, volume: Float64Array, x: Float64Array): number =>
  layout.ranks.sum(kernels.weightedSquares[x.length / layout.size](layout.blocks, volume, x)) / sumOver(layout, volume)
