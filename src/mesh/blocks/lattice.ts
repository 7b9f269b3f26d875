/** Numbers the nodes of blocks, once for those on a corner, an edge or a side that blocks share. */
import { keyOfCorners } from "./description.ts"

/** A block's nodes, with the first direction running fastest. */
export interface Lattice {
  readonly nodes: Int32Array
  readonly strides: readonly number[]
}

/** Visits every index from `low` up to, but without, `end`, the first direction fastest. */
export const forEachIndex = (
  low: readonly number[],
  end: readonly number[],
  visit: (index: number[]) => void,
): void => {
  if (low.some((first, axis) => first >= end[axis])) return
  for (let index = [...low], axis = 0; axis < low.length; ) {
    visit(index)
    for (axis = 0; axis < low.length && ++index[axis] === end[axis]; axis++) index[axis] = low[axis]
  }
}

export class NodeNumbers {
  count = 0
  private readonly firstOf = new Map<string, number>()

  /** `corners` are by bits, and `steps` is the last index in each direction. `fresh` gets each new node, in order. */
  of(corners: readonly string[], steps: readonly number[], fresh: (index: readonly number[]) => void): Lattice {
    const axes = steps.map((_, axis) => axis)
    const strides = axes.map((axis) => steps.slice(0, axis).reduce((product, n) => product * (n + 1), 1))
    const nodes = new Int32Array(steps.reduce((product, n) => product * (n + 1), 1))
    // A corner, edge, side or interior is at the near end (0), at the far end (1) or inside (2) in each direction.
    forEachIndex(
      axes.map(() => 0),
      axes.map(() => 3),
      (part) => {
        const own = [...corners.keys()].filter((bits) => part.every((at, k) => at === 2 || at === ((bits >> k) & 1)))
        const key = keyOfCorners(own.map((bits) => corners[bits]))
        const known = this.firstOf.get(key)
        let node = known ?? this.count
        this.firstOf.set(key, node)
        // Every block walks a part from its least corner, and first towards the lesser neighbour of that.
        const origin = own.reduce((a, b) => (corners[b] < corners[a] ? b : a))
        const inside = axes
          .filter((axis) => part[axis] === 2)
          .sort((a, b) => (corners[origin ^ (1 << a)] < corners[origin ^ (1 << b)] ? -1 : 1))
        const index = steps.map((last, axis) => part[axis] * last)
        const visit = (walked: readonly number[]): void => {
          for (let k = 0; k < inside.length; k++)
            index[inside[k]] = (origin >> inside[k]) & 1 ? steps[inside[k]] - walked[k] : walked[k]
          let at = 0
          for (let axis = 0; axis < index.length; axis++) at += index[axis] * strides[axis]
          nodes[at] = node++
          if (known === undefined) fresh(index)
        }
        if (inside.length === 0) visit([])
        forEachIndex(
          inside.map(() => 1),
          inside.map((axis) => steps[axis]),
          visit,
        )
        if (known === undefined) this.count = node
      },
    )
    return { nodes, strides }
  }
}
