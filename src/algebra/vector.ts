import { doubles } from "../runtime/arena.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { kernels } from "../runtime/kernels.ts"
import { type Ranks, singleRank } from "../runtime/ranks.ts"

/** Entry-wise work is so light that a block must be long to be worth sharing. */
const blocksOf = (x: Float64Array): Int32Array => evenBlocks(x.length, 16384)

/** out = a x + b y, where `out` may be `x` or `y`. */
export const combineInto = (
  out: Float64Array,
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
): Float64Array => {
  kernels.linearCombination(blocksOf(out), out, a, x, b, y)
  return out
}

/** Σ weights[k] vectors[k], in a new field. */
export const combine = (weights: readonly number[], vectors: readonly Float64Array[]): Float64Array => {
  const out = doubles(vectors[0].length)
  combineInto(out, weights[0], vectors[0], weights[1] ?? 0, vectors[weights.length > 1 ? 1 : 0])
  for (let k = 2; k < weights.length; k++) combineInto(out, 1, out, weights[k], vectors[k])
  return out
}

export const sum = (x: Float64Array, y: Float64Array): Float64Array => combine([1, 1], [x, y])

export const difference = (x: Float64Array, y: Float64Array): Float64Array => combine([1, -1], [x, y])

export const dot = (x: Float64Array, y: Float64Array, ranks: Ranks = singleRank): number =>
  ranks.sum(kernels.dotProduct(blocksOf(x), x, y))

export const norm = (x: Float64Array, ranks: Ranks = singleRank): number => Math.sqrt(dot(x, x, ranks))
