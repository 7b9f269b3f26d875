import { endOfVisits, firstVisit, holdsAhead, Incoming, isOwn, Own, visited } from "../../algebra/links/links.kernel"
import { Doubles, Ints } from "../../runtime/arrays.kernel"
import { addTo, both, dotAt, mixXY, mixZ, put, scale, spanXY, spanZ, takeFrom, xy, z } from "../../runtime/lanes.kernel"
import { extrapolated, mirrored } from "./least-squares.kernel"
import { Grid, Metrics, slideXY, slideZ } from "./metrics.kernel"

/** A scalar at the boundary faces' centres: given, or extrapolated with the `slopes` of the corrected cells. */
export function scalarOnBoundary<D>(
  from: i32,
  to: i32,
  out: Doubles,
  grid: Grid,
  metrics: Metrics,
  roles: Ints,
  values: Doubles,
  given: Doubles,
  slopes: Doubles,
): void {
  for (let outer = from; outer < to; outer++) {
    const face = grid.neighbour.length + outer
    const cell = grid.owner[face]
    const slot = metrics.corrected.slot[cell]
    if (roles[outer] === extrapolated) {
      const span = spanXY<D>(metrics.cellCentre, cell, metrics.outerCentre, outer)
      out[outer] =
        values[cell] + dotAt<D>(slopes, slot, span, spanZ<D>(metrics.cellCentre, cell, metrics.outerCentre, outer))
    } else if (roles[outer] === mirrored) {
      const slide = slideXY<D>(metrics, face, outer, cell)
      out[outer] = values[cell] + dotAt<D>(slopes, slot, slide, slideZ<D>(metrics, face, outer, cell))
    } else out[outer] = given[outer]
  }
}

function addInterpolated<D, V>(block: i32, out: Doubles, grid: Grid, metrics: Metrics, values: Doubles): void {
  const links = grid.links
  const behinds = links.behind
  const aheads = links.ahead
  const area = metrics.area
  const weights = metrics.weight
  const to = links.firstRow[block + 1]
  for (let at = firstVisit<V>(links, block), end = endOfVisits<V>(links, block); at < end; at++) {
    const face = visited<V>(links, at)
    const behind = behinds[face]
    const ahead = aheads[face]
    const change = values[ahead] - values[behind]
    const near = weights[face] * change
    const normal = xy<D>(area, face)
    const normalZ = z<D>(area, face)
    if (isOwn<V>()) addTo<D>(out, behind, scale(near, normal), near * normalZ)
    if (holdsAhead<V>(ahead, to)) addTo<D>(out, ahead, scale(change - near, normal), (change - near) * normalZ)
  }
}

function addSkewness<D, V>(block: i32, out: Doubles, metrics: Metrics, slopes: Doubles): void {
  const links = metrics.corrected.links
  const faces = metrics.corrected.faces
  const slot = metrics.corrected.slot
  const to = links.firstRow[block + 1]
  for (let at = firstVisit<V>(links, block), end = endOfVisits<V>(links, block); at < end; at++) {
    const i = visited<V>(links, at)
    const face = faces[i]
    const behind = links.behind[i]
    const ahead = links.ahead[i]
    const weight = metrics.weight[face]
    const slope = mixXY<D>(slopes, slot[behind], slot[ahead], weight)
    const shift = dotAt<D>(metrics.skew, i, slope, mixZ<D>(slopes, slot[behind], slot[ahead], weight))
    const push = scale(shift, xy<D>(metrics.area, face))
    const pushZ = shift * z<D>(metrics.area, face)
    if (isOwn<V>()) addTo<D>(out, behind, push, pushZ)
    if (holdsAhead<V>(ahead, to)) takeFrom<D>(out, ahead, push, pushZ)
  }
}

/** ∇φ = Σ (φ_f − φ) S / V, with φ_f interpolated linearly and corrected for skewness. */
export function gaussGradient<D>(
  block: i32,
  out: Doubles,
  grid: Grid,
  metrics: Metrics,
  values: Doubles,
  onBoundary: Doubles,
  slopes: Doubles,
): void {
  const from = grid.links.firstRow[block]
  const to = grid.links.firstRow[block + 1]
  for (let cell = from; cell < to; cell++) put<D>(out, cell, both(0.0), 0.0)
  addInterpolated<D, Own>(block, out, grid, metrics, values)
  addInterpolated<D, Incoming>(block, out, grid, metrics, values)
  addSkewness<D, Own>(block, out, metrics, slopes)
  addSkewness<D, Incoming>(block, out, metrics, slopes)
  for (let at = grid.outerFaces.start[from], end = grid.outerFaces.start[to]; at < end; at++) {
    const outer = grid.outerFaces.items[at]
    const face = grid.neighbour.length + outer
    const change = onBoundary[outer] - values[grid.owner[face]]
    addTo<D>(out, grid.owner[face], scale(change, xy<D>(metrics.area, face)), change * z<D>(metrics.area, face))
  }
  const volume = metrics.volume
  for (let cell = from; cell < to; cell++) {
    const inverse = 1.0 / volume[cell]
    put<D>(out, cell, scale(inverse, xy<D>(out, cell)), inverse * z<D>(out, cell))
  }
}
