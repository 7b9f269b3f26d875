import { finite, listOf, options, wholeFrom } from "../../pipeline/codecs.ts"
import { declare, type Stage } from "../../pipeline/stage.ts"
import type { StructureModel } from "../../ports/models.ts"
import type { UserSolver } from "../../ports/user-solver.ts"
import type { Data } from "../../solver/solver.ts"
import { type CustomSurface, customStructure } from "../../structure/custom.ts"
import { userSolver } from "../inputs.ts"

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
