import type { Mesh } from "../mesh/mesh.ts"
import { byKind, byName, finite, listOf, numberWhere, oneOf, options, wholeFrom } from "../pipeline/codecs.ts"
import { declare, type Stage, stageGiving } from "../pipeline/stage.ts"
import type { StructureModel } from "../ports/models.ts"
import type { UserSolver } from "../ports/user-solver.ts"
import type { Data } from "../solver/solver.ts"
import { type CustomSurface, customStructure } from "../structure/custom.ts"
import type { Material } from "../structure/materials/material.ts"
import * as model from "../structure/solid/model.ts"
import { meshStage, userSolver } from "./inputs.ts"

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
  declare({ name: "solid", method: "Structure.solid", gives: "structure", codec }, { ...given, mesh }, (inputs) =>
    model.solid(inputs.mesh, inputs),
  )

const surfaceCodec = options({
  points: listOf(listOf(finite, "x and y", 2, 2), "a list of at least 2 points", 2),
  edges: listOf(listOf(wholeFrom(0), "two indices of points", 2, 2), "a list of edges"),
})

/**
 * A 2D structure that your own solver moves, for `Coupling.partitioned`. The solver takes the force on each point of
 * the surface and gives each point's displacement, both as x and y in turn.
 */
export const custom = <State>(
  surface: CustomSurface,
  solver: UserSolver<State, Float64Array, ArrayLike<number>>,
): Stage<StructureModel> =>
  declare(
    {
      name: "structure",
      method: "Structure.custom",
      gives: "structure",
      codec: options({ surface: surfaceCodec, solver: userSolver }),
    },
    { surface, solver },
    () => customStructure(surface, solver as unknown as UserSolver<Data, Float64Array, ArrayLike<number>>),
  )
