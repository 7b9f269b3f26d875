/** Sums of element vectors and matrices. They run on one thread, and so in one order. */
import { Matrix, Rectangular } from "../algebra/sparse.kernel"
import { Doubles, Ints, Lists } from "../runtime/arrays.kernel"
import { addTo, size, xy, z } from "../runtime/lanes.kernel"

/** The position of `other` in the ascending list of `node`. */
function positionIn(start: Ints, items: Ints, node: i32, other: i32): i32 {
  let low = start[node]
  for (let count = start[node + 1] - low; count > 1; count -= count >> 1) {
    low = select(low + (count >> 1), low, items[low + (count >> 1)] <= other)
  }
  return low - start[node]
}

/** The address of an entry in the block at `position` among those of the row's node. @inline */
function addressOf<D>(matrix: Matrix, position: i32, row: i32, column: i32): usize {
  if (row === column) return matrix.diagonal.address(row, 1)
  const at = matrix.pattern.start[row] + position * size<D>() + (column % size<D>()) - i32(column > row)
  return matrix.offDiagonal.address(at, 1)
}

/** @inline */
function addAt(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value)
}

/** Each element has `stride` vectors among `slots`, of which the first `count` belong to its nodes. */
export function addElementVectors<D>(out: Doubles, nodes: Ints, count: i32, stride: i32, slots: Doubles): void {
  for (let at = 0, slot = 0; at < nodes.length; slot += stride - count) {
    for (let a = 0; a < count; a++, at++, slot++) addTo<D>(out, nodes[at], xy<D>(slots, slot), z<D>(slots, slot))
  }
}

/** The same for `factor` times square matrices, by rows. */
export function addElementMatrices<D>(
  out: Matrix,
  graph: Lists,
  nodes: Ints,
  count: i32,
  stride: i32,
  slots: Doubles,
  factor: f64,
): void {
  const d = size<D>()
  const width = stride * d
  for (let element = 0; element < nodes.length / count; element++) {
    for (let a = 0; a < count; a++) {
      const node = nodes[element * count + a]
      for (let b = 0; b < count; b++) {
        const other = nodes[element * count + b]
        const position = positionIn(graph.start, graph.items, node, other)
        for (let i = 0; i < d; i++) {
          const slot = (element * width + a * d + i) * width + b * d
          for (let j = 0; j < d; j++) {
            addAt(addressOf<D>(out, position, node * d + i, other * d + j), factor * slots[slot + j])
          }
        }
      }
    }
  }
}

/** out += ∫ N_a N_b, from the shape functions' `values` at each point and the points' `weights` in each element. */
export function addProductIntegrals(
  out: Rectangular,
  nodes: Ints,
  count: i32,
  values: Doubles,
  weights: Doubles,
): void {
  const points = values.length / count
  for (let element = 0; element < nodes.length / count; element++) {
    for (let a = 0; a < count; a++) {
      const node = nodes[element * count + a]
      for (let b = 0; b < count; b++) {
        let sum = 0.0
        for (let k = 0; k < points; k++)
          sum += weights[element * points + k] * values[k * count + a] * values[k * count + b]
        const at = out.start[node] + positionIn(out.start, out.items, node, nodes[element * count + b])
        out.values[at] += sum
      }
    }
  }
}

/** out += factor (nodal ⊗ I), for a matrix with one entry for each pair of nodes. */
export function addNodalMatrix<D>(out: Matrix, graph: Lists, nodal: Rectangular, factor: f64): void {
  const d = size<D>()
  for (let node = 0; node + 1 < nodal.start.length; node++) {
    for (let at = nodal.start[node]; at < nodal.start[node + 1]; at++) {
      const other = nodal.items[at]
      const position = positionIn(graph.start, graph.items, node, other)
      for (let i = 0; i < d; i++)
        addAt(addressOf<D>(out, position, node * d + i, other * d + i), factor * nodal.values[at])
    }
  }
}

/** Multiplies the vector whose components are at three addresses by the symmetric matrix that starts at column `first`. */
function projectAt<D>(projectors: Doubles, first: i32, x: usize, y: usize, w: usize): void {
  const d = size<D>()
  const alongX = load<f64>(x)
  const alongY = load<f64>(y)
  const alongZ = load<f64>(w)
  for (let i = 0; i < d; i++) {
    const row = first + i
    const value = projectors[row * d] * alongX + projectors[row * d + 1] * alongY + z<D>(projectors, row) * alongZ
    store<f64>(i === 0 ? x : i === 1 ? y : w, value)
  }
}

/** x = P x, where P is the identity but for one of `projectors` at each of `nodes`. */
export function projectVector<D>(x: Doubles, nodes: Ints, projectors: Doubles): void {
  const d = size<D>()
  for (let k = 0; k < nodes.length; k++) {
    const at = x.address(nodes[k] * d, d)
    projectAt<D>(projectors, k * d, at, at + 8, at + 8 * (d - 1))
  }
}

/** A = P A P + share s (I − P), where s is the mean of a node's diagonal entries. */
export function projectMatrix<D>(a: Matrix, graph: Lists, nodes: Ints, projectors: Doubles, share: f64): void {
  const d = size<D>()
  for (let k = 0; k < nodes.length; k++) {
    const node = nodes[k]
    const own = node * d
    let mean = 0.0
    for (let i = 0; i < d; i++) mean += abs(a.diagonal[own + i]) / f64(d)
    for (let position = 0; position < graph.start[node + 1] - graph.start[node]; position++) {
      const other = graph.items[graph.start[node] + position]
      const back = positionIn(graph.start, graph.items, other, node)
      for (let far = other * d; far < other * d + d; far++) {
        const last = addressOf<D>(a, position, own + d - 1, far)
        projectAt<D>(
          projectors,
          k * d,
          addressOf<D>(a, position, own, far),
          addressOf<D>(a, position, own + 1, far),
          last,
        )
      }
      for (let far = other * d; far < other * d + d; far++) {
        const last = addressOf<D>(a, back, far, own + d - 1)
        projectAt<D>(projectors, k * d, addressOf<D>(a, back, far, own), addressOf<D>(a, back, far, own + 1), last)
      }
      for (let entry = 0; other === node && entry < d * d; entry++) {
        const held = f64(entry % (d + 1) === 0) - projectors[k * d * d + entry]
        addAt(addressOf<D>(a, position, own + entry / d, own + (entry % d)), share * mean * held)
      }
    }
  }
}
