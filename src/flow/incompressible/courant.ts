import { kernels } from "../../runtime/kernels.ts"
import type { Problem } from "./problem.ts"
import type { FlowState } from "./state.ts"

/** The step in which the flow, relative to the mesh, just replaces the content of the quickest cell. */
export const courantStep = ({ grid, metricsAt, nothing }: Problem, { moved, faceFlux }: FlowState): number =>
  1 /
  grid.layout.ranks.max(
    kernels.largestFlushRate(grid, metricsAt(moved?.points).volume, faceFlux, moved?.flux ?? nothing),
  )
