/** Values at the nodes, from a linear least-squares fit to the values around each, weighted by 1 / distance². */
import { fromRows } from "../../../algebra/rectangular.ts"
import { inner, invert, minus, type Vector } from "../../../algebra/small.ts"
import type { Rectangular } from "../../../algebra/sparse.ts"
import { placeOfNode } from "../../../mesh/mesh.ts"
import { listAt, transposed, vectorAt } from "../../../runtime/lists.ts"
import type { Part } from "../body.ts"
import type { Mirrors } from "../mirrors.ts"

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0)

const normalised = (weights: readonly number[]): number[] => {
  const sum = total(weights)
  return weights.map((weight) => weight / sum)
}

/** (A Bᵀ)⁻¹ x, for matrices given by rows. */
const solved = (a: readonly Vector[], b: readonly Vector[], x: Vector): number[] => {
  const { inverse } = invert(a.flatMap((row) => b.map((other) => inner(row, other))))
  return x.map((_, axis) => inner(inverse.slice(axis * x.length, (axis + 1) * x.length), x))
}

/**
 * The share of each sample in the fit's value at the origin, or nothing if the samples do not determine it well.
 * Distance is measured against the samples' own spread: with plain distance, stretched triangles have negative stiffness.
 */
const fitAtOrigin = (offsets: readonly Vector[]): number[] | undefined => {
  const axes = offsets[0].map((_, axis) => offsets.map((offset) => offset[axis]))
  const weights = normalised(offsets.map((offset) => 1 / inner(offset, solved(axes, axes, offset))))
  const mean = axes.map((along) => inner(along, weights))
  const centred = axes.map((along, axis) => along.map((x) => x - mean[axis]))
  const weighted = centred.map((along) => along.map((x, k) => x * weights[k]))
  const slope = solved(weighted, centred, mean)
  const shares = weights.map((weight, k) => weight - total(weighted.map((along, axis) => along[k] * slope[axis])))
  const miss = Math.hypot(...axes.map((along) => inner(along, shares))) / Math.hypot(...offsets[0])
  return miss < 1e-9 && total(shares.map(Math.abs)) < 4 ? shares : undefined
}

const nearerFirst = (offsets: readonly Vector[]): number[] => normalised(offsets.map((x) => 1 / Math.hypot(...x)))

export interface Samples {
  readonly places: Float64Array
  /** The samples that touch a node of the part. */
  around(node: number): readonly number[]
  /** Whether a node's samples lie in one surface, and so are only averaged. */
  isOnSurface?(node: number): boolean
}

/**
 * On a symmetry plane the samples count twice, once mirrored, so that the error is that of an interior node. The
 * caller removes the odd components there. A node with too few samples borrows those of its cells' other nodes.
 */
export const reconstruction = (part: Part, mirrors: Mirrors, { places, around, isOnSurface }: Samples): Rectangular => {
  const { mesh, nodes, cellNodes } = part
  const { dimension } = mesh.topology
  const nodeCells = transposed(cellNodes, nodes.length)
  return fromRows(nodes.length, places.length / dimension, (node, add) => {
    const place = placeOfNode(mesh, node)
    const offsetsOf = (samples: readonly number[]): Vector[] => {
      const offsets = samples.map((sample) => minus(vectorAt(places, sample, dimension), place))
      for (const n of mirrors.normals.get(nodes[node]) ?? [])
        offsets.push(...offsets.map((offset) => offset.map((x, axis) => x - 2 * inner(offset, n) * n[axis])))
      return offsets
    }
    let samples = around(node)
    let shares = isOnSurface?.(node) ? nearerFirst(offsetsOf(samples)) : fitAtOrigin(offsetsOf(samples))
    if (!shares) {
      const near = [...listAt(nodeCells, node)].flatMap((cell) => [...listAt(cellNodes, cell)])
      samples = [...new Set(near.flatMap((other) => around(other)))]
      shares = fitAtOrigin(offsetsOf(samples)) ?? nearerFirst(offsetsOf(samples))
    }
    for (const [k, share] of shares.entries()) add(samples[k % samples.length], share)
  })
}
