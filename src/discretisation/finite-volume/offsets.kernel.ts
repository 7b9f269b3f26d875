/** The small offsets of a skewed mesh, and the change of a field across them. */
import { Geometry } from "../../mesh/geometry.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import {
  addScaled,
  first,
  mixXY,
  mixZ,
  scale,
  second,
  size,
  spanXY,
  spanZ,
  sub,
  xy,
  z,
} from "../../runtime/lanes.kernel"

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
