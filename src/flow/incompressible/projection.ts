import { type Lag, solveLagged } from "../../algebra/lagged.ts"
import { combineInto } from "../../algebra/vector.ts"
import { doubles, scoped, singles } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { timed } from "../../runtime/timers.ts"
import { pressureGradient } from "./operators.ts"
import type { Frame } from "./state.ts"

export interface Projection {
  /** The pressure correction, and each cell's net inflow before it. */
  readonly correction: Float64Array
  readonly inflow: Float64Array
  readonly lag: Lag | undefined
  readonly converged: boolean
}

/**
 * Removes the divergence of `flux` by a pressure correction p′, and moves `velocity` by −mobility ∇p′.
 * Both are changed in place.
 */
export const project = (
  frame: Frame,
  velocity: Float64Array,
  flux: Float64Array,
  mobility: Float32Array,
  reduction: number,
  earlierLag: Lag | undefined,
): Projection =>
  scoped(() => {
    const { problem, metrics, boundary } = frame
    const { grid, pattern, preconditioning } = problem
    const { links, layout } = grid
    const laplacian = { links, pattern, weights: singles(flux.length), anchors: singles(layout.size) }
    const inflow = doubles(layout.size)
    const net = kernels.pressureEquation[grid.dimension](
      links.blocks,
      laplacian,
      inflow,
      grid,
      metrics,
      boundary,
      mobility,
      flux,
    )
    if (problem.enclosed) {
      // Once the sources sum to zero, tying one cell to zero makes the matrix regular and changes no difference.
      combineInto(inflow, 1, inflow, -layout.ranks.sum(net) / metrics.totalVolume, metrics.volume)
      laplacian.anchors[0] = laplacian.weights.subarray(0, grid.adjacent.start[1]).reduce((a, b) => a + b, 0) || 1
    }
    const solved = timed("pressure solve", () => solveLagged(laplacian, inflow, reduction, preconditioning, earlierLag))
    const { x: correction, lag, converged } = solved

    const gradient = pressureGradient(frame, correction, problem.zeroOnBoundary)
    kernels.correctVelocity[grid.dimension](layout.blocks, velocity, mobility, gradient)
    kernels.correctFlux(grid.blocks.faces, flux, grid, laplacian.weights, correction)
    return { correction, inflow, lag, converged }
  })
