import type { Lag } from "../../algebra/lagged.ts"
import { conservativeGradient, gradientOf } from "../../discretisation/finite-volume/gradient.ts"
import { type Geometry, geometryOf } from "../../mesh/geometry.ts"
import type { Instant } from "../../ports/signal.ts"
import { doubles, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Boundary } from "./boundary.ts"
import type { Problem } from "./problem.ts"

export type Fields = {
  readonly velocity: Float64Array
  /** Less its hydrostatic part ρ g·x. */
  readonly pressure: Float64Array
  /** The fluid's volume flux, not counting the face's own motion. */
  readonly faceFlux: Float64Array
}

/** What the earlier time levels add to the equations of the step being taken. */
export type Past = {
  readonly mass: Float64Array
  readonly momentum: Float64Array
  readonly defect: Float64Array
  readonly meshFlux?: Float64Array
}

export type FlowState = Fields & {
  readonly instant: Instant
  readonly points: Float64Array
  readonly nodeVelocity: Float64Array
  /** The volume that each face has swept since the level before, if the mesh moved. */
  readonly swept?: Float64Array
  readonly meshFlux?: Float64Array
  readonly boundary: Boundary
  /** The levels before this one, latest first. */
  readonly earlier: readonly Fields[]
  /** The cell volumes and the flux defect of the level before. */
  readonly previous?: { readonly volume: Float64Array; readonly defect: Float64Array }
  readonly past?: Past
  readonly pressureLag?: Lag
  /** The highest speed that the start and the boundaries have offered so far. */
  readonly drivingSpeed: number
}

/** The mesh and the boundary values at one moment. */
export interface Frame {
  readonly problem: Problem
  readonly geometry: Geometry
  readonly boundary: Boundary
}

export const frameOf = (problem: Problem, { points, boundary }: FlowState): Frame => ({
  problem,
  geometry: geometryOf(problem.mesh, points),
  boundary,
})

export const velocityGradient = ({ problem, geometry, boundary }: Frame, velocity: Float64Array): Float64Array =>
  scoped(() => {
    const { mesh, boundaryBlocks, velocityStencil } = problem
    const onBoundary = doubles(boundary.velocity.length)
    kernels.velocityOnBoundary[mesh.dimension](boundaryBlocks, onBoundary, mesh, geometry, boundary, velocity)
    return gradientOf(velocityStencil, geometry, velocity, onBoundary)
  })

/** `given` holds the values on the boundaries that set the pressure. */
export const pressureGradient = (
  { problem, geometry }: Frame,
  pressure: Float64Array,
  given: Float64Array,
): { onFaces: Float64Array; gradient: Float64Array } =>
  conservativeGradient(problem.pressureStencil, geometry, pressure, given)

/** μ S·∇u on the fluid, at each boundary face. */
export const viscousForces = (
  { problem, geometry, boundary }: Frame,
  velocity: Float64Array,
  gradient: Float64Array,
): Float64Array => {
  const { mesh, boundaryBlocks, options } = problem
  const forces = doubles(boundary.velocity.length)
  const viscosity = options.dynamicViscosity
  kernels.boundaryViscousForce[mesh.dimension](
    boundaryBlocks,
    forces,
    mesh,
    geometry,
    boundary,
    velocity,
    gradient,
    viscosity,
  )
  return forces
}

export const interpolatedFlux = (
  { problem: { mesh }, geometry, boundary }: Frame,
  velocity: Float64Array,
  gradient: Float64Array,
): Float64Array => {
  const flux = doubles(mesh.owner.length)
  kernels.interpolatedFlux[mesh.dimension](mesh.blocks.faces, flux, mesh, geometry, boundary, velocity, gradient)
  return flux
}
