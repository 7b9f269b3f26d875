/** Codecs that rigid bodies, membranes, beams and modal structures share. */
import type { Surface } from "../../mesh/surface.ts"
import { byKind, type Codec, chosen, finite, listOf, oneOf, options } from "../../pipeline/codecs.ts"
import { stageGiving } from "../../pipeline/stage.ts"
import { signal, vectorInput, vectorOf } from "../inputs.ts"

export const surfaceStage = stageGiving<Surface>("a line or a surface, such as Mesh.line(…)", "surface")

/** One value in 2D, and three in 3D. */
export const aboutAxes = <A>(item: Codec<A>): Codec<A | readonly A[]> =>
  chosen(item.name, (value) => (Array.isArray(value) ? listOf(item, "a list of 3 components", 3, 3) : item))

export const pointLoads = listOf(
  byKind("a load from Structure.pointForce or Structure.pointMoment", {
    pointForce: options({ kind: oneOf("pointForce"), place: vectorOf(finite), force: vectorInput }),
    pointMoment: options({ kind: oneOf("pointMoment"), place: vectorOf(finite), moment: aboutAxes(signal) }),
  }),
  "a list of loads",
  0,
)
