import { type Lists, listCount } from "../runtime/lists.ts"

/** Breadth-first searches of parts of one graph, each at a cost in proportion to the part. */
export class BreadthFirst {
  /** The vertices that the last search reached, nearest first. */
  readonly queue: Int32Array
  /** Each vertex's distance in the last search: −1 if it is in the part and was not reached, −2 outside the part. */
  readonly level: Int32Array
  private readonly graph: Lists
  private part: Int32Array = new Int32Array(0)

  constructor(graph: Lists) {
    this.graph = graph
    this.queue = new Int32Array(listCount(graph))
    this.level = new Int32Array(listCount(graph)).fill(-2)
  }

  /** Confines the next searches to `part`. */
  enter(part: Int32Array): void {
    for (const vertex of this.part) this.level[vertex] = -2
    this.part = part.slice()
  }

  /** Searches from all `seeds` at once, and returns the number of vertices reached. */
  search(seeds: ArrayLike<number>): number {
    const { queue, level } = this
    const { start, items } = this.graph
    for (const vertex of this.part) level[vertex] = -1
    let size = 0
    for (; size < seeds.length; size++) {
      queue[size] = seeds[size]
      level[seeds[size]] = 0
    }
    for (let head = 0; head < size; head++) {
      const vertex = queue[head]
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        if (level[items[at]] !== -1) continue
        level[items[at]] = level[vertex] + 1
        queue[size++] = items[at]
      }
    }
    return size
  }

  /** Searches from the vertex farthest from `seed`, which lies near an end of the part (Gibbs et al. 1976). */
  searchFromFarEnd(seed: number): number {
    return this.search([this.queue[this.search([seed]) - 1]])
  }

  /** The vertices of the part that the last search did not reach. */
  unreached(): Int32Array {
    return this.part.filter((vertex) => this.level[vertex] === -1)
  }
}
