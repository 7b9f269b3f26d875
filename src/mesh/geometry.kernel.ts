/** A 3D face is a fan of triangles about the mean of its nodes, so volumes and swept volumes agree to round-off. */
import { Doubles, Ints, Lists } from "../runtime/arrays.kernel"
import {
  add,
  addScaled,
  both,
  crossXY,
  crossZ,
  dot,
  dotAt,
  put,
  scale,
  size,
  spanXY,
  spanZ,
  sub,
  turn,
  xy,
  z,
} from "../runtime/lanes.kernel"

@unmanaged
export class Connectivity {
  faceNodes: Lists
  owner: Ints
  neighbour: Ints
  adjacent: Lists
  innerFaces: Ints
  outerFaces: Lists
}

@unmanaged
export class Geometry {
  area: Doubles
  faceCentre: Doubles
  volume: Doubles
  cellCentre: Doubles
  weight: Doubles
  conductance: Doubles
}

/** @inline */
export function meanXY<D>(field: Doubles, nodes: Ints, first: i32, end: i32): v128 {
  let sum = both(0.0)
  for (let at = first; at < end; at++) sum = add(sum, xy<D>(field, nodes[at]))
  return scale(1.0 / f64(end - first), sum)
}

/** @inline */
export function meanZ<D>(field: Doubles, nodes: Ints, first: i32, end: i32): f64 {
  let sum = 0.0
  if (size<D>() === 3) for (let at = first; at < end; at++) sum += z<D>(field, nodes[at])
  return sum / f64(end - first)
}

function polygonGeometry<D>(geometry: Geometry, face: i32, points: Doubles, nodes: Ints, first: i32, end: i32): void {
  const middle = meanXY<D>(points, nodes, first, end)
  const middleZ = meanZ<D>(points, nodes, first, end)
  let area = both(0.0)
  let areaZ = 0.0
  let moment = both(0.0)
  let momentZ = 0.0
  let weights = 0.0
  // The first pass finds the normal; the second weights each triangle by its area along that normal.
  for (let pass = 0; pass < 2; pass++) {
    for (let at = first, before = end - 1; at < end; before = at++) {
      const a = sub(xy<D>(points, nodes[before]), middle)
      const aZ = z<D>(points, nodes[before]) - middleZ
      const b = sub(xy<D>(points, nodes[at]), middle)
      const bZ = z<D>(points, nodes[at]) - middleZ
      if (pass === 0) {
        area = addScaled(area, 0.5, crossXY(a, aZ, b, bZ))
        areaZ += 0.5 * crossZ(a, b)
      } else {
        const weight = dot<D>(area, areaZ, crossXY(a, aZ, b, bZ), crossZ(a, b))
        moment = addScaled(moment, weight, add(a, b))
        momentZ += weight * (aZ + bZ)
        weights += 3.0 * weight
      }
    }
  }
  // Keeping the centre in the plane through `middle` makes the cone formula exact for a warped face.
  const lift = dot<D>(moment, momentZ, area, areaZ) / dot<D>(area, areaZ, area, areaZ)
  const centre = addScaled(middle, 1.0 / weights, addScaled(moment, -lift, area))
  put<D>(geometry.area, face, area, areaZ)
  put<D>(geometry.faceCentre, face, centre, middleZ + (momentZ - lift * areaZ) / weights)
}

export function faceGeometry<D>(from: i32, to: i32, geometry: Geometry, faceNodes: Lists, points: Doubles): void {
  const start = faceNodes.start
  const nodes = faceNodes.items
  const area = geometry.area
  const faceCentre = geometry.faceCentre
  for (let face = from; face < to; face++) {
    if (size<D>() === 3) {
      polygonGeometry<D>(geometry, face, points, nodes, start[face], start[face + 1])
    } else {
      const a = xy<D>(points, nodes[2 * face])
      const b = xy<D>(points, nodes[2 * face + 1])
      put<D>(area, face, turn(sub(b, a)), 0.0)
      put<D>(faceCentre, face, scale(0.5, add(a, b)), 0.0)
    }
  }
}

/** Sums signed cones from one face's centre: a cone has measure S·r / D, and its centroid at r D / (D + 1). */
export function cellGeometry<D>(from: i32, to: i32, geometry: Geometry, mesh: Connectivity): void {
  const innerStart = mesh.adjacent.start
  const innerFaces = mesh.innerFaces
  const outerStart = mesh.outerFaces.start
  const outerFaces = mesh.outerFaces.items
  const adjacent = mesh.adjacent.items
  const interior = mesh.neighbour.length
  const area = geometry.area
  const faceCentre = geometry.faceCentre
  const dimension = f64(size<D>())
  for (let cell = from; cell < to; cell++) {
    const first = innerStart[cell]
    const end = innerStart[cell + 1]
    const apex = first < end ? innerFaces[first] : interior + outerFaces[outerStart[cell]]
    let measure = 0.0
    let moment = both(0.0)
    let momentZ = 0.0
    for (let at = first + 1; at < end; at++) {
      const arm = spanXY<D>(faceCentre, apex, faceCentre, innerFaces[at])
      const armZ = spanZ<D>(faceCentre, apex, faceCentre, innerFaces[at])
      const cone = select(1.0, -1.0, adjacent[at] > cell) * dotAt<D>(area, innerFaces[at], arm, armZ)
      measure += cone
      moment = addScaled(moment, cone, arm)
      momentZ += cone * armZ
    }
    for (let at = outerStart[cell], last = outerStart[cell + 1]; at < last; at++) {
      const face = interior + outerFaces[at]
      const arm = spanXY<D>(faceCentre, apex, faceCentre, face)
      const armZ = spanZ<D>(faceCentre, apex, faceCentre, face)
      const cone = dotAt<D>(area, face, arm, armZ)
      measure += cone
      moment = addScaled(moment, cone, arm)
      momentZ += cone * armZ
    }
    const share = dimension / ((dimension + 1.0) * measure)
    const centre = addScaled(xy<D>(faceCentre, apex), share, moment)
    geometry.volume[cell] = measure / dimension
    put<D>(geometry.cellCentre, cell, centre, z<D>(faceCentre, apex) + share * momentZ)
  }
}

/** Returns the number of faces that do not lie between their cells' centres, and gives those a NaN conductance. */
export function faceInterpolation<D>(from: i32, to: i32, geometry: Geometry, mesh: Connectivity): i32 {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  const area = geometry.area
  const faceCentre = geometry.faceCentre
  const cellCentre = geometry.cellCentre
  let invalid = 0
  for (let face = from; face < to; face++) {
    const normal = xy<D>(area, face)
    const normalZ = z<D>(area, face)
    const level = dotAt<D>(faceCentre, face, normal, normalZ)
    const behind = level - dotAt<D>(cellCentre, owner[face], normal, normalZ)
    const ahead = face < interior ? dotAt<D>(cellCentre, neighbour[face], normal, normalZ) - level : 0.0
    const valid = behind > 0.0 && (ahead > 0.0 || face >= interior)
    const inverse = 1.0 / (behind + ahead)
    geometry.weight[face] = behind * inverse
    geometry.conductance[face] = valid ? dot<D>(normal, normalZ, normal, normalZ) * inverse : f64.NaN
    invalid += i32(!valid)
  }
  return invalid
}

/**
 * The volume that each face sweeps when its nodes move in straight lines. A triangle sweeps its mean displacement
 * times its mean area vector, which for edges a + t α and b + t β is ½ [(a + α/2) × (b + β/2) + α × β / 12].
 */
export function sweptVolumes<D>(from: i32, to: i32, out: Doubles, faceNodes: Lists, old: Doubles, now: Doubles): void {
  const start = faceNodes.start
  const nodes = faceNodes.items
  for (let face = from; face < to; face++) {
    const first = start[face]
    const end = start[face + 1]
    if (size<D>() === 2) {
      const a = nodes[first]
      const b = nodes[first + 1]
      const edges = add(spanXY<D>(old, a, old, b), spanXY<D>(now, a, now, b))
      out[face] = 0.25 * crossZ(add(spanXY<D>(old, a, now, a), spanXY<D>(old, b, now, b)), edges)
      continue
    }
    const middle = meanXY<D>(old, nodes, first, end)
    const middleZ = meanZ<D>(old, nodes, first, end)
    const shift = sub(meanXY<D>(now, nodes, first, end), middle)
    const shiftZ = meanZ<D>(now, nodes, first, end) - middleZ
    let swept = 0.0
    for (let at = first, before = end - 1; at < end; before = at++) {
      const i = nodes[before]
      const j = nodes[at]
      const alpha = sub(spanXY<D>(old, i, now, i), shift)
      const alphaZ = spanZ<D>(old, i, now, i) - shiftZ
      const beta = sub(spanXY<D>(old, j, now, j), shift)
      const betaZ = spanZ<D>(old, j, now, j) - shiftZ
      const a = addScaled(sub(xy<D>(old, i), middle), 0.5, alpha)
      const aZ = z<D>(old, i) - middleZ + 0.5 * alphaZ
      const b = addScaled(sub(xy<D>(old, j), middle), 0.5, beta)
      const bZ = z<D>(old, j) - middleZ + 0.5 * betaZ
      const area = addScaled(crossXY(a, aZ, b, bZ), 1.0 / 12.0, crossXY(alpha, alphaZ, beta, betaZ))
      const areaZ = crossZ(a, b) + crossZ(alpha, beta) / 12.0
      swept += 0.5 * dot<D>(area, areaZ, addScaled(shift, 1.0 / 3.0, add(alpha, beta)), shiftZ + (alphaZ + betaZ) / 3.0)
    }
    out[face] = swept
  }
}
