/** Forward and backward substitution with a Cholesky factor, branch by branch and then along the trunk. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { add, addScaled, both, mul, scale, sub, total } from "../../runtime/lanes.kernel"
import { subtractMultiple } from "../dense.kernel"
import { dotOfRuns } from "../vector.kernel"
import { Analysis } from "./cholesky.kernel"

@unmanaged
export class Substitution {
  values: Doubles
  analysis: Analysis
  branches: Lists
  trunk: Ints
  trunkColumns: Ints
  forwardRows: Ints
  /** The unknowns in order of elimination, and then each branch's sums for the trunk's columns. */
  x: Doubles
}

/** @inline */
function forwardPanel(x: Doubles, factor: Doubles, analysis: Analysis, rows: Ints, panel: i32): void {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const end = analysis.rows.start[panel + 1]
  let row = analysis.panelStart[panel]
  for (let j = 0; j < width; j++, row += width) {
    x[first + j] = factor[row + j] * (x[first + j] - dotOfRuns(factor, row, x, first, j))
  }
  let at = analysis.rows.start[panel] + width
  if (width === 1) for (const known = x[first]; at < end; at++, row++) x[rows[at]] -= factor[row] * known
  if (width === 2)
    for (const known = x.pair(first); at < end; at++, row += 2) x[rows[at]] -= total(mul(factor.pair(row), known))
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

/** The factor is read from its end to its start throughout, so that the processor can fetch ahead. @inline */
function backwardPanel(x: Doubles, factor: Doubles, analysis: Analysis, panel: i32): void {
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const rows = analysis.rows.items
  const top = analysis.rows.start[panel] + width
  let row = analysis.panelStart[panel + 1] - width
  let at = analysis.rows.start[panel + 1] - 1
  for (; at > top + 2; at -= 4, row -= 4 * width) {
    const a = x[rows[at]]
    const b = x[rows[at - 1]]
    const c = x[rows[at - 2]]
    const d = x[rows[at - 3]]
    let k = width - 2
    for (; k >= 0; k -= 2) {
      const i = row + k
      const near = addScaled(scale(a, factor.pair(i)), b, factor.pair(i - width))
      const far = addScaled(scale(c, factor.pair(i - 2 * width)), d, factor.pair(i - 3 * width))
      x.setPair(first + k, sub(x.pair(first + k), add(near, far)))
    }
    if (k === -1)
      x[first] -=
        a * factor[row] + b * factor[row - width] + (c * factor[row - 2 * width] + d * factor[row - 3 * width])
  }
  for (; at >= top; at--, row -= width) subtractMultiple(x, first, x[rows[at]], factor, row, width)
  for (let j = width - 1; j >= 0; j--, row -= width) {
    const value = x[first + j] * factor[row + j]
    x[first + j] = value
    for (let k = j - 1; k >= 0; k--) x[first + k] -= value * factor[row + k]
  }
}

function forwardPanels(job: Substitution, panels: Ints, low: i32, high: i32): void {
  for (let at = low; at < high; at++) forwardPanel(job.x, job.values, job.analysis, job.forwardRows, panels[at])
}

function backwardPanels(job: Substitution, panels: Ints, low: i32, high: i32): void {
  for (let at = high - 1; at >= low; at--) backwardPanel(job.x, job.values, job.analysis, panels[at])
}

export function forwardBranches(from: i32, to: i32, job: Substitution): void {
  const size = job.analysis.order.length
  for (let i = from * job.trunkColumns.length; i < to * job.trunkColumns.length; i++) job.x[size + i] = 0.0
  forwardPanels(job, job.branches.items, job.branches.start[from], job.branches.start[to])
}

export function solveTrunk(job: Substitution): void {
  const x = job.x
  const columns = job.trunkColumns
  for (let at = job.analysis.order.length; at < x.length; )
    for (let i = 0; i < columns.length; i++) x[columns[i]] += x[at++]
  forwardPanels(job, job.trunk, 0, job.trunk.length)
  backwardPanels(job, job.trunk, 0, job.trunk.length)
}

export function backwardBranches(from: i32, to: i32, job: Substitution): void {
  backwardPanels(job, job.branches.items, job.branches.start[from], job.branches.start[to])
}

/** out[i] = x[order[i]] */
export function permuteEntries(from: i32, to: i32, out: Doubles, x: Doubles, order: Ints): void {
  for (let i = from; i < to; i++) out[i] = x[order[i]]
}
