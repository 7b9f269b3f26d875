/**
 * The momentum residual of a cell P, less u_P times its continuity and geometric conservation laws:
 *   R = h − m u_P − Σ F (u_f − u_P) + Σ μ S·∇u − V ∇p,
 * with F = ρ (flux − mesh flux) and central u_f. The matrix only has to be near −∂R/∂u, since it solves for a change.
 */
import { Matrix } from "../../algebra/sparse.kernel"
import { alongXY, alongZ, skewXY, skewZ, slideXY, slideZ } from "../../discretisation/finite-volume/offsets.kernel"
import { Connectivity, Geometry } from "../../mesh/geometry.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import { add, addScaled, both, dot, put, scale, size, spanXY, spanZ, total, xy, z } from "../../runtime/lanes.kernel"
import { Boundary, givenPressure, slip } from "./boundary.kernel"

@unmanaged
export class MomentumInput {
  density: f64
  viscosity: f64
  velocity: Doubles
  velocityGradient: Doubles
  pressureGradient: Doubles
  faceFlux: Doubles
  meshFlux: Doubles
  /** m and h: the old levels' share of the time derivative. */
  pastMass: Doubles
  pastMomentum: Doubles
  boundaryForce: Doubles
}

@unmanaged
export class MomentumFaces {
  massFlux: Doubles
  /** The diffusion coefficient in the matrix. */
  diffusion: Doubles
  /** The non-orthogonal and skewness parts of the force on the owner. */
  correction: Doubles
}

@unmanaged
export class Momentum {
  matrix: Matrix
  residual: Doubles
  damping: Doubles
  mobility: Doubles
  pressureResponse: Doubles
}

/** The pseudo-time step of a sweep is at most this many times a cell's convective and viscous time scales. */
const convectiveSteps = 10.0
const viscousSteps = 100.0

export function momentumOnFaces<D>(
  from: i32,
  to: i32,
  out: MomentumFaces,
  mesh: Connectivity,
  geometry: Geometry,
  input: MomentumInput,
): void {
  const owner = mesh.owner
  const neighbour = mesh.neighbour
  const centre = geometry.cellCentre
  const gradient = input.velocityGradient
  const pastMass = input.pastMass
  const viscosity = input.viscosity
  for (let face = from, end = min(to, neighbour.length); face < end; face++) {
    const behind = owner[face]
    const ahead = neighbour[face]
    const weight = geometry.weight[face]
    const diffusion = viscosity * geometry.conductance[face]
    const flux = input.density * (input.faceFlux[face] - input.meshFlux[face])
    const oblique = addScaled(
      scale(viscosity, xy<D>(geometry.area, face)),
      -diffusion,
      spanXY<D>(centre, behind, centre, ahead),
    )
    const obliqueZ = viscosity * z<D>(geometry.area, face) - diffusion * spanZ<D>(centre, behind, centre, ahead)
    const lever = addScaled(oblique, -flux, skewXY<D>(geometry, face, behind, ahead))
    const leverZ = obliqueZ - flux * skewZ<D>(geometry, face, behind, ahead)
    put<D>(
      out.correction,
      face,
      addScaled(
        scale(1.0 - weight, alongXY<D>(gradient, behind, lever, leverZ)),
        weight,
        alongXY<D>(gradient, ahead, lever, leverZ),
      ),
      (1.0 - weight) * alongZ<D>(gradient, behind, lever, leverZ) + weight * alongZ<D>(gradient, ahead, lever, leverZ),
    )
    // The matrix is central as far as the time derivative keeps it diagonally dominant, and upwind beyond that.
    const outflow = select(flux * weight, flux * (weight - 1.0), flux > 0.0)
    const needed = outflow - pastMass[select(behind, ahead, flux > 0.0)] * (0.5 / f64(size<D>()))
    out.diffusion[face] = select(needed, diffusion, needed > diffusion)
    out.massFlux[face] = flux
  }
}

/** `consistent` takes the neighbours to move with the cell in a pressure correction (SIMPLEC), and not to stay (PISO). */
export function momentumInCells<D>(
  from: i32,
  to: i32,
  out: Momentum,
  mesh: Connectivity,
  geometry: Geometry,
  boundary: Boundary,
  input: MomentumInput,
  faces: MomentumFaces,
  consistent: i32,
): void {
  const innerStart = mesh.innerFaces.start
  const innerFaces = mesh.innerFaces.items
  const outerStart = mesh.outerFaces.start
  const adjacent = mesh.adjacent
  const velocity = input.velocity
  const viscosity = input.viscosity
  const offDiagonal = out.matrix.offDiagonal
  for (let cell = from; cell < to; cell++) {
    const volume = geometry.volume[cell]
    const mass = input.pastMass[cell]
    let residual = addScaled(
      addScaled(xy<D>(input.pastMomentum, cell), -mass, xy<D>(velocity, cell)),
      -volume,
      xy<D>(input.pressureGradient, cell),
    )
    let residualZ =
      z<D>(input.pastMomentum, cell) - mass * z<D>(velocity, cell) - volume * z<D>(input.pressureGradient, cell)
    let links = 0.0
    let conductances = 0.0
    let inflow = 0.0
    for (let at = innerStart[cell], end = innerStart[cell + 1]; at < end; at++) {
      const face = innerFaces[at]
      const other = adjacent[at]
      const sign = select(1.0, -1.0, other > cell)
      const flux = sign * faces.massFlux[face]
      const convection = flux * (0.5 + sign * (geometry.weight[face] - 0.5))
      const conductance = geometry.conductance[face]
      const pull = viscosity * conductance - convection
      residual = addScaled(
        addScaled(residual, pull, spanXY<D>(velocity, cell, velocity, other)),
        sign,
        xy<D>(faces.correction, face),
      )
      residualZ += pull * spanZ<D>(velocity, cell, velocity, other) + sign * z<D>(faces.correction, face)
      const link = faces.diffusion[face] - convection
      offDiagonal[at] = -link
      links += link
      conductances += conductance
      inflow += 0.5 * (abs(flux) - flux)
    }

    let slipDrag = both(0.0)
    let slipDragZ = 0.0
    for (let at = outerStart[cell], end = outerStart[cell + 1]; at < end; at++) {
      const outer = mesh.outerFaces.items[at]
      const face = mesh.neighbour.length + outer
      const conductance = geometry.conductance[face]
      residual = add(residual, xy<D>(input.boundaryForce, outer))
      residualZ += z<D>(input.boundaryForce, outer)
      conductances += conductance
      if (boundary.kinds[outer] === givenPressure) {
        const flux = input.density * (input.faceFlux[face] - input.meshFlux[face])
        const slide = slideXY<D>(geometry, face, cell)
        const slideThird = slideZ<D>(geometry, face, cell)
        residual = addScaled(residual, -flux, alongXY<D>(input.velocityGradient, cell, slide, slideThird))
        residualZ -= flux * alongZ<D>(input.velocityGradient, cell, slide, slideThird)
      } else if (boundary.kinds[outer] === slip) {
        // The diagonal |n_i| Σ|n_j| bounds n nᵀ, and equals it on a wall along an axis.
        const area = f64x2.abs(xy<D>(geometry.area, face))
        const areaZ = abs(z<D>(geometry.area, face))
        const drag = (viscosity * conductance * (total(area) + areaZ)) / dot<D>(area, areaZ, area, areaZ)
        slipDrag = addScaled(slipDrag, drag, area)
        slipDragZ += drag * areaZ
      } else {
        const flux = input.density * (boundary.flux[outer] - input.meshFlux[face])
        residual = addScaled(residual, -flux, spanXY<D>(velocity, cell, boundary.velocity, outer))
        residualZ -= flux * spanZ<D>(velocity, cell, boundary.velocity, outer)
        links += viscosity * conductance + max(-flux, 0.0)
        inflow += max(-flux, 0.0)
      }
    }

    const resistance = viscosity * conductances + inflow
    const pseudoMass = inflow * (1.0 / convectiveSteps) + viscosity * conductances * (1.0 / viscousSteps)
    const inertia = select(mass, pseudoMass, mass > pseudoMass)
    put<D>(out.residual, cell, residual, residualZ)
    put<D>(out.matrix.diagonal, cell, add(both(inertia + links), slipDrag), inertia + links + slipDragZ)
    out.damping[cell] = resistance / volume
    out.mobility[cell] = volume / (consistent ? inertia : inertia + links)
    out.pressureResponse[cell] = consistent ? (0.5 * resistance) / (conductances * volume) : 0.0
  }
}

/** A Jacobi sweep: out = u + residual / diagonal. */
export function relaxVelocity(
  from: i32,
  to: i32,
  out: Doubles,
  velocity: Doubles,
  residual: Doubles,
  diagonal: Doubles,
): void {
  for (let i = from; i < to; i++) out[i] = velocity[i] + residual[i] / diagonal[i]
}
