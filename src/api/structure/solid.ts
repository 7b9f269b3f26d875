import type { Mesh } from "../../mesh/mesh.ts"
import { oneOf, options } from "../../pipeline/codecs.ts"
import { declare, type Stage, stageGiving } from "../../pipeline/stage.ts"
import type { StructureModel } from "../../ports/models.ts"
import * as model from "../../structure/solid/model.ts"
import { meshStage } from "../inputs.ts"
import { boundariesTaking, spectralRadius } from "./codecs.ts"

const codec = options(
  {
    mesh: meshStage,
    material: stageGiving("a material, such as Material.stVenantKirchhoff(…)", "material"),
    plane: oneOf("strain", "stress"),
    boundaries: boundariesTaking("fixed", "free"),
  },
  { spectralRadius },
)

/** A 2D elastic body with large displacements, on quadratic triangles and quadrilaterals. */
export const solid = (
  mesh: Stage<Mesh>,
  given: Omit<model.SolidOptions, "material"> & { readonly material: Stage<model.SolidOptions["material"]> },
): Stage<StructureModel> =>
  declare({ name: "solid", method: "Structure.solid", gives: "structure", codec }, { ...given, mesh }, (inputs) =>
    model.solid(inputs.mesh, inputs),
  )
