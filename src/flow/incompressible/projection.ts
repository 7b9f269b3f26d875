import { type Lag, solveLagged } from "../../algebra/lagged.ts"
import { combineInto } from "../../algebra/vector.ts"
import { addWeighted, sumOver } from "../../discretisation/finite-volume/cell-fields.ts"
import { doubles, scoped, zeros } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Frame, pressureGradient } from "./state.ts"

export interface Projection {
  readonly velocity: Float64Array
  readonly faceFlux: Float64Array
  /** The pressure correction, and each cell's net inflow before it. */
  readonly correction: Float64Array
  readonly inflow: Float64Array
  readonly lag: Lag | undefined
  readonly converged: boolean
}

/** Removes the divergence of `flux` by a pressure correction p′, and moves the velocity by −mobility ∇p′. */
export const project = (
  frame: Frame,
  velocity: Float64Array,
  flux: Float64Array,
  mobility: Float64Array,
  reduction: number,
  earlierLag: Lag | undefined,
): Projection =>
  scoped(() => {
    const { problem, geometry, boundary } = frame
    const { mesh, pattern, layout, preconditioning } = problem
    const onFaces = doubles(flux.length)
    kernels.faceMobility(mesh.blocks.faces, onFaces, mesh, geometry, boundary, mobility)
    const matrix = { pattern, diagonal: doubles(layout.size), offDiagonal: doubles(pattern.items.length) }
    const inflow = doubles(layout.size)
    const net = layout.ranks.sum(kernels.pressureEquation(layout.blocks, matrix, inflow, mesh, onFaces, flux))
    if (problem.enclosed) {
      // Once the sources sum to zero, tying one cell to zero makes the matrix regular and changes no difference.
      combineInto(inflow, 1, inflow, -net / sumOver(layout, geometry.volume), geometry.volume)
      matrix.diagonal[0] = 2 * matrix.diagonal[0] || 1
    }
    const { x: correction, lag, converged } = solveLagged(matrix, inflow, reduction, preconditioning, earlierLag)

    const { gradient } = pressureGradient(frame, correction, zeros(boundary.pressure.length))
    const faceFlux = doubles(flux.length)
    kernels.correctFlux(mesh.blocks.faces, faceFlux, mesh, flux, onFaces, correction)
    return {
      velocity: addWeighted(layout, velocity, -1, mobility, gradient),
      faceFlux,
      correction,
      inflow,
      lag,
      converged,
    }
  })
