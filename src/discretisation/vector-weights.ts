/** Sparse rows whose entries are vectors: the form of a gradient, and of a sum of fluxes over a control volume. */
import { doubles, resident, scoped } from "../runtime/arena.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { kernels } from "../runtime/kernels.ts"
import { Growing, type Lists, ListsBuilder, listCount } from "../runtime/lists.ts"

export interface VectorWeights extends Lists {
  readonly dimension: number
  /** One vector for each item. */
  readonly weights: Float64Array
  readonly blocks: Int32Array
}

/** Adds `factor` times `vector` to an item's weight in the row being built. */
export type AddWeight = (item: number, factor: number, vector: ArrayLike<number>) => void

export const rowBlocks = (rows: number): Int32Array => evenBlocks(rows, 4096)

/** Builds rows in the arena. Items come in order of first use. */
export const vectorWeights = (
  dimension: number,
  rows: number,
  fillRow: (row: number, add: AddWeight) => void,
): VectorWeights => {
  const [lists, weights] = [new ListsBuilder(), new Growing<Float64Array>(Float64Array)]
  const entryOf = new Map<number, number>()
  const add: AddWeight = (item, factor, vector) => {
    const entry = entryOf.get(item) ?? lists.size
    if (entry === lists.size) {
      entryOf.set(item, entry)
      lists.push(item)
      for (let axis = 0; axis < dimension; axis++) weights.push(0)
    }
    for (let axis = 0; axis < dimension; axis++) weights.values[entry * dimension + axis] += factor * vector[axis]
  }
  for (let row = 0; row < rows; row++) {
    fillRow(row, add)
    lists.close()
    entryOf.clear()
  }
  return { dimension, ...resident({ ...lists.build(), weights: weights.build() }), blocks: rowBlocks(rows) }
}

/**
 * Σ (φₖ − φ₀) ⊗ wₖ for each row, where item 0 is the row's first. `width` is 1 or the dimension, and the result holds
 * ∂φ/∂x, then ∂φ/∂y, and so on.
 */
export const gradientsBy = (rows: VectorWeights, values: Float64Array, width = rows.dimension): Float64Array => {
  const out = doubles(listCount(rows) * rows.dimension * width)
  const kernel = width === 1 ? kernels.weighScalars : kernels.weighVectors
  kernel[rows.dimension](rows.blocks, out, rows, values)
  return out
}

/** Corrects new rows, in place, so that they give the exact gradient of any linear field sampled at `places`. */
export const madeExact = (rows: VectorWeights, places: Float64Array): VectorWeights => {
  scoped(() => kernels.makeWeightsExact[rows.dimension](rows.blocks, rows, gradientsBy(rows, resident(places))))
  return rows
}

/** out += Σ Tₖ wₖ for each row: with stresses and outward areas, the force on a control volume. */
export const addFluxes = (out: Float64Array, rows: VectorWeights, tensors: Float64Array): Float64Array => {
  kernels.addWeighedTensors[rows.dimension](rows.blocks, out, rows, tensors)
  return out
}
