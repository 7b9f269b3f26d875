/** Pictures of a run's fields. */
import type { Parts } from "../../output/fields.ts"
import { animationSink, type PictureOptions, pngSink } from "../../output/picture/sinks.ts"
import {
  finite,
  listOf,
  nonNegative,
  numberWhere,
  oneOf,
  options,
  positive,
  satisfying,
  text,
} from "../../pipeline/codecs.ts"
import type { Stage } from "../../pipeline/stage.ts"
import type { Run } from "../run.ts"
import { attach, place } from "./attach.ts"

const isRange = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isFinite) && value[0] < value[1]

const pixels = (least: number) =>
  numberWhere(`a whole number from ${least} to 4000`, (size) => Number.isInteger(size) && size >= least && size <= 4000)

const pictureOptions = {
  field: text,
  range: satisfying("two numbers, the lower first", isRange),
  window: listOf(place, "two opposite corners", 2, 2),
  slice: options({ axis: oneOf("x", "y", "z") }, { at: finite }),
  every: positive,
  from: nonNegative,
  width: pixels(320),
  height: pixels(120),
  mesh: oneOf(true, false),
}

/** A picture of one field at the end of the run, with a colour bar; with `every`, a numbered series as well. */
export const png = (run: Run<Parts>, given: PictureOptions = {}): Stage<undefined> =>
  attach({ name: "png", run, given: { options: given }, codecs: { options: options({}, pictureOptions) } }, () =>
    pngSink(given),
  )

/** One field as an animated PNG that loops, at 25 frames a second by default. Without `every`, each step is a frame. */
export const animation = (
  run: Run<Parts>,
  given: PictureOptions & { readonly framesPerSecond?: number } = {},
): Stage<undefined> => {
  const framesPerSecond = numberWhere("from 0.1 to 50", (rate) => rate >= 0.1 && rate <= 50)
  const codecs = { options: options({}, { ...pictureOptions, framesPerSecond }) }
  return attach({ name: "animation", run, given: { options: given }, codecs }, () => animationSink(given))
}
