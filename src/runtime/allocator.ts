/** Best-fit allocation of address ranges, merging neighbours as they are freed. */
export class Pool {
  /** Free ranges in address order. */
  readonly gaps: { start: number; size: number }[]

  constructor(start: number, end: number) {
    this.gaps = [{ start, size: end - start }]
  }

  /** The start of a free range of this size, if there is one. */
  take(size: number): number | undefined {
    const { gaps } = this
    let best = -1
    for (let i = 0; i < gaps.length; i++) {
      if (gaps[i].size >= size && (best < 0 || gaps[i].size < gaps[best].size)) best = i
    }
    if (best < 0) return undefined
    const gap = gaps[best]
    const { start } = gap
    gap.start += size
    gap.size -= size
    if (gap.size === 0) gaps.splice(best, 1)
    return start
  }

  give(start: number, size: number): void {
    const { gaps } = this
    let at = 0
    while (at < gaps.length && gaps[at].start < start) at++
    const freed = { start, size }
    if (at < gaps.length && gaps[at].start === start + size) freed.size += gaps.splice(at, 1)[0].size
    if (at > 0 && gaps[at - 1].start + gaps[at - 1].size === start) gaps[at - 1].size += freed.size
    else gaps.splice(at, 0, freed)
  }
}

const [smallBytes, smallPoolBytes, largeBytes] = [2 ** 17, 2 ** 24, 2 ** 20]

/** Keeps the gaps that large fields leave fit for other large fields. */
export class Allocator {
  used = 0
  peak = 0
  /** Small fields have a pool of their own, as long as it has room. */
  private readonly small: Pool
  private readonly rest: Pool
  private readonly border: number
  private readonly freedSizes = new Set<number>()

  constructor(start: number, end: number) {
    this.border = start + smallPoolBytes
    this.small = new Pool(start, this.border)
    this.rest = new Pool(this.border, end)
  }

  /**
   * The size to take for at least `bytes`. Large fields come in a few sizes that differ slightly, such as three values
   * a cell and one a face. Given the same size, each fits the gap that another leaves.
   */
  sizeFor(bytes: number): number {
    return bytes < largeBytes ? bytes : Math.max(bytes, ...[...this.freedSizes].filter((size) => size <= 1.05 * bytes))
  }

  take(size: number): number | undefined {
    const start = (size < smallBytes ? this.small.take(size) : undefined) ?? this.rest.take(size)
    if (start !== undefined) this.used += size
    this.peak = Math.max(this.peak, this.used)
    return start
  }

  largeGaps(): readonly { readonly start: number; readonly size: number }[] {
    return this.rest.gaps
  }

  give(start: number, size: number): void {
    const pool = start < this.border ? this.small : this.rest
    pool.give(start, size)
    if (size >= largeBytes) this.freedSizes.add(size)
    this.used -= size
  }
}
