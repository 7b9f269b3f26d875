/** C −= A Bᵀ in tiles of 4 × 4 that stay in registers (Goto and van de Geijn 2008): the core of both factorisations. */
import { Doubles, Ints } from "../runtime/arrays.kernel"
import { add, both, first, mul, second, sub } from "../runtime/lanes.kernel"

/** Work space, of which each thread uses its own part. */
@unmanaged
export class Tiles {
  /** B by groups of four columns of C, each in the order in which a tile reads it. */
  packed: Doubles
  /** Entry (i, j) of C is at the sum of the place of column j and that of row i. */
  places: Ints
}

/** B(j, k) is `source[base + j across + k along]`. A last group is filled by repeating its last column. */
export function packColumns(
  packed: Doubles,
  at: i32,
  source: Doubles,
  base: i32,
  across: i32,
  along: i32,
  columns: i32,
  depth: i32,
): void {
  for (let j = 0; j < columns; j += 4) {
    const a = base + j * across
    const b = base + min(j + 1, columns - 1) * across
    const c = base + min(j + 2, columns - 1) * across
    const d = base + min(j + 3, columns - 1) * across
    for (let k = 0, end = depth * along; k < end; k += along, at += 4) {
      packed[at] = source[a + k]
      packed[at + 1] = source[b + k]
      packed[at + 2] = source[c + k]
      packed[at + 3] = source[d + k]
    }
  }
}

/** @inline */
function subtractRun(values: Doubles, at: i32, low: v128, high: v128): void {
  values.setPair(at, sub(values.pair(at), low))
  values.setPair(at + 2, sub(values.pair(at + 2), high))
}

/** @inline */
function subtractScattered(values: Doubles, row: i32, places: Ints, at: i32, count: i32, low: v128, high: v128): void {
  values[row + places[at]] -= first(low)
  if (count > 1) values[row + places[at + 1]] -= second(low)
  if (count > 2) values[row + places[at + 2]] -= first(high)
  if (count > 3) values[row + places[at + 3]] -= second(high)
}

/**
 * A(i, k) is `values[base + i stride + k]`, and C is in `values` too. The places of the columns ascend from `placesAt`,
 * and those of the rows follow them. Tiles wholly right of column i + `lead` are left out.
 */
export function subtractProduct(
  values: Doubles,
  base: i32,
  stride: i32,
  rows: i32,
  columns: i32,
  depth: i32,
  lead: i32,
  tiles: Tiles,
  packedAt: i32,
  placesAt: i32,
): void {
  const places = tiles.places
  const packed = tiles.packed
  const length = usize(depth) << 3
  for (let i = 0; i < rows; i += 4) {
    const height = rows - i
    const a = values.address(base + i * stride, depth)
    const b = values.address(base + min(i + 1, rows - 1) * stride, depth)
    const c = values.address(base + min(i + 2, rows - 1) * stride, depth)
    const d = values.address(base + min(i + 3, rows - 1) * stride, depth)
    const rowsAt = placesAt + columns + i
    for (let j = 0, end = min(columns, i + 4 + lead); j < end; j += 4) {
      let group = packed.address(packedAt + j * depth, 4 * depth)
      let aLow = both(0.0)
      let aHigh = aLow
      let bLow = aLow
      let bHigh = aLow
      let cLow = aLow
      let cHigh = aLow
      let dLow = aLow
      let dHigh = aLow
      for (let k: usize = 0; k < length; k += 8, group += 32) {
        const low = v128.load(group)
        const high = v128.load(group, 16)
        let factor = v128.load64_splat(a + k)
        aLow = add(aLow, mul(factor, low))
        aHigh = add(aHigh, mul(factor, high))
        factor = v128.load64_splat(b + k)
        bLow = add(bLow, mul(factor, low))
        bHigh = add(bHigh, mul(factor, high))
        factor = v128.load64_splat(c + k)
        cLow = add(cLow, mul(factor, low))
        cHigh = add(cHigh, mul(factor, high))
        factor = v128.load64_splat(d + k)
        dLow = add(dLow, mul(factor, low))
        dHigh = add(dHigh, mul(factor, high))
      }
      const at = placesAt + j
      const count = columns - j
      const column = places[at]
      if (count > 3 && places[at + 3] === column + 3) {
        subtractRun(values, places[rowsAt] + column, aLow, aHigh)
        if (height > 1) subtractRun(values, places[rowsAt + 1] + column, bLow, bHigh)
        if (height > 2) subtractRun(values, places[rowsAt + 2] + column, cLow, cHigh)
        if (height > 3) subtractRun(values, places[rowsAt + 3] + column, dLow, dHigh)
      } else {
        subtractScattered(values, places[rowsAt], places, at, count, aLow, aHigh)
        if (height > 1) subtractScattered(values, places[rowsAt + 1], places, at, count, bLow, bHigh)
        if (height > 2) subtractScattered(values, places[rowsAt + 2], places, at, count, cLow, cHigh)
        if (height > 3) subtractScattered(values, places[rowsAt + 3], places, at, count, dLow, dHigh)
      }
    }
  }
}

/** Sets the places for a C that is one block, by rows, from `corner`. @inline */
export function placeBlock(places: Ints, at: i32, corner: i32, stride: i32, rows: i32, columns: i32): void {
  for (let j = 0; j < columns; j++) places[at + j] = j
  for (let i = 0; i < rows; i++) places[at + columns + i] = corner + i * stride
}

/** x[i..] −= factor y[j..], over `count` entries. @inline */
export function subtractMultiple(x: Doubles, i: i32, factor: f64, y: Doubles, j: i32, count: i32): void {
  const pair = both(factor)
  let k = 0
  for (; k + 1 < count; k += 2) x.setPair(i + k, sub(x.pair(i + k), mul(pair, y.pair(j + k))))
  if (k < count) x[i + k] -= factor * y[j + k]
}
