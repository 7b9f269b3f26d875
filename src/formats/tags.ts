import { growingInts } from "../runtime/lists.ts"

/** Finds nodes or elements by the numbers that a file gives them, however sparse those are. */
export class Tags {
  /** Indices counted from 1, for tags that are not far above their count. */
  private readonly dense = growingInts()
  private readonly sparse = new Map<number, number>()
  count = 0

  /** The index, or −1. */
  get(tag: number): number {
    const index = tag >= 0 && tag < this.dense.size ? this.dense.values[tag] - 1 : -1
    return index >= 0 ? index : (this.sparse.get(tag) ?? -1)
  }

  /** Says whether the tag is new. */
  add(tag: number, index: number): boolean {
    if (this.get(tag) >= 0) return false
    const { dense } = this
    if (tag >= 0 && tag < 8 * this.count + 2 ** 16) {
      while (dense.size <= tag) dense.push(0)
      dense.values[tag] = index + 1
    } else this.sparse.set(tag, index)
    this.count++
    return true
  }

  /** The indices of those tags among `first`, `first + step`, … up to `last` that exist. */
  *inRange(first: number, last: number, step: number): Generator<number> {
    const start = first >= 0 ? first : ((first % step) + step) % step
    for (let tag = start; tag <= last && tag < this.dense.size; tag += step) {
      if (this.dense.values[tag] > 0) yield this.dense.values[tag] - 1
    }
    if ((last - first) / step < this.sparse.size) {
      for (let tag = first; tag <= last; tag += step) if (this.sparse.has(tag)) yield this.get(tag)
    } else {
      for (const [tag, index] of this.sparse) if (tag >= first && tag <= last && (tag - first) % step === 0) yield index
    }
  }
}
