import * as t from "io-ts"
import type { FlowCondition } from "../flow/conditions.ts"
import { tooLarge } from "../flow/incompressible/footprint.ts"
import type { IncompressibleOptions } from "../flow/incompressible/problem.ts"
import { incompressibleFlow } from "../flow/incompressible/solver.ts"
import type { Mesh } from "../mesh/mesh.ts"
import { blocksFor, cellsByBlock, partition } from "../partition/partition.ts"
import {
  byKind,
  byName,
  chosen,
  fraction,
  nonNegative,
  oneOf,
  options,
  positive,
  wholeFrom,
} from "../pipeline/codecs.ts"
import { declare, Stage } from "../pipeline/stage.ts"
import type { FlowModel } from "../ports/models.ts"
import type { ScalarInput, VectorInput } from "../ports/signal.ts"
import { invalidInputs } from "../runtime/errors.ts"
import { activeTeam } from "../runtime/team.ts"
import { declaredSizes, meshStage, scalarInput, vectorInput } from "./inputs.ts"

type Inflow =
  { readonly meanSpeed: ScalarInput; readonly shape?: "uniform" | "parabolic" } | { readonly velocity: VectorInput }

/**
 * A mean speed along the inward normal, uniform or with the profile of developed laminar flow; or any velocity.
 */
export const inflow = (given: Inflow): FlowCondition =>
  given && "velocity" in given ? { ...given, kind: "velocity" } : { ...given, kind: "inflow" }

/** An opening at a given static pressure, where the velocity has no normal gradient. */
export const pressure = (value: ScalarInput): FlowCondition => ({ kind: "pressure", pressure: value })

/** No slip. The wall moves with the mesh. */
export const wall = (): FlowCondition => ({ kind: "wall" })

/** No slip on a wall that slides in its own plane, such as a lid or a turning cylinder. */
export const movingWall = (velocity: VectorInput): FlowCondition => ({ kind: "wall", velocity })

/** A wall with no friction. */
export const slip = (): FlowCondition => ({ kind: "slip" })

/** A mirror plane. */
export const symmetry = (): FlowCondition => ({ kind: "symmetry" })

const condition = byKind("a flow condition, such as Flow.wall()", {
  inflow: options({ kind: oneOf("inflow"), meanSpeed: scalarInput }, { shape: oneOf("uniform", "parabolic") }),
  velocity: options({ kind: oneOf("velocity"), velocity: vectorInput }),
  pressure: options({ kind: oneOf("pressure"), pressure: scalarInput }),
  wall: options({ kind: oneOf("wall") }, { velocity: vectorInput }),
  slip: options({ kind: oneOf("slip") }),
  symmetry: options({ kind: oneOf("symmetry") }),
})

const codec = options(
  {
    density: positive,
    dynamicViscosity: nonNegative,
    boundaries: byName(condition, "a record of conditions by boundary name"),
  },
  {
    initialVelocity: chosen(`${vectorInput.name}, or a Float64Array`, (value) =>
      value instanceof Float64Array || value instanceof Stage ? t.unknown : vectorInput,
    ),
    algorithm: oneOf("simplec", "pimple", "piso"),
    correctors: wholeFrom(2),
    tolerance: fraction,
    pressureSolver: oneOf("cholesky", "multigrid"),
    momentumSolver: oneOf("bicgstab", "gmres"),
  },
)

interface FlowInputs extends Omit<IncompressibleOptions, "initialVelocity"> {
  /** Rest by default. A typed array, or a stage that gives one, has a vector for each cell. Its divergence is removed. */
  readonly initialVelocity?: VectorInput | Float64Array | Stage<Float64Array>
}

/** Laminar flow of constant density, by cell-centred finite volumes, in 2D or 3D. */
export const incompressible = (mesh: Stage<Mesh>, given: FlowInputs): Stage<FlowModel> => {
  const method = "Flow.incompressible"
  const cells = declare(
    { name: "partition", method: `${method} (partition)`, codec: options({ mesh: meshStage }) },
    { mesh },
    (inputs) => {
      const problems = tooLarge(inputs.mesh.topology.cellCount, inputs.mesh.topology.dimension)
      if (problems.length > 0) throw invalidInputs(problems)
      return cellsByBlock(inputs.mesh)
    },
  )
  const size = declaredSizes.get(mesh)
  const declaration = {
    name: "flow",
    method,
    gives: "flow",
    codec,
    checks: given,
    problems: size && tooLarge(size.cells, size.dimension),
  }
  return declare(declaration, { ...given, mesh, cells }, ({ mesh: whole, cells: order, ...settings }) => {
    if (blocksFor(order.length).length > 2) activeTeam()?.start()
    return incompressibleFlow(partition(whole, order), settings)
  })
}
