import { type ElasticMotionOptions, elasticMotion } from "../motion/elastic.ts"
import { nonNegative, options } from "../pipeline/codecs.ts"
import { declare, type Stage } from "../pipeline/stage.ts"
import type { MotionModel } from "../ports/models.ts"

/** Moves a flow's mesh as an elastic body that is stiffest at the interface. */
export const elastic = (given: ElasticMotionOptions = {}): Stage<MotionModel> =>
  declare(
    { name: "motion", method: "Motion.elastic", gives: "motion", codec: options({}, { stiffening: nonNegative }) },
    given,
    elasticMotion,
  )
