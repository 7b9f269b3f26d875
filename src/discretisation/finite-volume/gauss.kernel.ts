import { Connectivity, Geometry } from "../../mesh/geometry.kernel"
import { Doubles, Ints } from "../../runtime/arrays.kernel"
import {
  add,
  addScaled,
  both,
  dot,
  dotAt,
  mixXY,
  mixZ,
  put,
  scale,
  spanXY,
  spanZ,
  xy,
  z,
} from "../../runtime/lanes.kernel"
import { extrapolated, mirrored } from "./least-squares.kernel"
import { skewXY, skewZ, slideXY, slideZ } from "./offsets.kernel"

/** A scalar at the faces' centres: linear interpolation, corrected for skewness, or a linear extrapolation. */
export function scalarOnFaces<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  roles: Ints,
  values: Doubles,
  boundary: Doubles,
  gradient: Doubles,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  for (let face = from, end = min(to, interior); face < end; face++) {
    const behind = owner[face]
    const ahead = neighbour[face]
    const weight = geometry.weight[face]
    const slope = mixXY<D>(gradient, behind, ahead, weight)
    const skew = skewXY<D>(geometry, face, behind, ahead)
    const shift = dot<D>(slope, mixZ<D>(gradient, behind, ahead, weight), skew, skewZ<D>(geometry, face, behind, ahead))
    out[face] = values[behind] + weight * (values[ahead] - values[behind]) + shift
  }
  for (let face = max(from, interior); face < to; face++) {
    const cell = owner[face]
    const role = roles[face - interior]
    if (role === extrapolated) {
      const span = spanXY<D>(geometry.cellCentre, cell, geometry.faceCentre, face)
      out[face] =
        values[cell] + dotAt<D>(gradient, cell, span, spanZ<D>(geometry.cellCentre, cell, geometry.faceCentre, face))
    } else if (role === mirrored) {
      out[face] =
        values[cell] + dotAt<D>(gradient, cell, slideXY<D>(geometry, face, cell), slideZ<D>(geometry, face, cell))
    } else out[face] = boundary[face - interior]
  }
}

/** ∇φ = Σ φ_f S / V */
export function gaussGradient<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  onFaces: Doubles,
): void {
  const innerStart = mesh.innerFaces.start
  const innerFaces = mesh.innerFaces.items
  const outerStart = mesh.outerFaces.start
  const adjacent = mesh.adjacent
  const area = geometry.area
  for (let cell = from; cell < to; cell++) {
    let sum = both(0.0)
    let sumZ = 0.0
    for (let at = innerStart[cell], end = innerStart[cell + 1]; at < end; at++) {
      const face = innerFaces[at]
      const value = select(1.0, -1.0, adjacent[at] > cell) * onFaces[face]
      sum = addScaled(sum, value, xy<D>(area, face))
      sumZ += value * z<D>(area, face)
    }
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      const face = mesh.neighbour.length + mesh.outerFaces.items[at]
      sum = add(sum, scale(onFaces[face], xy<D>(area, face)))
      sumZ += onFaces[face] * z<D>(area, face)
    }
    const inverse = 1.0 / geometry.volume[cell]
    put<D>(out, cell, scale(inverse, sum), inverse * sumZ)
  }
}
