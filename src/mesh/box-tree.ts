/** Finds the nearest of many items, through a tree of the boxes around them. */
import { range } from "../runtime/lists.ts"

export interface Bounds {
  readonly min: readonly number[]
  readonly max: readonly number[]
}

type Branch = Bounds & ({ readonly item: number } | { readonly halves: readonly [Branch, Branch] })

const branchOf = (boxes: readonly Bounds[], items: Int32Array): Branch => {
  if (items.length === 1) return { min: boxes[items[0]].min, max: boxes[items[0]].max, item: items[0] }
  const [min, max] = [[...boxes[items[0]].min], [...boxes[items[0]].max]]
  for (const item of items) {
    for (let axis = 0; axis < min.length; axis++) {
      min[axis] = Math.min(min[axis], boxes[item].min[axis])
      max[axis] = Math.max(max[axis], boxes[item].max[axis])
    }
  }
  const sides = max.map((high, axis) => high - min[axis])
  const longest = sides.indexOf(Math.max(...sides))
  items.sort((a, b) => boxes[a].min[longest] - boxes[b].min[longest] || a - b)
  const middle = items.length >> 1
  return { min, max, halves: [branchOf(boxes, items.subarray(0, middle)), branchOf(boxes, items.subarray(middle))] }
}

const distanceTo = ({ min, max }: Bounds, place: readonly number[]): number => {
  let squared = 0
  for (let axis = 0; axis < min.length; axis++)
    squared += Math.max(0, min[axis] - place[axis], place[axis] - max[axis]) ** 2
  return Math.sqrt(squared)
}

/** The search that gives what `measure` found with the least `gap`. There must be at least one box. */
export const nearestAmong = <Found extends { readonly gap: number }>(
  boxes: readonly Bounds[],
  measure: (item: number, place: readonly number[]) => Found,
): ((place: readonly number[]) => Found) => {
  const root = branchOf(boxes, range(boxes.length))
  const search = (branch: Branch, place: readonly number[], best: Found | undefined): Found => {
    if (best && distanceTo(branch, place) >= best.gap) return best
    if ("item" in branch) {
      const found = measure(branch.item, place)
      return best && best.gap <= found.gap ? best : found
    }
    const nearer = Number(distanceTo(branch.halves[1], place) < distanceTo(branch.halves[0], place))
    return search(branch.halves[1 - nearer], place, search(branch.halves[nearer], place, best))
  }
  return (place) => search(root, place, undefined)
}
