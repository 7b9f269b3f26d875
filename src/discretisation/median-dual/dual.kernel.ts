/** Edges write their own entries and nodes gather them, so the bits do not depend on who computes which. */
import { meanXY, meanZ } from "../../mesh/geometry.kernel"
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import {
  addScaled,
  both,
  crossXY,
  crossZ,
  dot,
  dotAt,
  mixXY,
  mixZ,
  One,
  put,
  scale,
  size,
  spanXY,
  spanZ,
  sub,
  turn,
  xy,
  z,
} from "../../runtime/lanes.kernel"

@unmanaged
export class MedianDual {
  faceNodes: Lists
  owner: Ints
  neighbour: Ints
  behind: Ints
  ahead: Ints
  edgeFaces: Lists
  nodeEdges: Lists
  around: Lists
}

export function middlesOfLists<D>(from: i32, to: i32, out: Doubles, lists: Lists, points: Doubles): void {
  for (let list = from; list < to; list++) {
    const first = lists.start[list]
    const end = lists.start[list + 1]
    put<D>(out, list, meanXY<D>(points, lists.items, first, end), meanZ<D>(points, lists.items, first, end))
  }
}

/** A face's two facets at an edge have the area ½ (x_face − x_edge) × (x_neighbour − x_owner) together. */
export function dualEdgeAreas<D>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  faceMiddles: Doubles,
  cellMiddles: Doubles,
): void {
  const start = dual.edgeFaces.start
  const uses = dual.edgeFaces.items
  const owner = dual.owner
  const neighbour = dual.neighbour
  for (let edge = from; edge < to; edge++) {
    const middle = mixXY<D>(points, dual.behind[edge], dual.ahead[edge], 0.5)
    const middleZ = mixZ<D>(points, dual.behind[edge], dual.ahead[edge], 0.5)
    let area = both(0.0)
    let areaZ = 0.0
    for (let at = start[edge], end = start[edge + 1]; at < end; at++) {
      const face = uses[at] >> 1
      const sign = uses[at] & 1 ? -1.0 : 1.0
      const middles = face < neighbour.length ? cellMiddles : faceMiddles
      const beyond = face < neighbour.length ? neighbour[face] : face
      const across = spanXY<D>(cellMiddles, owner[face], middles, beyond)
      if (size<D>() === 2) {
        area = addScaled(area, -sign, turn(across))
        continue
      }
      const acrossZ = spanZ<D>(cellMiddles, owner[face], middles, beyond)
      const inwards = sub(xy<D>(faceMiddles, face), middle)
      area = addScaled(area, 0.5 * sign, crossXY(inwards, z<D>(faceMiddles, face) - middleZ, across, acrossZ))
      areaZ += 0.5 * sign * crossZ(inwards, across)
    }
    put<D>(out, edge, area, areaZ)
  }
}

/** The part of each face at each of its corners, for the faces from `firstFace`. */
export function dualCornerAreas<D>(
  from: i32,
  to: i32,
  out: Doubles,
  faceNodes: Lists,
  points: Doubles,
  firstFace: i32,
): void {
  const start = faceNodes.start
  const nodes = faceNodes.items
  const offset = start[firstFace]
  for (let face = firstFace + from; face < firstFace + to; face++) {
    const first = start[face]
    const end = start[face + 1]
    const middle = meanXY<D>(points, nodes, first, end)
    const middleZ = meanZ<D>(points, nodes, first, end)
    for (let at = first, before = end - 1; at < end; before = at++) {
      if (size<D>() === 2) {
        put<D>(out, at - offset, scale(0.5, turn(spanXY<D>(points, nodes[first], points, nodes[first + 1]))), 0.0)
        continue
      }
      const next = nodes[at + 1 < end ? at + 1 : first]
      const inwards = scale(0.25, sub(middle, xy<D>(points, nodes[at])))
      const inwardsZ = 0.25 * (middleZ - z<D>(points, nodes[at]))
      const chord = spanXY<D>(points, next, points, nodes[before])
      const chordZ = spanZ<D>(points, next, points, nodes[before])
      put<D>(out, at - offset, crossXY(inwards, inwardsZ, chord, chordZ), crossZ(inwards, chord))
    }
  }
}

/** Every facet of an edge passes through its middle, so they are the base of a cone of volume t·C / 2d at each end. */
export function dualVolumes<D>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  areas: Doubles,
): i32 {
  const start = dual.nodeEdges.start
  const edges = dual.nodeEdges.items
  let inverted = 0
  for (let node = from; node < to; node++) {
    let sum = 0.0
    for (let at = start[node], end = start[node + 1]; at < end; at++) {
      const behind = dual.behind[edges[at]]
      const ahead = dual.ahead[edges[at]]
      sum += dotAt<D>(
        areas,
        edges[at],
        spanXY<D>(points, behind, points, ahead),
        spanZ<D>(points, behind, points, ahead),
      )
    }
    out[node] = sum / f64(2 * size<D>())
    if (!(sum > 0.0)) inverted++
  }
  return inverted
}

/** Before they are made exact: outward edge areas, or t / |t|², for least squares, where the edges are not enough. */
export function dualGradientWeights<D>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  areas: Doubles,
): void {
  const start = dual.around.start
  const others = dual.around.items
  const firstEdge = dual.nodeEdges.start
  for (let node = from; node < to; node++) {
    const first = start[node] + 1
    const end = start[node + 1]
    const byEdges = end - first === firstEdge[node + 1] - firstEdge[node]
    put<D>(out, first - 1, both(0.0), 0.0)
    for (let at = first; at < end; at++) {
      if (byEdges) {
        const edge = dual.nodeEdges.items[firstEdge[node] + at - first]
        const sign = node < others[at] ? 1.0 : -1.0
        put<D>(out, at, scale(sign, xy<D>(areas, edge)), sign * z<D>(areas, edge))
        continue
      }
      const span = spanXY<D>(points, node, points, others[at])
      const third = spanZ<D>(points, node, points, others[at])
      const closeness = 1.0 / dot<D>(span, third, span, third)
      put<D>(out, at, scale(closeness, span), closeness * third)
    }
  }
}

/** ∇φ = Ḡ + (Δφ − Ḡ t) ⊗ t / |t|², with Ḡ the mean of the two ends' gradients and t the edge. @inline */
function compactGradients<D, W>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  values: Doubles,
  nodal: Doubles,
): void {
  const d = size<D>()
  const behind = dual.behind
  const ahead = dual.ahead
  for (let edge = from; edge < to; edge++) {
    const a = behind[edge]
    const b = ahead[edge]
    const tx = points[d * b] - points[d * a]
    const ty = points[d * b + 1] - points[d * a + 1]
    const tz = spanZ<D>(points, a, points, b)
    const alongX = mixXY<W>(nodal, d * a, d * b, 0.5)
    const alongY = mixXY<W>(nodal, d * a + 1, d * b + 1, 0.5)
    const alongZ = d === 3 ? mixXY<W>(nodal, d * a + 2, d * b + 2, 0.5) : both(0.0)
    const thirdX = mixZ<W>(nodal, d * a, d * b, 0.5)
    const thirdY = mixZ<W>(nodal, d * a + 1, d * b + 1, 0.5)
    const thirdZ = d === 3 ? mixZ<W>(nodal, d * a + 2, d * b + 2, 0.5) : 0.0
    const closeness = 1.0 / (tx * tx + ty * ty + tz * tz)
    let missed = addScaled(addScaled(spanXY<W>(values, a, values, b), -tx, alongX), -ty, alongY)
    if (d === 3) missed = addScaled(missed, -tz, alongZ)
    missed = scale(closeness, missed)
    const missedZ = closeness * (spanZ<W>(values, a, values, b) - tx * thirdX - ty * thirdY - tz * thirdZ)
    put<W>(out, d * edge, addScaled(alongX, tx, missed), thirdX + tx * missedZ)
    put<W>(out, d * edge + 1, addScaled(alongY, ty, missed), thirdY + ty * missedZ)
    if (d === 3) put<W>(out, d * edge + 2, addScaled(alongZ, tz, missed), thirdZ + tz * missedZ)
  }
}

export function dualEdgeGradientsOfScalar<D>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  values: Doubles,
  nodal: Doubles,
): void {
  compactGradients<D, One>(from, to, out, dual, points, values, nodal)
}

export function dualEdgeGradientsOfVector<D>(
  from: i32,
  to: i32,
  out: Doubles,
  dual: MedianDual,
  points: Doubles,
  values: Doubles,
  nodal: Doubles,
): void {
  compactGradients<D, D>(from, to, out, dual, points, values, nodal)
}
