/**
 * Transfinite interpolation (Gordon and Hall 1973): the multilinear map of the corners, plus each edge's offset from
 * its chord, faded linearly across the block. A side depends on its own edges alone, so neighbours agree on it.
 */
import type { Vector } from "../../algebra/small.ts"
import { type Division, edgeStarts } from "./edges.ts"

/** Gives a function that writes the point at a node's index in each direction. `corners` are by bits. */
export const transfiniteMap = (
  corners: readonly Vector[],
  edges: readonly (readonly Division[])[],
): ((out: Float64Array, index: ArrayLike<number>) => void) => {
  const dimension = edges.length
  const starts = edges.map((_, axis) => edgeStarts(dimension, axis))
  const local = new Float64Array(dimension)
  const weight = (bits: number, skipped: number): number => {
    let product = 1
    for (let axis = 0; axis < dimension; axis++) {
      if (axis !== skipped) product *= (bits >> axis) & 1 ? local[axis] : 1 - local[axis]
    }
    return product
  }

  /** Each local coordinate is the blend, by the others, of its edges' fractions (Soni 1985). */
  const locate = (index: ArrayLike<number>): void => {
    for (let axis = 0; axis < dimension; axis++) local[axis] = edges[axis][0].fractions[index[axis]]
    for (let pass = 0, change = 1; pass < 200 && change > 1e-15; pass++) {
      change = 0
      for (let axis = 0; axis < dimension; axis++) {
        const first = edges[axis][0].fractions[index[axis]]
        let blend = first
        for (let e = 1; e < starts[axis].length; e++)
          blend += weight(starts[axis][e], axis) * (edges[axis][e].fractions[index[axis]] - first)
        change += Math.abs(blend - local[axis])
        local[axis] = blend
      }
    }
  }

  const scratch = new Float64Array(corners.length)
  return (out, index) => {
    locate(index)
    // Halving by one direction at a time keeps a coordinate that a side's corners share, to the bit.
    for (let k = 0; k < dimension; k++) {
      for (let bits = 0; bits < corners.length; bits++) scratch[bits] = corners[bits][k]
      for (let axis = dimension - 1; axis >= 0; axis--) {
        for (let bits = 0, far = 1 << axis; bits < far; bits++) {
          const end = scratch[bits + far]
          scratch[bits] = local[axis] === 1 ? end : scratch[bits] + local[axis] * (end - scratch[bits])
        }
      }
      out[k] = scratch[0]
    }
    for (let axis = 0; axis < dimension; axis++) {
      for (let e = 0; e < starts[axis].length; e++) {
        const offset = edges[axis][e].offsets?.[index[axis]]
        if (offset) for (let k = 0; k < dimension; k++) out[k] += weight(starts[axis][e], axis) * offset[k]
      }
    }
  }
}
