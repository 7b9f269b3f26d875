// A rectangle of 60 by 20 in a square of side 200 turns or moves, in steps of 5, through an incrementally stiffened mesh.
import { Check, Geometry, Mesh, Motion, Output, Parameter, Pipeline } from "wakeline"
import { holedBlocks } from "../../fixtures/holed-blocks.ts"

const valid = {
  absolute: 0,
  source: "Ali (2023), whose first overlaps are at 90° and 25 or more",
  tier: "standard",
} as const

const triangles = () => {
  const box = Geometry.rectangle({ origin: [-100, -100], size: [200, 200], boundary: "outer" })
  const body = Geometry.rectangle({ origin: [-30, -10], size: [60, 20], boundary: "inner" })
  return Mesh.triangles(Geometry.difference(box, body), { size: 10, sizes: { inner: 3 } })
}

/** Eight blocks of squares of side 5. */
const quadrilaterals = () =>
  Mesh.blocks(
    holedBlocks({ at: [-100, -30, 30, 100], cells: [14, 12, 14] }, { at: [-100, -10, 10, 100], cells: [18, 4, 18] }),
  )

export default Pipeline.define(
  {
    name: "rectangle-in-square",
    parameters: {
      elements: Parameter.choice("triangles", ["triangles", "quadrilaterals", "one-point"], {
        description: "quadrilaterals have four Gauss points, or one",
      }),
      stiffening: Parameter.choice("jacobian", ["jacobian", "distance"]),
      exponent: Parameter.number(1, { atLeast: 0 }),
      degrees: Parameter.positive(60, { description: "the whole turn" }),
      travel: Parameter.positive(20),
    },
    checks: [
      { stiffening: "jacobian" },
      { stiffening: "distance" },
      { stiffening: "distance", elements: "quadrilaterals" },
    ].flatMap((parameters) =>
      Object.entries({ turning: 60, vertical: 20, diagonal: 20 }).map(([name, end]) =>
        Check.near(name, end, { ...valid, parameters }),
      ),
    ),
  },
  ({ elements, stiffening, exponent, degrees, travel }) => {
    const mesh = elements === "triangles" ? triangles() : quadrilaterals()
    const quadrilateralPoints = elements === "one-point" ? 1 : 4
    const motion = Motion.elastic({ stiffening, exponent, quadrilateralPoints, incremental: true })
    const limit = (moves: object, endTime: number) =>
      Output.validUntil(
        Pipeline.march(Motion.ofMesh(mesh, { moving: { inner: moves }, motion }), { timeStep: 5, endTime }),
      )
    return {
      turning: limit({ degrees: Pipeline.keyed([], (time: number) => time) }, degrees),
      vertical: limit({ translation: Pipeline.keyed([], (time: number) => [0, time]) }, travel),
      diagonal: limit({ translation: Pipeline.keyed([], (time: number) => [time, time]) }, travel),
    }
  },
)
