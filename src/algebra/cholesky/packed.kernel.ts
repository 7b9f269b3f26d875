import { Doubles, Ints, Singles } from "../../runtime/arrays.kernel"
import { Analysis } from "./cholesky.kernel"

@unmanaged
export class Triangle {
  start: Ints
  items: Ints
  values: Singles
}

@unmanaged
export class Packed {
  order: Ints
  lower: Triangle
  upper: Triangle
  inverses: Singles
}

/** From a group's own block, by rows in the second half and with its diagonal inverted, to its inverse in both halves. */
function invertBlock(inverses: Singles, base: i32): void {
  for (let column = 0; column < 4; column++) {
    for (let row = column; row < 4; row++) {
      let sum = row === column ? 1.0 : 0.0
      for (let k = column; k < row; k++) sum -= inverses[base + 16 + 4 * row + k] * inverses[base + 4 * column + k]
      inverses[base + 4 * column + row] = sum * inverses[base + 16 + 5 * row]
    }
  }
  for (let i = 0; i < 16; i++) inverses[base + 16 + i] = inverses[base + 4 * (i & 3) + (i >> 2)]
}

/** Fills values that are all zero. `entryOfRow` and `cursor` are work space: where a column's entries go. */
export function packFactor(out: Packed, factor: Doubles, analysis: Analysis, entryOfRow: Ints, cursor: Ints): void {
  const lowerColumns = out.lower.items
  const lowerValues = out.lower.values
  const upper = out.upper
  const rows = analysis.rows
  for (let group = 0; group < cursor.length; group++) cursor[group] = out.lower.start[group]
  for (let column = 0; column < analysis.order.length; column++) {
    const group = column >> 2
    if ((column & 3) === 0)
      for (let at = upper.start[group]; at < upper.start[group + 1]; at++) entryOfRow[upper.items[at]] = at
    const panel = analysis.supernodeOf[column]
    const skipped = column - analysis.firstColumn[panel]
    const width = analysis.firstColumn[panel + 1] - analysis.firstColumn[panel]
    let source = analysis.panelStart[panel] + skipped * (width + 1)
    for (let at = rows.start[panel] + skipped, end = rows.start[panel + 1]; at < end; at++, source += width) {
      const row = rows.items[at]
      if (row >> 2 === group) {
        out.inverses[32 * group + 16 + 4 * (row & 3) + (column & 3)] = factor[source]
        continue
      }
      if (lowerColumns[cursor[row >> 2]] !== column) cursor[row >> 2]++
      lowerValues[4 * cursor[row >> 2] + (row & 3)] = factor[source]
      upper.values[4 * entryOfRow[row] + (column & 3)] = factor[source]
    }
  }
  for (let group = 0; group < cursor.length; group++) invertBlock(out.inverses, 32 * group)
}

/** @inline */
function times(quad: v128, x: Singles, index: i32): v128 {
  return f32x4.mul(quad, v128.load32_splat(x.address(index, 1)))
}

/** Finds a group's four unknowns from those that are known. @inline */
function substitute(
  x: Singles,
  group: i32,
  start: Ints,
  items: Ints,
  values: Singles,
  inverses: Singles,
  base: i32,
): void {
  let even = x.quad(4 * group)
  let odd = f32x4.splat(0)
  for (let at = start[group], end = start[group + 1]; at < end; at += 2) {
    even = f32x4.sub(even, times(values.quad(4 * at), x, items[at]))
    odd = f32x4.sub(odd, times(values.quad(4 * at + 4), x, items[at + 1]))
  }
  const rest = f32x4.add(even, odd)
  const low = f32x4.add(
    f32x4.mul(inverses.quad(base), v128.shuffle<f32>(rest, rest, 0, 0, 0, 0)),
    f32x4.mul(inverses.quad(base + 4), v128.shuffle<f32>(rest, rest, 1, 1, 1, 1)),
  )
  const high = f32x4.add(
    f32x4.mul(inverses.quad(base + 8), v128.shuffle<f32>(rest, rest, 2, 2, 2, 2)),
    f32x4.mul(inverses.quad(base + 12), v128.shuffle<f32>(rest, rest, 3, 3, 3, 3)),
  )
  v128.store(x.address(4 * group, 4), f32x4.add(low, high))
}

/** The right-hand side is scaled to about 1, so that no choice of units leaves the range of single precision. */
export function solvePacked(out: Doubles, packed: Packed, b: Doubles, x: Singles): void {
  const order = packed.order
  const inverses = packed.inverses
  const groups = x.length >> 2
  let squares = 0.0
  for (let i = 0, size = order.length; i < size; i++) squares += b[i] * b[i]
  const length = sqrt(squares)
  const scale = length > 0.0 ? 1.0 / length : 0.0
  for (let i = 0, size = order.length; i < size; i++) x[i] = scale * b[order[i]]
  for (let i = order.length; i < x.length; i++) x[i] = 0.0
  const lower = packed.lower
  for (let group = 0; group < groups; group++)
    substitute(x, group, lower.start, lower.items, lower.values, inverses, 32 * group)
  const upper = packed.upper
  for (let group = groups - 1; group >= 0; group--)
    substitute(x, group, upper.start, upper.items, upper.values, inverses, 32 * group + 16)
  for (let i = 0, size = order.length; i < size; i++) out[order[i]] = length * x[i]
}
