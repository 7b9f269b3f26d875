import type { Mesh } from "../../mesh/mesh.ts"
import { oneOf, options } from "../../pipeline/codecs.ts"
import { declare, type Stage } from "../../pipeline/stage.ts"
import type { StructureFields, StructureModel } from "../../ports/models.ts"
import type { VectorInput } from "../../ports/signal.ts"
import { cellCentred } from "../../structure/finite-volume/cell-centred/scheme.ts"
import { type FiniteVolumeOptions, finiteVolumeSolid } from "../../structure/finite-volume/model.ts"
import { vertexCentred } from "../../structure/finite-volume/vertex-centred/scheme.ts"
import { meshStage } from "../inputs.ts"
import {
  boundariesTaking,
  conditionKinds,
  type MaterialStages,
  materialStages,
  pointForces,
  startingValues,
} from "./codecs.ts"

const codec = options(
  { mesh: meshStage, material: materialStages, boundaries: boundariesTaking(...conditionKinds) },
  { plane: oneOf("strain", "stress"), loads: pointForces, accelerate: oneOf(true, false), ...startingValues },
)

interface Given extends Omit<FiniteVolumeOptions, "material" | "initialDisplacement"> {
  readonly material: MaterialStages
  /** `Output.structureFields` of a static run of a finite-volume solid on the same mesh is a preload. */
  readonly initialDisplacement?: VectorInput | Stage<StructureFields>
}

const solidBy = (method: string, scheme: typeof cellCentred, mesh: Stage<Mesh>, given: Given): Stage<StructureModel> =>
  declare({ name: "solid", method, gives: "structure", codec }, { ...given, mesh }, (inputs) =>
    finiteVolumeSolid(scheme, inputs.mesh, inputs as FiniteVolumeOptions),
  )

/** An elastic body with large displacements, by finite volumes that are the mesh's own polygons or polyhedra. */
export const cellCentredSolid = (mesh: Stage<Mesh>, given: Given): Stage<StructureModel> =>
  solidBy("Structure.cellCentredSolid", cellCentred, mesh, given)

/** The same by finite volumes around the nodes, with hybrid strain, solved in dual time with no matrix. */
export const vertexCentredSolid = (mesh: Stage<Mesh>, given: Given): Stage<StructureModel> =>
  solidBy("Structure.vertexCentredSolid", vertexCentred, mesh, given)
