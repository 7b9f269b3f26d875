/** A gradient holds, for each cell, the derivative of the field along each axis in turn. */
import { Connectivity, Geometry } from "../../mesh/geometry.kernel"
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import {
  add,
  addScaled,
  both,
  dot,
  dotAt,
  first,
  mixXY,
  mixZ,
  One,
  put,
  scale,
  second,
  size,
  spanXY,
  spanZ,
  sub,
  xy,
  z,
} from "../../runtime/lanes.kernel"

/** The values of `BoundaryRole`. */
const extrapolated = 0
const mirrored = 2

@unmanaged
export class Stencil {
  cells!: Lists
  roles!: Ints
}

/** (v·∇) of a vector field, in a cell. @inline */
export function alongXY<D>(gradient: Doubles, cell: i32, v: v128, vZ: f64): v128 {
  const row = cell * size<D>()
  const inPlane = addScaled(scale(first(v), xy<D>(gradient, row)), second(v), xy<D>(gradient, row + 1))
  return size<D>() === 3 ? addScaled(inPlane, vZ, xy<D>(gradient, row + 2)) : inPlane
}

/** @inline */
export function alongZ<D>(gradient: Doubles, cell: i32, v: v128, vZ: f64): f64 {
  if (size<D>() < 3) return 0.0
  return (
    first(v) * z<D>(gradient, 3 * cell) + second(v) * z<D>(gradient, 3 * cell + 1) + vZ * z<D>(gradient, 3 * cell + 2)
  )
}

/** From where the line between two cells' centres crosses their face to the face's centre. @inline */
export function skewXY<D>(geometry: Geometry, face: i32, owner: i32, neighbour: i32): v128 {
  return sub(xy<D>(geometry.faceCentre, face), mixXY<D>(geometry.cellCentre, owner, neighbour, geometry.weight[face]))
}

/** @inline */
export function skewZ<D>(geometry: Geometry, face: i32, owner: i32, neighbour: i32): f64 {
  if (size<D>() === 2) return 0.0
  return z<D>(geometry.faceCentre, face) - mixZ<D>(geometry.cellCentre, owner, neighbour, geometry.weight[face])
}

/** From the foot of the normal through a cell's centre to the centre of its boundary face. @inline */
export function slideXY<D>(geometry: Geometry, face: i32, cell: i32): v128 {
  const span = spanXY<D>(geometry.cellCentre, cell, geometry.faceCentre, face)
  return addScaled(span, -1.0 / geometry.conductance[face], xy<D>(geometry.area, face))
}

/** @inline */
export function slideZ<D>(geometry: Geometry, face: i32, cell: i32): f64 {
  return (
    spanZ<D>(geometry.cellCentre, cell, geometry.faceCentre, face) -
    z<D>(geometry.area, face) / geometry.conductance[face]
  )
}

/** Minimises Σ (Δφ − d·∇φ)² / |d|² over a cell's stencil, so it is exact for a linear field on any mesh. */
function leastSquares<D, W>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  stencil: Stencil,
  values: Doubles,
  boundary: Doubles,
): void {
  const start = stencil.cells.start
  const cells = stencil.cells.items
  const outerStart = mesh.outerFaces.start
  const centre = geometry.cellCentre
  for (let cell = from; cell < to; cell++) {
    // The moment matrix is [xx xy xz; xy yy yz; xz yz zz]. Its tiny start gives no slope where the stencil has no extent.
    let xxXy = f64x2(1e-14, 0.0)
    let xzYz = both(0.0)
    let yy = 1e-14
    let zz = 1e-14
    let alongX = both(0.0)
    let alongY = both(0.0)
    let alongThird = both(0.0)
    let ofZ = both(0.0)
    let ofZAlongThird = 0.0
    const innerEnd = start[cell + 1]
    for (let at = start[cell], end = innerEnd + outerStart[cell + 1] - outerStart[cell]; at < end; at++) {
      let d: v128
      let dZ: f64
      let change: v128
      let changeZ: f64
      if (at < innerEnd) {
        const other = cells[at]
        d = spanXY<D>(centre, cell, centre, other)
        dZ = spanZ<D>(centre, cell, centre, other)
        change = spanXY<W>(values, cell, values, other)
        changeZ = spanZ<W>(values, cell, values, other)
      } else {
        const outer = mesh.outerFaces.items[outerStart[cell] + at - innerEnd]
        const role = stencil.roles[outer]
        if (role === extrapolated) continue
        const face = mesh.neighbour.length + outer
        const toFoot = 1.0 / geometry.conductance[face]
        d =
          role === mirrored
            ? scale(toFoot, xy<D>(geometry.area, face))
            : spanXY<D>(centre, cell, geometry.faceCentre, face)
        dZ = role === mirrored ? toFoot * z<D>(geometry.area, face) : spanZ<D>(centre, cell, geometry.faceCentre, face)
        // A mirror image leaves a scalar as it is.
        change = size<W>() === 1 && role === mirrored ? both(0.0) : spanXY<W>(values, cell, boundary, outer)
        changeZ = spanZ<W>(values, cell, boundary, outer)
      }
      const weight = 1.0 / dot<D>(d, dZ, d, dZ)
      const weighted = scale(weight, d)
      xxXy = addScaled(xxXy, first(weighted), d)
      yy += second(weighted) * second(d)
      alongX = addScaled(alongX, first(weighted), change)
      alongY = addScaled(alongY, second(weighted), change)
      if (size<D>() === 3) {
        xzYz = addScaled(xzYz, dZ, weighted)
        zz += weight * dZ * dZ
        alongThird = addScaled(alongThird, weight * dZ, change)
        ofZ = addScaled(ofZ, changeZ, weighted)
        ofZAlongThird += weight * dZ * changeZ
      }
    }
    // Gaussian elimination, x first.
    const overX = 1.0 / first(xxXy)
    const yOnX = second(xxXy) * overX
    const overY = 1.0 / (yy - yOnX * second(xxXy))
    let slopeX = scale(overX, alongX)
    let slopeY = scale(overY, addScaled(alongY, -yOnX, alongX))
    let slopeXOfZ = overX * first(ofZ)
    let slopeYOfZ = overY * (second(ofZ) - yOnX * first(ofZ))
    if (size<D>() === 3) {
      const zOnX = first(xzYz) * overX
      const yz = second(xzYz) - yOnX * first(xzYz)
      const overZ = 1.0 / (zz - zOnX * first(xzYz) - yz * yz * overY)
      const slopeZ = scale(overZ, addScaled(addScaled(alongThird, -zOnX, alongX), -yz, slopeY))
      const slopeZOfZ = overZ * (ofZAlongThird - zOnX * first(ofZ) - yz * slopeYOfZ)
      slopeX = addScaled(slopeX, -zOnX, slopeZ)
      slopeY = addScaled(slopeY, -yz * overY, slopeZ)
      slopeXOfZ -= zOnX * slopeZOfZ
      slopeYOfZ -= yz * overY * slopeZOfZ
      put<W>(out, 3 * cell + 2, slopeZ, slopeZOfZ)
    }
    put<W>(out, size<D>() * cell + 1, slopeY, slopeYOfZ)
    put<W>(out, size<D>() * cell, addScaled(slopeX, -yOnX, slopeY), slopeXOfZ - yOnX * slopeYOfZ)
  }
}

export function scalarGradient<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  stencil: Stencil,
  values: Doubles,
  boundary: Doubles,
): void {
  leastSquares<D, One>(from, to, out, mesh, geometry, stencil, values, boundary)
}

export function vectorGradient<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  stencil: Stencil,
  values: Doubles,
  boundary: Doubles,
): void {
  leastSquares<D, D>(from, to, out, mesh, geometry, stencil, values, boundary)
}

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
