/** Improves a vertex separator by single moves, uphill ones too (Fiduccia and Mattheyses 1982; Ashcraft and Liu 1994). */
import type { Graph } from "./graph.ts"

/** The third value of `sides`, after the two sides 0 and 1. */
export const separating = 2

export interface Cut {
  readonly sides: Uint8Array
  readonly cost: number
}

/** The separator's weight, for the balance that it gives. */
export const costOf = (separator: number, near: number, far: number): number =>
  near > 0 && far > 0 ? separator / (near * far) : Infinity

/** Vertices by their gains, which only rise. Of equal gains the latest comes first, so that moves stay together. */
class Gains {
  size = 0
  private clock = 0
  private readonly heap: Int32Array
  private readonly place: Int32Array
  private readonly gains: Int32Array
  private readonly stamps: Int32Array

  constructor(count: number) {
    this.heap = new Int32Array(count)
    this.place = new Int32Array(count)
    this.gains = new Int32Array(count)
    this.stamps = new Int32Array(count)
  }

  add(vertex: number, gain: number): void {
    this.gains[vertex] = 0
    this.place[vertex] = this.size++
    this.raise(vertex, gain)
  }

  raise(vertex: number, by: number): void {
    const { heap, place, gains } = this
    gains[vertex] += by
    this.stamps[vertex] = this.clock++
    let at = place[vertex]
    for (; at > 0 && gains[heap[(at - 1) >> 1]] <= gains[vertex]; at = (at - 1) >> 1) this.put(at, heap[(at - 1) >> 1])
    this.put(at, vertex)
  }

  take(): number {
    const { heap } = this
    const best = heap[0]
    const last = heap[--this.size]
    let at = 0
    for (let child = 1; child < this.size; at = child, child = 2 * at + 1) {
      if (child + 1 < this.size && this.precedes(heap[child + 1], heap[child])) child++
      if (this.precedes(last, heap[child])) break
      this.put(at, heap[child])
    }
    this.put(at, last)
    return best
  }

  private precedes(a: number, b: number): boolean {
    return this.gains[a] === this.gains[b] ? this.stamps[a] > this.stamps[b] : this.gains[a] > this.gains[b]
  }

  private put(at: number, vertex: number): void {
    this.heap[at] = vertex
    this.place[vertex] = at
  }
}

const mostPasses = 12

/** Its work space serves any graph of up to `count` vertices. */
export class Refinement {
  private readonly gains: Gains
  /** A vertex that left the separator, or the complement of one that entered it. */
  private readonly moves: Int32Array
  private readonly totals = new Int32Array(3)

  constructor(count: number) {
    this.gains = new Gains(count)
    this.moves = new Int32Array(2 * count)
  }

  /** Changes `sides` in place. */
  improve(graph: Graph, sides: Uint8Array): Cut {
    const { totals } = this
    totals.fill(0)
    for (let vertex = 0; vertex < sides.length; vertex++) totals[sides[vertex]] += graph.weights[vertex]
    for (let pass = 0, side = Number(totals[1] < totals[0]), idle = 0; pass < mostPasses && idle < 2; pass++) {
      idle = this.grow(graph, sides, side) ? 0 : idle + 1
      side = 1 - side
    }
    return { sides, cost: costOf(totals[separating], totals[0], totals[1]) }
  }

  /** Moves the separator away from one side, best vertex first, and goes back to the best state. Says if that is new. */
  private grow({ start, items, weights }: Graph, sides: Uint8Array, side: number): boolean {
    const { gains, moves, totals } = this
    const other = 1 - side
    gains.size = 0
    for (let vertex = sides.indexOf(separating); vertex >= 0; vertex = sides.indexOf(separating, vertex + 1)) {
      let gain = weights[vertex]
      for (let at = start[vertex], end = start[vertex + 1]; at < end; at++)
        if (sides[items[at]] === other) gain -= weights[items[at]]
      gains.add(vertex, gain)
    }
    const patience = Math.min(3 * gains.size, 300)
    let best = costOf(totals[separating], totals[0], totals[1])
    let made = 0
    let kept = 0
    for (let idle = 0; gains.size > 0 && (idle < patience || best === Infinity); idle++) {
      const vertex = gains.take()
      this.shift(sides, vertex, side, weights[vertex])
      moves[made++] = vertex
      for (let at = start[vertex], end = start[vertex + 1]; at < end; at++) {
        const pulled = items[at]
        if (sides[pulled] !== other) continue
        let gain = weights[pulled]
        for (let beyond = start[pulled], last = start[pulled + 1]; beyond < last; beyond++) {
          const next = items[beyond]
          if (sides[next] === other) gain -= weights[next]
          else if (sides[next] === separating) gains.raise(next, weights[pulled])
        }
        this.shift(sides, pulled, separating, weights[pulled])
        gains.add(pulled, gain)
        moves[made++] = ~pulled
      }
      const cost = costOf(totals[separating], totals[0], totals[1])
      if (cost > 2 * best && totals[side] > totals[other]) break
      if (cost >= best) continue
      best = cost
      kept = made
      idle = 0
    }
    while (made > kept) {
      const move = moves[--made]
      const vertex = move < 0 ? ~move : move
      this.shift(sides, vertex, move < 0 ? other : separating, weights[vertex])
    }
    return kept > 0
  }

  private shift(sides: Uint8Array, vertex: number, to: number, weight: number): void {
    this.totals[sides[vertex]] -= weight
    this.totals[to] += weight
    sides[vertex] = to
  }
}
