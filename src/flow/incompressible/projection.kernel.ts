import { Matrix } from "../../algebra/sparse.kernel"
import { alongXY, alongZ, skewXY, skewZ, slideXY, slideZ } from "../../discretisation/finite-volume/offsets.kernel"
import { Connectivity, Geometry } from "../../mesh/geometry.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import { add, addScaled, dot, dotAt, mixXY, mixZ, spanXY, spanZ, xy, z } from "../../runtime/lanes.kernel"
import { Boundary, givenPressure } from "./boundary.kernel"

/** ū·S, with the velocity interpolated to the face's centre, or the flux that a boundary gives. */
export function interpolatedFlux<D>(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  velocity: Doubles,
  gradient: Doubles,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  for (let face = from, end = min(to, interior); face < end; face++) {
    const behind = owner[face]
    const ahead = neighbour[face]
    const weight = geometry.weight[face]
    const skew = skewXY<D>(geometry, face, behind, ahead)
    const skewThird = skewZ<D>(geometry, face, behind, ahead)
    const crossing = addScaled(
      mixXY<D>(velocity, behind, ahead, weight),
      1.0 - weight,
      alongXY<D>(gradient, behind, skew, skewThird),
    )
    const crossingZ =
      mixZ<D>(velocity, behind, ahead, weight) + (1.0 - weight) * alongZ<D>(gradient, behind, skew, skewThird)
    out[face] = dotAt<D>(
      geometry.area,
      face,
      addScaled(crossing, weight, alongXY<D>(gradient, ahead, skew, skewThird)),
      crossingZ + weight * alongZ<D>(gradient, ahead, skew, skewThird),
    )
  }
  for (let face = max(from, interior); face < to; face++) {
    const cell = owner[face]
    const slide = slideXY<D>(geometry, face, cell)
    const slideThird = slideZ<D>(geometry, face, cell)
    const atFace = add(xy<D>(velocity, cell), alongXY<D>(gradient, cell, slide, slideThird))
    const free = dotAt<D>(
      geometry.area,
      face,
      atFace,
      z<D>(velocity, cell) + alongZ<D>(gradient, cell, slide, slideThird),
    )
    out[face] = boundary.kinds[face - interior] === givenPressure ? free : boundary.flux[face - interior]
  }
}

@unmanaged
export class DefectInput {
  pressure: Doubles
  pressureGradient: Doubles
  damping: Doubles
  pastDefect: Doubles
  /** ρ w₀ */
  inertia: f64
}

/**
 * Adds the Rhie-Chow defect δ = flux − ū·S, from ρ dδ/dt + a δ = −α (Δp − ∇p·d), where a is the momentum equation's
 * damping without its time term. Old levels enter through their stored fluxes, so a steady answer does not depend on
 * the step and a small step does not lose the coupling (Yu et al. 2002; Tuković and Jasak 2012).
 */
export function addFluxDefect<D>(
  from: i32,
  to: i32,
  flux: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  input: DefectInput,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  const centre = geometry.cellCentre
  const pressure = input.pressure
  const gradient = input.pressureGradient
  const damping = input.damping
  for (let face = from, end = min(to, interior); face < end; face++) {
    const behind = owner[face]
    const ahead = neighbour[face]
    const weight = geometry.weight[face]
    const slope = mixXY<D>(gradient, behind, ahead, weight)
    const span = spanXY<D>(centre, behind, centre, ahead)
    const smooth = dot<D>(
      slope,
      mixZ<D>(gradient, behind, ahead, weight),
      span,
      spanZ<D>(centre, behind, centre, ahead),
    )
    const push = input.pastDefect[face] - geometry.conductance[face] * (pressure[ahead] - pressure[behind] - smooth)
    flux[face] += push / (input.inertia + damping[behind] + weight * (damping[ahead] - damping[behind]))
  }
  for (let face = max(from, interior); face < to; face++) {
    if (boundary.kinds[face - interior] !== givenPressure) continue
    const cell = owner[face]
    const span = spanXY<D>(centre, cell, geometry.faceCentre, face)
    const smooth = dotAt<D>(gradient, cell, span, spanZ<D>(centre, cell, geometry.faceCentre, face))
    const jump = boundary.pressure[face - interior] - pressure[cell]
    flux[face] +=
      (input.pastDefect[face] - geometry.conductance[face] * (jump - smooth)) / (input.inertia + damping[cell])
  }
}

/** The flux through each face for a unit drop of the pressure correction. */
export function faceMobility(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  mobility: Doubles,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  for (let face = from, end = min(to, interior); face < end; face++) {
    const behind = mobility[owner[face]]
    out[face] = geometry.conductance[face] * (behind + geometry.weight[face] * (mobility[neighbour[face]] - behind))
  }
  for (let face = max(from, interior); face < to; face++) {
    out[face] =
      boundary.kinds[face - interior] === givenPressure ? geometry.conductance[face] * mobility[owner[face]] : 0.0
  }
}

/** Σ c (p′_P − p′_N) = −Σ flux. Returns the sum of the right-hand side. */
export function pressureEquation(
  from: i32,
  to: i32,
  matrix: Matrix,
  inflow: Doubles,
  mesh: Connectivity,
  mobility: Doubles,
  flux: Doubles,
): f64 {
  const innerStart = mesh.innerFaces.start
  const innerFaces = mesh.innerFaces.items
  const outerStart = mesh.outerFaces.start
  const adjacent = mesh.adjacent
  const offDiagonal = matrix.offDiagonal
  let net = 0.0
  for (let cell = from; cell < to; cell++) {
    let diagonal = 0.0
    let outflow = 0.0
    for (let at = innerStart[cell], end = innerStart[cell + 1]; at < end; at++) {
      const face = innerFaces[at]
      offDiagonal[at] = -mobility[face]
      diagonal += mobility[face]
      outflow += select(1.0, -1.0, adjacent[at] > cell) * flux[face]
    }
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      const face = mesh.neighbour.length + mesh.outerFaces.items[at]
      diagonal += mobility[face]
      outflow += flux[face]
    }
    matrix.diagonal[cell] = diagonal
    inflow[cell] = -outflow
    net -= outflow
  }
  return net
}

export function correctFlux(
  from: i32,
  to: i32,
  out: Doubles,
  mesh: Connectivity,
  flux: Doubles,
  mobility: Doubles,
  correction: Doubles,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const interior = neighbour.length
  for (let face = from; face < to; face++) {
    const ahead = face < interior ? correction[neighbour[face]] : 0.0
    out[face] = flux[face] + mobility[face] * (correction[owner[face]] - ahead)
  }
}
