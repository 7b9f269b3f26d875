/** Loops over boundary faces, numbered from 0. */
import { alongXY, alongZ, slideXY, slideZ } from "../../discretisation/finite-volume/offsets.kernel"
import { Connectivity, Geometry, meanXY, meanZ } from "../../mesh/geometry.kernel"
import { Doubles, Ints } from "../../runtime/arrays.kernel"
import { add, addScaled, both, dot, dotAt, put, scale, spanXY, spanZ, sub, xy, z } from "../../runtime/lanes.kernel"

export const givenVelocity = 1
export const givenPressure = 2
export const slip = 3

@unmanaged
export class Boundary {
  kinds: Ints
  velocity: Doubles
  pressure: Doubles
  flux: Doubles
}

/** Sets the fluxes. A wall moves with its nodes, and along its normal at exactly the mesh flux, so it never leaks. */
export function completeBoundary<D>(
  from: i32,
  to: i32,
  out: Boundary,
  mesh: Connectivity,
  geometry: Geometry,
  nodeVelocity: Doubles,
  meshFlux: Doubles,
): void {
  const nodes = mesh.faceNodes
  for (let outer = from; outer < to; outer++) {
    const face = mesh.neighbour.length + outer
    const area = xy<D>(geometry.area, face)
    const areaZ = z<D>(geometry.area, face)
    if (out.kinds[outer] === givenVelocity || out.kinds[outer] === givenPressure) {
      out.flux[outer] = dotAt<D>(out.velocity, outer, area, areaZ)
      continue
    }
    const first = nodes.start[face]
    const end = nodes.start[face + 1]
    const velocity = add(xy<D>(out.velocity, outer), meanXY<D>(nodeVelocity, nodes.items, first, end))
    const velocityZ = z<D>(out.velocity, outer) + meanZ<D>(nodeVelocity, nodes.items, first, end)
    const missing = (meshFlux[face] - dot<D>(velocity, velocityZ, area, areaZ)) / dot<D>(area, areaZ, area, areaZ)
    put<D>(out.velocity, outer, addScaled(velocity, missing, area), velocityZ + missing * areaZ)
    out.flux[outer] = meshFlux[face]
  }
}

/** The boundary values of the velocity's gradient stencil. */
export function velocityOnBoundary<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  velocity: Doubles,
): void {
  for (let outer = from; outer < to; outer++) {
    const kind = boundary.kinds[outer]
    if (kind !== givenPressure && kind !== slip) {
      put<D>(out, outer, xy<D>(boundary.velocity, outer), z<D>(boundary.velocity, outer))
      continue
    }
    const face = mesh.neighbour.length + outer
    const cell = mesh.owner[face]
    const area = xy<D>(geometry.area, face)
    const areaZ = z<D>(geometry.area, face)
    const leak = kind === slip ? dotAt<D>(velocity, cell, area, areaZ) - boundary.flux[outer] : 0.0
    const share = -leak / dot<D>(area, areaZ, area, areaZ)
    put<D>(out, outer, addScaled(xy<D>(velocity, cell), share, area), z<D>(velocity, cell) + share * areaZ)
  }
}

/** μ S·∇u on the fluid: all of it at a given velocity, its normal part on a slip face, and none at a given pressure. */
export function boundaryViscousForce<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  velocity: Doubles,
  gradient: Doubles,
  viscosity: f64,
): void {
  for (let outer = from; outer < to; outer++) {
    const kind = boundary.kinds[outer]
    const face = mesh.neighbour.length + outer
    const cell = mesh.owner[face]
    const slide = slideXY<D>(geometry, face, cell)
    const slideThird = slideZ<D>(geometry, face, cell)
    const jump = sub(spanXY<D>(velocity, cell, boundary.velocity, outer), alongXY<D>(gradient, cell, slide, slideThird))
    const jumpZ = spanZ<D>(velocity, cell, boundary.velocity, outer) - alongZ<D>(gradient, cell, slide, slideThird)
    const diffusion = viscosity * geometry.conductance[face]
    if (kind === givenPressure) put<D>(out, outer, both(0.0), 0.0)
    else if (kind === slip) {
      const area = xy<D>(geometry.area, face)
      const areaZ = z<D>(geometry.area, face)
      const normal = (diffusion * dot<D>(jump, jumpZ, area, areaZ)) / dot<D>(area, areaZ, area, areaZ)
      put<D>(out, outer, scale(normal, area), normal * areaZ)
    } else put<D>(out, outer, scale(diffusion, jump), diffusion * jumpZ)
  }
}
