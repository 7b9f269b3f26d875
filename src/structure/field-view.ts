/** A structure's fields, for arrays, pictures and field files. Each is computed only when it is asked for. */
import type { Snapshot } from "../formats/vtk/write.ts"
import type { Mesh } from "../mesh/mesh.ts"
import { thinTopology } from "../mesh/thin.ts"
import type { StructureView, Surface } from "../ports/models.ts"

type FieldViewer = (
  displacement: () => Float64Array,
  more?: () => Partial<Pick<Snapshot, "cellFields" | "nodeFields">>,
) => Pick<StructureView, "fields" | "snapshot">

export const fieldViewer =
  ({ topology, points }: Mesh): FieldViewer =>
  (displacementOf, more) => ({
    fields: () => ({ points: points.slice(), displacement: displacementOf().slice() }),
    snapshot() {
      const [displacement, { cellFields = {}, nodeFields = {} }] = [displacementOf(), more?.() ?? {}]
      const mesh = { topology, points: points.map((x, i) => x + displacement[i]) }
      return { mesh, cellFields, nodeFields: { displacement, ...nodeFields } }
    },
  })

/** For a line or a sheet. */
export const thinViewer = ({ dimension, points, faces }: Surface): FieldViewer =>
  fieldViewer({ topology: thinTopology(dimension, faces), points })
