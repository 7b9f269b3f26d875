import type { History } from "../../output/history.ts"
import type { Stage } from "../../pipeline/stage.ts"
import type { Distortion } from "../../ports/models.ts"
import { type FlowRun, histories, partOf } from "./attach.ts"

const measures = ["maxNonOrthogonality", "maxSkewness", "smallestCell"] as const

/** The worst cells of the fluid's mesh at every step, in the measures of `Mesh.quality`. */
export const meshQuality = (run: FlowRun): Readonly<Record<keyof Distortion, Stage<History>>> =>
  histories({ name: "meshQuality", run }, measures, (view) => {
    const distortion = partOf(view, "flow").distortion()
    return measures.map((name) => distortion[name])
  })
