/** Left-looking supernodal Cholesky (Ng and Peyton 1993). Panels are stored by rows, with the diagonal inverted. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { packColumns, placeBlock, subtractProduct, Tiles } from "../dense.kernel"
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

@unmanaged
export class Factorisation {
  values: Doubles
  analysis: Analysis
  matrix: Matrix
  updates: Lists
  /** For each task, where each row of its panel starts among the values. */
  rowStarts: Ints
  tiles: Tiles
  packedPerTask: i32
  placesPerTask: i32
  /** For each task, the first column whose pivot was not positive. It is left alone otherwise. */
  failures: Ints
}

/** Fills the rows of a panel from `low` up to `high`, counted from its top, with the matrix's entries. */
function loadRows(job: Factorisation, task: i32, panel: i32, low: i32, high: i32): void {
  const values = job.values
  const analysis = job.analysis
  const rowStarts = job.rowStarts
  const own = task * analysis.order.length
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const rows = analysis.rows.items
  const top = analysis.rows.start[panel]
  const base = analysis.panelStart[panel]
  for (let i = low; i < high; i++) rowStarts[own + rows[top + i]] = base + i * width
  memory.fill(values.address(base + low * width, (high - low) * width), 0, usize((high - low) * width) << 3)
  const columns = job.matrix.pattern.items
  const start = job.matrix.pattern.start
  const rank = analysis.rank
  const last = rows[top + high - 1]
  for (let j = 0; j < width; j++) {
    const original = analysis.order[first + j]
    const least = max(rows[top + low], first + j + 1)
    if (low === 0) values[base + j * (width + 1)] = job.matrix.diagonal[original]
    for (let at = start[original], end = start[original + 1]; at < end; at++) {
      const row = rank[columns[at]]
      if (row >= least && row <= last) values[rowStarts[own + row] + j] = job.matrix.offDiagonal[at]
    }
  }
}

/** The first place from `low` up to `high` that holds `row` or a later one. @inline */
function placeOf(rows: Ints, low: i32, high: i32, row: i32): i32 {
  while (low < high) {
    const middle = (low + high) >> 1
    if (rows[middle] < row) low = middle + 1
    else high = middle
  }
  return low
}

/** Subtracts L Lᵀ of each earlier panel from those rows. */
function updateRows(job: Factorisation, task: i32, panel: i32, low: i32, high: i32): void {
  const analysis = job.analysis
  const rows = analysis.rows.items
  const start = analysis.rows.start
  const places = job.tiles.places
  const rowStarts = job.rowStarts
  const own = task * analysis.order.length
  const first = analysis.firstColumn[panel]
  const packedAt = task * job.packedPerTask
  const placesAt = task * job.placesPerTask
  for (let at = job.updates.start[panel]; at < job.updates.start[panel + 1]; at += 2) {
    const source = job.updates.items[at]
    const top = job.updates.items[at + 1]
    const end = start[source + 1]
    const upper = low === 0 ? top : placeOf(rows, top, end, rows[start[panel] + low])
    const lower = start[panel] + high === start[panel + 1] ? end : placeOf(rows, upper, end, rows[start[panel] + high])
    if (upper === lower) continue
    let columns = 0
    for (
      const endColumn = analysis.firstColumn[panel + 1];
      top + columns < end && rows[top + columns] < endColumn;
      columns++
    )
      places[placesAt + columns] = rows[top + columns] - first
    for (let i = upper; i < lower; i++) places[placesAt + columns + i - upper] = rowStarts[own + rows[i]]
    const depth = analysis.firstColumn[source + 1] - analysis.firstColumn[source]
    const base = analysis.panelStart[source] + (top - start[source]) * depth
    const lead = upper - top
    packColumns(job.tiles.packed, packedAt, job.values, base, depth, 1, columns, depth)
    subtractProduct(
      job.values,
      base + lead * depth,
      depth,
      lower - upper,
      columns,
      depth,
      lead,
      job.tiles,
      packedAt,
      placesAt,
    )
  }
}

/** Divides up to four columns of some rows by the triangle at `corner`. */
function divideRows(values: Doubles, corner: i32, columns: i32, width: i32, row: i32, end: i32): void {
  const b = corner + min(1, columns - 1) * width
  const c = corner + min(2, columns - 1) * width
  const d = corner + 3 * width
  for (; row < end; row += width) {
    const x = values[row] * values[corner]
    values[row] = x
    if (columns === 1) continue
    const y = (values[row + 1] - x * values[b]) * values[b + 1]
    values[row + 1] = y
    if (columns === 2) continue
    const z = (values[row + 2] - x * values[c] - y * values[c + 1]) * values[c + 2]
    values[row + 2] = z
    if (columns === 4)
      values[row + 3] = (values[row + 3] - x * values[d] - y * values[d + 1] - z * values[d + 2]) * values[d + 3]
  }
}

/** Finishes updated rows, four columns at a time. They hold the panel's own columns, or those are finished. */
function finishRows(job: Factorisation, task: i32, panel: i32, low: i32, high: i32): bool {
  const values = job.values
  const analysis = job.analysis
  const first = analysis.firstColumn[panel]
  const width = analysis.firstColumn[panel + 1] - first
  const base = analysis.panelStart[panel]
  const packedAt = task * job.packedPerTask
  const placesAt = task * job.placesPerTask
  for (let j = 0; j < width; j += 4) {
    const columns = min(4, width - j)
    const corner = base + j * (width + 1)
    const upper = max(low, j)
    if (j > 0) {
      packColumns(job.tiles.packed, packedAt, values, corner - j, width, 1, columns, j)
      placeBlock(job.tiles.places, placesAt, base + upper * width + j, width, high - upper, columns)
      subtractProduct(values, base + upper * width, width, high - upper, columns, j, 0, job.tiles, packedAt, placesAt)
    }
    for (let k = 0; low === 0 && k < columns; k++) {
      const row = corner + k * width
      if (k > 0) divideRows(values, corner, k, width, row, row + width)
      const pivot = values[row + k] - dotOfRuns(values, row, values, row, k)
      if (!(pivot > 1e-14 * abs(job.matrix.diagonal[analysis.order[first + j + k]]))) {
        job.failures[task] = first + j + k
        return false
      }
      values[row + k] = 1.0 / sqrt(pivot)
    }
    divideRows(values, corner, columns, width, base + max(low, j + columns) * width + j, base + high * width)
  }
  return true
}

export function factorBranch(block: i32, job: Factorisation, branches: Lists): void {
  const start = job.analysis.rows.start
  for (let at = branches.start[block]; at < branches.start[block + 1]; at++) {
    const panel = branches.items[at]
    const height = start[panel + 1] - start[panel]
    loadRows(job, block, panel, 0, height)
    updateRows(job, block, panel, 0, height)
    if (!finishRows(job, block, panel, 0, height)) return
  }
}

/** Where one of `slices` of a panel's rows starts. The first holds all the panel's own columns. @inline */
function sliceStart(analysis: Analysis, panel: i32, slice: i32, slices: i32): i32 {
  const height = analysis.rows.start[panel + 1] - analysis.rows.start[panel]
  return slice === slices ? height : ((height * slice) / slices) & ~3
}

/** The first slice also finishes the panel's own triangle, which all need next. */
export function updateSlice(block: i32, job: Factorisation, panel: i32, slices: i32): void {
  const low = sliceStart(job.analysis, panel, block, slices)
  const high = sliceStart(job.analysis, panel, block + 1, slices)
  loadRows(job, block, panel, low, high)
  updateRows(job, block, panel, low, high)
  if (block === 0)
    finishRows(job, block, panel, 0, job.analysis.firstColumn[panel + 1] - job.analysis.firstColumn[panel])
}

export function finishSlice(block: i32, job: Factorisation, panel: i32, slices: i32): void {
  const width = job.analysis.firstColumn[panel + 1] - job.analysis.firstColumn[panel]
  const low = max(width, sliceStart(job.analysis, panel, block, slices))
  finishRows(job, block, panel, low, sliceStart(job.analysis, panel, block + 1, slices))
}
