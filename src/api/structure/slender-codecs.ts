/** Codecs that rigid bodies, membranes, beams and modal structures share. */
import type { Surface } from "../../mesh/surface.ts"
import { byKind, byName, type Codec, callable, chosen, finite, listOf, oneOf, options } from "../../pipeline/codecs.ts"
import { stageGiving } from "../../pipeline/stage.ts"
import { axisNames } from "../../structure/spatial.ts"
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

const bare = (kind: string) => options({ kind: oneOf(kind) })

const hold = byKind("one of Structure.fixed, pinned, held, prescribed and free", {
  fixed: bare("fixed"),
  free: bare("free"),
  pinned: bare("pinned"),
  held: options({ kind: oneOf("held"), axes: listOf(oneOf(...axisNames), "a list of axes") }),
  prescribed: options({ kind: oneOf("prescribed"), displacement: vectorInput }),
})

const where = chosen("a place or a function of place", (value) =>
  typeof value === "function" ? callable() : vectorOf(finite),
)

export const supportCodecs = {
  boundaries: byName(hold, "a record of conditions by boundary name"),
  supports: listOf(options({ at: where, condition: hold }), "a list of { at, condition }", 0),
}
