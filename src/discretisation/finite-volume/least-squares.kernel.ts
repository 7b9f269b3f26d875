/**
 * The gradient that minimises Σ (Δφ − d·∇φ)² / |d|² over a cell's stencil, so is exact for a linear field on any mesh:
 * ∇φ = Σ c Δφ, with c = M⁻¹ d / |d|² and M = Σ d dᵀ / |d|². It is stored as the derivative along each axis in turn.
 */
import { Connectivity, Geometry } from "../../mesh/geometry.kernel"
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import {
  addScaled,
  both,
  crossXY,
  crossZ,
  dot,
  first,
  put,
  scale,
  second,
  size,
  spanXY,
  spanZ,
  xy,
  z,
} from "../../runtime/lanes.kernel"

/** The values of `BoundaryRole`. */
export const extrapolated = 0
export const mirrored = 2

@unmanaged
export class Stencil {
  cells: Lists
  roles: Ints
}

/** c for each entry of a stencil's cells, and for each boundary face. */
@unmanaged
export class Coefficients {
  ofCells: Doubles
  ofBoundary: Doubles
}

/** c ← M⁻¹ c, from the rows of the symmetric M⁻¹. @inline */
function applyInverse<D>(out: Doubles, at: i32, rowX: v128, rowY: v128, rowZ: v128, zz: f64): void {
  const c = xy<D>(out, at)
  const cZ = z<D>(out, at)
  const inPlane = addScaled(scale(first(c), rowX), second(c), rowY)
  put<D>(out, at, size<D>() === 3 ? addScaled(inPlane, cZ, rowZ) : inPlane, dot<D>(rowZ, zz, c, cZ))
}

export function leastSquaresCoefficients<D>(
  from: i32,
  to: i32,
  out: Coefficients,
  mesh: Connectivity,
  geometry: Geometry,
  stencil: Stencil,
): void {
  const start = stencil.cells.start
  const cells = stencil.cells.items
  const outerStart = mesh.outerFaces.start
  const outerFaces = mesh.outerFaces.items
  const centre = geometry.cellCentre
  const ofCells = out.ofCells
  for (let cell = from; cell < to; cell++) {
    // The tiny start of M gives no slope along an axis in which the stencil has no extent.
    let rowX = f64x2(1e-14, 0.0)
    let rowY = f64x2(0.0, 1e-14)
    let rowZ = both(0.0)
    let zz = size<D>() === 3 ? 1e-14 : 1.0
    const innerEnd = start[cell + 1]
    for (let at = start[cell], end = innerEnd + outerStart[cell + 1] - outerStart[cell]; at < end; at++) {
      const outer = at < innerEnd ? -1 : outerFaces[outerStart[cell] + at - innerEnd]
      const face = mesh.neighbour.length + outer
      let d = spanXY<D>(centre, cell, outer < 0 ? centre : geometry.faceCentre, outer < 0 ? cells[at] : face)
      let dZ = spanZ<D>(centre, cell, outer < 0 ? centre : geometry.faceCentre, outer < 0 ? cells[at] : face)
      if (outer >= 0 && stencil.roles[outer] === mirrored) {
        d = scale(1.0 / geometry.conductance[face], xy<D>(geometry.area, face))
        dZ = z<D>(geometry.area, face) / geometry.conductance[face]
      }
      const weight = outer >= 0 && stencil.roles[outer] === extrapolated ? 0.0 : 1.0 / dot<D>(d, dZ, d, dZ)
      const weighted = scale(weight, d)
      put<D>(outer < 0 ? ofCells : out.ofBoundary, outer < 0 ? at : outer, weighted, weight * dZ)
      rowX = addScaled(rowX, first(d), weighted)
      rowY = addScaled(rowY, second(d), weighted)
      if (size<D>() === 2) continue
      rowZ = addScaled(rowZ, dZ, weighted)
      zz += weight * dZ * dZ
    }
    const adjugateX = crossXY(rowY, second(rowZ), rowZ, zz)
    const overDeterminant = 1.0 / dot<D>(rowX, first(rowZ), adjugateX, crossZ(rowY, rowZ))
    const inverseX = scale(overDeterminant, adjugateX)
    const inverseY = scale(overDeterminant, crossXY(rowZ, zz, rowX, first(rowZ)))
    const inverseZ = scale(overDeterminant, crossXY(rowX, first(rowZ), rowY, second(rowZ)))
    const inverseZZ = overDeterminant * crossZ(rowX, rowY)
    for (let at = start[cell]; at < innerEnd; at++)
      applyInverse<D>(ofCells, at, inverseX, inverseY, inverseZ, inverseZZ)
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      applyInverse<D>(out.ofBoundary, outerFaces[at], inverseX, inverseY, inverseZ, inverseZZ)
    }
  }
}

/** A mirror image leaves a scalar as it is, so only a given value counts on the boundary. */
export function scalarGradient<D>(
  from: i32,
  to: i32,
  out: Doubles,
  outerFaces: Lists,
  stencil: Stencil,
  coefficients: Coefficients,
  values: Doubles,
  boundary: Doubles,
): void {
  const start = stencil.cells.start
  const cells = stencil.cells.items
  const outerStart = outerFaces.start
  const ofCells = coefficients.ofCells
  for (let cell = from; cell < to; cell++) {
    const own = values[cell]
    let slope = both(0.0)
    let slopeZ = 0.0
    for (let at = start[cell], end = start[cell + 1]; at < end; at++) {
      const change = values[cells[at]] - own
      slope = addScaled(slope, change, xy<D>(ofCells, at))
      slopeZ += change * z<D>(ofCells, at)
    }
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      const outer = outerFaces.items[at]
      const change = stencil.roles[outer] === mirrored ? 0.0 : boundary[outer] - own
      slope = addScaled(slope, change, xy<D>(coefficients.ofBoundary, outer))
      slopeZ += change * z<D>(coefficients.ofBoundary, outer)
    }
    put<D>(out, cell, slope, slopeZ)
  }
}

export function vectorGradient<D>(
  from: i32,
  to: i32,
  out: Doubles,
  outerFaces: Lists,
  stencil: Stencil,
  coefficients: Coefficients,
  values: Doubles,
  boundary: Doubles,
): void {
  const d = size<D>()
  const start = stencil.cells.start
  const cells = stencil.cells.items
  const outerStart = outerFaces.start
  const ofCells = coefficients.ofCells
  for (let cell = from; cell < to; cell++) {
    let alongX = both(0.0)
    let alongY = both(0.0)
    let alongThird = both(0.0)
    let ofThird = both(0.0)
    let ofThirdZ = 0.0
    for (let at = start[cell], end = start[cell + 1]; at < end; at++) {
      const change = spanXY<D>(values, cell, values, cells[at])
      const changeZ = spanZ<D>(values, cell, values, cells[at])
      alongX = addScaled(alongX, ofCells[d * at], change)
      alongY = addScaled(alongY, ofCells[d * at + 1], change)
      alongThird = addScaled(alongThird, z<D>(ofCells, at), change)
      if (d === 3) ofThird = addScaled(ofThird, changeZ, xy<D>(ofCells, at))
      ofThirdZ += changeZ * z<D>(ofCells, at)
    }
    put<D>(out, d * cell, alongX, first(ofThird))
    put<D>(out, d * cell + 1, alongY, second(ofThird))
    if (d === 3) put<D>(out, d * cell + 2, alongThird, ofThirdZ)
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      const outer = outerFaces.items[at]
      for (let axis = 0, row = d * cell; axis < d; axis++, row++) {
        const share = coefficients.ofBoundary[d * outer + axis]
        const sumZ = z<D>(out, row) + share * spanZ<D>(values, cell, boundary, outer)
        put<D>(out, row, addScaled(xy<D>(out, row), share, spanXY<D>(values, cell, boundary, outer)), sumZ)
      }
    }
  }
}
