import type { Mesh } from "../mesh/mesh.ts"
import { byKind, byName, numberWhere, oneOf, options } from "../pipeline/codecs.ts"
import { declare, type Stage, stageGiving } from "../pipeline/stage.ts"
import type { StructureModel } from "../ports/models.ts"
import type { Material } from "../structure/materials/material.ts"
import * as model from "../structure/solid/model.ts"
import { meshStage } from "./inputs.ts"

/** Clamped. */
export const fixed = (): model.StructureCondition => ({ kind: "fixed" })

/** Neither held nor loaded. */
export const free = (): model.StructureCondition => ({ kind: "free" })

const condition = byKind("a structure condition, such as Structure.fixed()", {
  fixed: options({ kind: oneOf("fixed") }),
  free: options({ kind: oneOf("free") }),
})

const codec = options(
  {
    mesh: meshStage,
    material: stageGiving("a material, such as Material.stVenantKirchhoff(…)", "material"),
    plane: oneOf("strain", "stress"),
    boundaries: byName(condition, "a record of conditions by boundary name"),
  },
  { spectralRadius: numberWhere("from 0 to 1", (value) => value >= 0 && value <= 1) },
)

/** A 2D elastic body with large displacements, on quadratic triangles and quadrilaterals. */
export const solid = (
  mesh: Stage<Mesh>,
  given: Omit<model.SolidOptions, "material"> & { readonly material: Stage<Material> },
): Stage<StructureModel> =>
  declare({ name: "solid", gives: "structure", codec }, { ...given, mesh }, (inputs) =>
    model.solid(inputs.mesh, inputs),
  )
