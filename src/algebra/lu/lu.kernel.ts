/** Multifrontal LU (Duff and Reid 1984). An unknown that has no sound pivot in its front is left to the parent. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { Matrix } from "../sparse.kernel"
import { dotOfRuns } from "../vector.kernel"
import { Elimination, eliminateFront } from "./front.kernel"

@unmanaged
export class Fronts {
  order: Ints
  rank: Ints
  unknowns: Lists
  ownCounts: Ints
  childCounts: Ints
  mirror: Ints
}

@unmanaged
export class Scales {
  rows: Doubles
  columns: Doubles
}

/** A front keeps its pivots' rows whole, and then the pivots' columns of its other rows. */
@unmanaged
export class LuFactor {
  values: Doubles
  valueStart: Ints
  labels: Lists
  pivotCounts: Ints
  scales: Scales
}

/** Scales each row and then each column to a largest entry of 1, starting from a symmetric scaling (Ruiz 2001). */
export function equilibrate(scales: Scales, matrix: Matrix, mirror: Ints): void {
  const start = matrix.pattern.start
  const items = matrix.pattern.items
  const size = matrix.diagonal.length
  for (let i = 0; i < size; i++) {
    let largest = abs(matrix.diagonal[i])
    for (let at = start[i]; at < start[i + 1]; at++) largest = max(largest, abs(matrix.offDiagonal[mirror[at]]))
    scales.columns[i] = largest > 0.0 ? 1.0 / sqrt(largest) : 1.0
  }
  for (let pass = 0; pass < 2; pass++) {
    const own = pass === 0 ? scales.rows : scales.columns
    const other = pass === 0 ? scales.columns : scales.rows
    for (let i = 0; i < size; i++) {
      let largest = abs(matrix.diagonal[i]) * other[i]
      for (let at = start[i]; at < start[i + 1]; at++)
        largest = max(largest, abs(matrix.offDiagonal[pass === 0 ? at : mirror[at]]) * other[items[at]])
      own[i] = largest > 0.0 ? 1.0 / largest : 1.0
    }
  }
}

/** @inline */
function sizeOf(factor: LuFactor, front: i32): i32 {
  return (factor.labels.start[front + 1] - factor.labels.start[front]) >> 1
}

/** How many unknowns a finished front has left to its parent. @inline */
function delayedBy(factor: LuFactor, fronts: Fronts, front: i32): i32 {
  const passed = fronts.unknowns.start[front + 1] - fronts.unknowns.start[front] - fronts.ownCounts[front]
  return sizeOf(factor, front) - factor.pivotCounts[front] - passed
}

/** Adds the scaled entries of the rows and columns that the front owns. */
function addEntries(
  out: Doubles,
  at: i32,
  factor: LuFactor,
  fronts: Fronts,
  front: i32,
  matrix: Matrix,
  place: Ints,
): void {
  const size = sizeOf(factor, front)
  const rows = factor.scales.rows
  const columns = factor.scales.columns
  const pattern = matrix.pattern
  for (let k = 0; k < fronts.ownCounts[front]; k++) {
    const i = fronts.order[fronts.unknowns.items[fronts.unknowns.start[front] + k]]
    out[at + place[i] * (size + 1)] += rows[i] * matrix.diagonal[i] * columns[i]
    for (let entry = pattern.start[i]; entry < pattern.start[i + 1]; entry++) {
      const j = pattern.items[entry]
      if (fronts.rank[j] < fronts.rank[i]) continue
      out[at + place[i] * size + place[j]] += rows[i] * matrix.offDiagonal[entry] * columns[j]
      out[at + place[j] * size + place[i]] += rows[j] * matrix.offDiagonal[fronts.mirror[entry]] * columns[i]
    }
  }
}

/** Adds a child's Schur complement. Its delayed unknowns take the front's places from `next` on. */
function addChild(
  work: Elimination,
  at: i32,
  factor: LuFactor,
  front: i32,
  child: i32,
  childAt: i32,
  delayed: i32,
  next: i32,
  place: Ints,
): void {
  const stack = work.stack
  const labels = work.labels
  const places = work.tiles.places
  const size = sizeOf(factor, front)
  const count = sizeOf(factor, child) - factor.pivotCounts[child]
  const own = factor.labels.start[front]
  const theirs = factor.labels.start[child] + factor.pivotCounts[child]
  for (let k = 0; k < count; k++) places[k] = k < delayed ? next + k : place[labels[theirs + k]]
  for (let k = 0; k < delayed; k++) {
    labels[own + next + k] = labels[theirs + k]
    labels[own + size + next + k] = labels[theirs + sizeOf(factor, child) + k]
  }
  for (let i = 0; i < count; i++, childAt += count) {
    const row = at + places[i] * size
    for (let j = 0; j < count; j++) stack[row + places[j]] += stack[childAt + j]
  }
}

/** @inline */
function move(out: Doubles, at: i32, source: Doubles, base: i32, count: i32): void {
  memory.copy(out.address(at, count), source.address(base, count), usize(count) << 3)
}

/**
 * Returns a row that depends on the others; or −1 when done, or −2 if delayed unknowns have used up the room.
 * `waiting` and `waitingAt` are a stack of the finished fronts and of where their complements start.
 */
export function luFactor(
  factor: LuFactor,
  fronts: Fronts,
  matrix: Matrix,
  work: Elimination,
  place: Ints,
  waiting: Ints,
  waitingAt: Ints,
): i32 {
  const stack = work.stack
  const labels = work.labels
  const unknowns = fronts.unknowns
  waitingAt[0] = 0
  factor.valueStart[0] = 0
  factor.labels.start[0] = 0
  for (let front = 0, top = 0; front < fronts.ownCounts.length; front++) {
    const bottom = top - fronts.childCounts[front]
    const own = fronts.ownCounts[front]
    let summed = own
    for (let k = bottom; k < top; k++) summed += delayedBy(factor, fronts, waiting[k])
    const count = unknowns.start[front + 1] - unknowns.start[front]
    const size = count + summed - own
    const at = waitingAt[top]
    const labelsAt = factor.labels.start[front]
    if (f64(size) * size > stack.length - at || labelsAt + 2 * size > labels.length) return -2
    if (summed * (2 * size - summed) > factor.values.length - factor.valueStart[front]) return -2
    factor.labels.start[front + 1] = labelsAt + 2 * size

    for (let k = 0; k < count; k++) {
      const unknown = fronts.order[unknowns.items[unknowns.start[front] + k]]
      place[unknown] = k < own ? k : k + summed - own
      labels[labelsAt + place[unknown]] = unknown
      labels[labelsAt + size + place[unknown]] = unknown
    }
    memory.fill(stack.address(at, size * size), 0, usize(size * size) << 3)
    addEntries(stack, at, factor, fronts, front, matrix, place)
    for (let k = bottom, next = own; k < top; k++) {
      const delayed = delayedBy(factor, fronts, waiting[k])
      addChild(work, at, factor, front, waiting[k], waitingAt[k], delayed, next, place)
      next += delayed
    }

    const pivots = eliminateFront(work, at, labelsAt, size, summed)
    if (count === own && pivots < size) return labels[labelsAt + pivots]
    const rest = size - pivots
    const valuesAt = factor.valueStart[front]
    factor.pivotCounts[front] = pivots
    factor.valueStart[front + 1] = valuesAt + pivots * (size + rest)
    move(factor.values, valuesAt, stack, at, pivots * size)
    for (let i = 0; i < rest; i++) {
      const row = at + (pivots + i) * size
      move(factor.values, valuesAt + pivots * (size + i), stack, row, pivots)
      move(stack, waitingAt[bottom] + i * rest, stack, row + pivots, rest)
    }
    top = rest > 0 ? bottom + 1 : bottom
    waiting[bottom] = front
    waitingAt[top] = waitingAt[bottom] + rest * rest
  }
  return -1
}

/** `y` is indexed by rows and `out` by columns; `local` holds one front's part of either. */
export function luSolve(out: Doubles, factor: LuFactor, b: Doubles, y: Doubles, local: Doubles): void {
  const values = factor.values
  const labels = factor.labels.items
  for (let i = 0; i < b.length; i++) y[i] = factor.scales.rows[i] * b[i]
  for (let front = 0; front < factor.pivotCounts.length; front++) {
    const size = sizeOf(factor, front)
    const pivots = factor.pivotCounts[front]
    const rows = factor.labels.start[front]
    for (let i = 0, at = factor.valueStart[front]; i < size; at += i < pivots ? size : pivots, i++) {
      local[i] = y[labels[rows + i]] - dotOfRuns(values, at, local, 0, min(i, pivots))
      y[labels[rows + i]] = local[i]
    }
  }
  for (let front = factor.pivotCounts.length - 1; front >= 0; front--) {
    const size = sizeOf(factor, front)
    const pivots = factor.pivotCounts[front]
    const rows = factor.labels.start[front]
    for (let j = pivots; j < size; j++) local[j] = out[labels[rows + size + j]]
    for (let i = pivots - 1; i >= 0; i--) {
      const pivot = factor.valueStart[front] + i * (size + 1)
      local[i] = values[pivot] * (y[labels[rows + i]] - dotOfRuns(values, pivot + 1, local, i + 1, size - i - 1))
      out[labels[rows + size + i]] = local[i]
    }
  }
  for (let j = 0; j < b.length; j++) out[j] *= factor.scales.columns[j]
}
