import type { Hold } from "../../structure/slender/supports.ts"
import type { AxisName, PointMoment } from "../../structure/spatial.ts"

/** For a beam, a membrane or a cable: held in place, and free to turn. */
export const pinned = (): Hold => ({ kind: "pinned" })

/** For a beam, a membrane or a cable: held on these axes only. */
export const held = (...axes: readonly AxisName[]): Hold => ({ kind: "held", axes })

/** For the `loads` of a beam or a rigid body: a moment that keeps its direction. It is one signal in 2D. */
export const pointMoment = (place: readonly number[], moment: PointMoment["moment"]): PointMoment => ({
  kind: "pointMoment",
  place,
  moment,
})
