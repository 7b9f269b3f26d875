import { geometryOf } from "../../mesh/geometry.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Problem } from "./problem.ts"
import type { FlowState } from "./state.ts"

/** The step in which the flow, relative to the mesh, just replaces the content of the quickest cell. */
export const courantStep = ({ mesh, layout, noFlux }: Problem, { points, faceFlux, meshFlux }: FlowState): number =>
  1 / layout.ranks.max(kernels.largestFlushRate(mesh, geometryOf(mesh, points).volume, faceFlux, meshFlux ?? noFlux))
