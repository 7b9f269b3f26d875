/** All that passes between processes that share one problem: every halo exchange and global sum goes through here. */
export interface Ranks {
  /** Fills the entries of `field` that other ranks own. */
  exchange(field: Float64Array | Float32Array, width: number): void
  sum(local: number): number
  max(local: number): number
}

export const singleRank: Ranks = { exchange: () => {}, sum: (local) => local, max: (local) => local }

/** How the rows of a vector or matrix are shared out: over ranks, and within this rank over blocks. */
export interface Layout {
  readonly size: number
  readonly blocks: Int32Array
  readonly ranks: Ranks
}
