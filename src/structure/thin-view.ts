/** The fields of a structure that is drawn as a line or a sheet. */
import type { Snapshot } from "../formats/vtk/write.ts"
import { thinTopology } from "../mesh/thin.ts"
import type { StructureView, Surface } from "../ports/models.ts"

export type MoreFields = Partial<Pick<Snapshot, "cellFields" | "nodeFields">>

export const thinViewer = ({
  dimension,
  points,
  faces,
}: Surface): ((
  displacement: () => Float64Array,
  more?: () => MoreFields,
) => Pick<StructureView, "fields" | "snapshot">) => {
  const topology = thinTopology(dimension, faces)
  return (displacementOf, more) => ({
    fields: () => ({ points: points.slice(), displacement: displacementOf().slice() }),
    snapshot() {
      const [displacement, { cellFields = {}, nodeFields = {} }] = [displacementOf(), more?.() ?? {}]
      const mesh = { topology, points: points.map((x, i) => x + displacement[i]) }
      return { mesh, cellFields, nodeFields: { displacement, ...nodeFields } }
    },
  })
}
