/** Left-looking supernodal Cholesky (Ng and Peyton 1993). Panels are stored by rows, with the diagonal inverted. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { add, addScaled, both, mul, sub, total } from "../../runtime/lanes.kernel"
import { Matrix } from "../sparse.kernel"
import { dotOfRuns } from "../vector.kernel"

@unmanaged
export class Analysis {
  order: Ints
  rank: Ints
  firstColumn: Ints
  supernodeOf: Ints
  rows: Lists
  panelStart: Ints
}

/** `offset[row] + column` addresses an entry of the panel being built. */
function loadPanel(factor: Doubles, analysis: Analysis, panel: i32, matrix: Matrix, offset: Ints): void {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const rows = analysis.rows
  const base = analysis.panelStart[panel]
  for (let at = rows.start[panel]; at < rows.start[panel + 1]; at++) {
    offset[rows.items[at]] = base + (at - rows.start[panel]) * width - first
  }
  for (let i = base, end = analysis.panelStart[panel + 1]; i < end; i++) factor[i] = 0.0
  const pattern = matrix.pattern
  for (let column = first; column < first + width; column++) {
    const original = analysis.order[column]
    factor[offset[column] + column] = matrix.diagonal[original]
    for (let at = pattern.start[original]; at < pattern.start[original + 1]; at++) {
      const row = analysis.rank[pattern.items[at]]
      if (row > column) factor[offset[row] + column] += matrix.offDiagonal[at]
    }
  }
}

/**
 * Subtracts L[top.., :] L[top..split, :]ᵀ of a finished panel, two rows by two columns at a time.
 * A tile at the edge repeats its last row or column and discards the result.
 */
function subtractUpdate(factor: Doubles, analysis: Analysis, panel: i32, top: i32, split: i32, offset: Ints): void {
  const rows = analysis.rows.items
  const end = analysis.rows.start[panel + 1]
  const width = analysis.firstColumn[panel + 1] - analysis.firstColumn[panel]
  const base = analysis.panelStart[panel] - analysis.rows.start[panel] * width
  for (let i = top; i < end; i += 2) {
    const twoRows = i + 1 < end
    const a = base + i * width
    const b = twoRows ? a + width : a
    for (let j = top, last = min(split, i + 2); j < last; j += 2) {
      const twoColumns = j + 1 < last
      const c = base + j * width
      const d = twoColumns ? c + width : c
      let ac = both(0.0)
      let ad = ac
      let bc = ac
      let bd = ac
      let k = 0
      for (; k + 1 < width; k += 2) {
        const pairA = factor.pair(a + k)
        const pairB = factor.pair(b + k)
        const pairC = factor.pair(c + k)
        const pairD = factor.pair(d + k)
        ac = add(ac, mul(pairA, pairC))
        ad = add(ad, mul(pairA, pairD))
        bc = add(bc, mul(pairB, pairC))
        bd = add(bd, mul(pairB, pairD))
      }
      const oddA = k < width ? factor[a + k] : 0.0
      const oddB = k < width ? factor[b + k] : 0.0
      const oddC = factor[c + width - 1]
      const oddD = factor[d + width - 1]
      factor[offset[rows[i]] + rows[j]] -= total(ac) + oddA * oddC
      if (twoColumns) factor[offset[rows[i]] + rows[j + 1]] -= total(ad) + oddA * oddD
      if (twoRows) factor[offset[rows[i + 1]] + rows[j]] -= total(bc) + oddB * oddC
      if (twoRows && twoColumns) factor[offset[rows[i + 1]] + rows[j + 1]] -= total(bd) + oddB * oddD
    }
  }
}

/** Returns the first column whose pivot is not positive beyond round-off, or −1. */
function factorPanel(factor: Doubles, analysis: Analysis, panel: i32, matrix: Matrix): i32 {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const end = analysis.panelStart[panel + 1]
  for (let j = 0; j < width; j++) {
    const pivotRow = analysis.panelStart[panel] + j * width
    const pivot = factor[pivotRow + j] - dotOfRuns(factor, pivotRow, factor, pivotRow, j)
    if (!(pivot > 1e-14 * abs(matrix.diagonal[analysis.order[first + j]]))) return first + j
    const inverse = 1.0 / sqrt(pivot)
    factor[pivotRow + j] = inverse
    for (let row = pivotRow + width; row < end; row += width) {
      factor[row + j] = inverse * (factor[row + j] - dotOfRuns(factor, row, factor, pivotRow, j))
    }
  }
  return -1
}

/**
 * Returns the matrix row at which it proved not positive definite, or −1.
 * `waiting` (all −1 at first) and `nextWaiting` link the finished panels by the panel that each updates next, and
 * `progress` is the first row that each has not yet applied.
 */
export function choleskyFactor(
  factor: Doubles,
  analysis: Analysis,
  matrix: Matrix,
  offset: Ints,
  waiting: Ints,
  nextWaiting: Ints,
  progress: Ints,
): i32 {
  const rows = analysis.rows
  for (let panel = 0; panel < waiting.length; panel++) {
    const endColumn = analysis.firstColumn[panel + 1]
    loadPanel(factor, analysis, panel, matrix, offset)
    progress[panel] = rows.start[panel]
    for (let done = false; !done; ) {
      done = waiting[panel] < 0
      const source = done ? panel : waiting[panel]
      let split = progress[source]
      while (split < rows.start[source + 1] && rows.items[split] < endColumn) split++
      if (done) {
        const failed = factorPanel(factor, analysis, panel, matrix)
        if (failed >= 0) return analysis.order[failed]
      } else {
        waiting[panel] = nextWaiting[source]
        subtractUpdate(factor, analysis, source, progress[source], split, offset)
      }
      progress[source] = split
      if (split === rows.start[source + 1]) continue
      const target = analysis.supernodeOf[rows.items[split]]
      nextWaiting[source] = waiting[target]
      waiting[target] = source
    }
  }
  return -1
}

function forwardPanel(x: Doubles, factor: Doubles, analysis: Analysis, panel: i32): void {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const rows = analysis.rows.items
  const end = analysis.rows.start[panel + 1]
  let row = analysis.panelStart[panel]
  for (let j = 0; j < width; j++, row += width) {
    x[first + j] = factor[row + j] * (x[first + j] - dotOfRuns(factor, row, x, first, j))
  }
  let at = analysis.rows.start[panel] + width
  for (; at + 1 < end; at += 2, row += 2 * width) {
    let upper = both(0.0)
    let lower = upper
    let k = 0
    for (; k + 1 < width; k += 2) {
      const known = x.pair(first + k)
      upper = add(upper, mul(factor.pair(row + k), known))
      lower = add(lower, mul(factor.pair(row + width + k), known))
    }
    const odd = k < width ? x[first + k] : 0.0
    x[rows[at]] -= total(upper) + odd * factor[row + width - 1]
    x[rows[at + 1]] -= total(lower) + odd * factor[row + 2 * width - 1]
  }
  if (at < end) x[rows[at]] -= dotOfRuns(factor, row, x, first, width)
}

/** x[first..] −= a factor[row..] + b factor[other..], over `count` entries. @inline */
function subtractRows(x: Doubles, first: i32, count: i32, factor: Doubles, a: f64, row: i32, b: f64, other: i32): void {
  let k = 0
  for (; k + 1 < count; k += 2) {
    const rows = addScaled(mul(both(a), factor.pair(row + k)), b, factor.pair(other + k))
    x.setPair(first + k, sub(x.pair(first + k), rows))
  }
  if (k < count) x[first + k] -= a * factor[row + k] + b * factor[other + k]
}

function backwardPanel(x: Doubles, factor: Doubles, analysis: Analysis, panel: i32): void {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const rows = analysis.rows.items
  const top = analysis.rows.start[panel] + width
  let row = analysis.panelStart[panel + 1] - width
  let at = analysis.rows.start[panel + 1] - 1
  for (; at > top; at -= 2, row -= 2 * width) {
    subtractRows(x, first, width, factor, x[rows[at]], row, x[rows[at - 1]], row - width)
  }
  if (at === top) {
    subtractRows(x, first, width, factor, x[rows[at]], row, 0.0, row)
    row -= width
  }
  for (let j = width - 1; j >= 0; j--, row -= width) {
    const value = x[first + j] * factor[row + j]
    x[first + j] = value
    for (let k = 0; k < j; k++) x[first + k] -= value * factor[row + k]
  }
}

export function choleskySolve(out: Doubles, factor: Doubles, analysis: Analysis, b: Doubles, work: Doubles): void {
  const order = analysis.order
  const panels = analysis.firstColumn.length - 1
  for (let i = 0, size = order.length; i < size; i++) work[i] = b[order[i]]
  for (let panel = 0; panel < panels; panel++) forwardPanel(work, factor, analysis, panel)
  for (let panel = panels - 1; panel >= 0; panel--) backwardPanel(work, factor, analysis, panel)
  for (let i = 0, size = order.length; i < size; i++) out[order[i]] = work[i]
}
