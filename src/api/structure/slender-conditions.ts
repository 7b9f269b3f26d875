import type { PointMoment } from "../../structure/spatial.ts"

/** For the `loads` of a beam or a rigid body: a moment that keeps its direction. It is one signal in 2D. */
export const pointMoment = (place: readonly number[], moment: PointMoment["moment"]): PointMoment => ({
  kind: "pointMoment",
  place,
  moment,
})
