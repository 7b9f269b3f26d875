import { dilu } from "../../algebra/dilu.ts"
import { bicgstab } from "../../algebra/krylov/bicgstab.ts"
import { gmres } from "../../algebra/krylov/gmres.ts"
import { type Matrix, multiply } from "../../algebra/sparse.ts"
import { difference, sum } from "../../algebra/vector.ts"
import { addWeighted } from "../../discretisation/finite-volume/cell-fields.ts"
import { doubles, scoped } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Fields, type Frame, type Past, pressureGradient, velocityGradient, viscousForces } from "./state.ts"

/** The momentum equation, linearised about `velocity`. */
export interface Momentum {
  readonly matrix: Matrix
  readonly residual: Float64Array
  /** Convection and diffusion on the diagonal, for unit volume. */
  readonly damping: Float64Array
  /** The velocity that a unit gradient of the pressure correction gives. */
  readonly mobility: Float64Array
  /** The further pressure that viscosity and convection ask for a unit net inflow (Cahouet and Chabard 1988). */
  readonly pressureResponse: Float64Array
  readonly velocity: Float64Array
  readonly velocityGradient: Float64Array
  readonly pressureGradient: Float64Array
}

export const assembleMomentum = (
  frame: Frame,
  { velocity, pressure, faceFlux }: Fields,
  past: Past,
  meshFlux: Float64Array,
  consistent: boolean,
): Momentum =>
  scoped(() => {
    const { problem, geometry, boundary } = frame
    const { mesh, pattern, layout, options } = problem
    const { dimension, blocks } = mesh
    const about = {
      velocity,
      velocityGradient: velocityGradient(frame, velocity),
      pressureGradient: pressureGradient(frame, pressure, boundary.pressure).gradient,
    }
    const input = {
      ...about,
      density: options.density,
      viscosity: options.dynamicViscosity,
      faceFlux,
      meshFlux,
      pastMass: past.mass,
      pastMomentum: past.momentum,
      boundaryForce: viscousForces(frame, velocity, about.velocityGradient),
    }
    const interior = mesh.neighbour.length
    const faces = {
      massFlux: doubles(interior),
      diffusion: doubles(interior),
      correction: doubles(interior * dimension),
    }
    kernels.momentumOnFaces[dimension](blocks.faces, faces, mesh, geometry, input)
    const momentum = {
      matrix: { pattern, diagonal: doubles(velocity.length), offDiagonal: doubles(pattern.items.length) },
      residual: doubles(velocity.length),
      damping: doubles(layout.size),
      mobility: doubles(layout.size),
      pressureResponse: doubles(layout.size),
    }
    kernels.momentumInCells[dimension](
      blocks.cells,
      momentum,
      mesh,
      geometry,
      boundary,
      input,
      faces,
      Number(consistent),
    )
    layout.ranks.exchange(momentum.damping, 1)
    layout.ranks.exchange(momentum.mobility, 1)
    return { ...momentum, ...about }
  })

/** The predictor. A loose solve is enough, because the next sweep starts from the true residual. */
export const predictVelocity = ({ problem }: Frame, momentum: Momentum, reduction: number): Float64Array =>
  scoped(() => {
    const { matrix, residual, velocity } = momentum
    const method = problem.options.momentumSolver === "gmres" ? gmres : bicgstab
    return sum(velocity, method(matrix, residual, dilu(matrix), { reduction, maxIterations: 100 }).x)
  })

/** PISO's explicit update u = (H(u) − ∇p) / a, with the coefficients frozen (Issa 1986). */
export const relaxVelocity = (
  { problem, geometry }: Frame,
  momentum: Momentum,
  velocity: Float64Array,
  gradient: Float64Array,
): Float64Array =>
  scoped(() => {
    const { matrix } = momentum
    const unforced = difference(momentum.residual, multiply(matrix, difference(velocity, momentum.velocity)))
    const gradientChange = difference(gradient, momentum.pressureGradient)
    const residual = addWeighted(problem.layout, unforced, -1, geometry.volume, gradientChange)
    const relaxed = doubles(velocity.length)
    kernels.relaxVelocity(evenBlocks(relaxed.length), relaxed, velocity, residual, matrix.diagonal)
    return relaxed
  })
