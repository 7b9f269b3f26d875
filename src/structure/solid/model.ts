/** Joins the solid's solver to its boundaries, its loads and its outputs. */
import { quadraticSpace } from "../../discretisation/finite-element/space.ts"
import { assignConditions } from "../../mesh/conditions.ts"
import { facesOf, type Mesh, nodeCount, nodesOf } from "../../mesh/mesh.ts"
import { gravityIn, type NodalForces, type StructureModel, type StructureView, viewedAs } from "../../ports/models.ts"
import { zeros } from "../../runtime/arena.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { gathered, listAt, listsOf, positionsIn } from "../../runtime/lists.ts"
import type { Solver } from "../../solver/solver.ts"
import { withInput } from "../../solver/step.ts"
import { generalisedAlpha } from "../../time/generalised-alpha.ts"
import type { ConditionOf } from "../conditions.ts"
import type { Material, Plane } from "../materials/material.ts"
import { bodyOf } from "./body.ts"
import { type SolidState, solidSolver } from "./solver.ts"
import { viewer } from "./view.ts"

type StructureCondition = ConditionOf<"fixed" | "free">

export interface SolidOptions {
  readonly material: Material
  readonly plane: Plane
  readonly boundaries: Readonly<Record<string, StructureCondition>>
  /** What a time step leaves of a mode far too fast for it, from 0 to 1 (no damping): 0.8 by default. */
  readonly spectralRadius?: number
}

export const solid = (
  given: Mesh,
  { material, plane, boundaries, spectralRadius = 0.8 }: SolidOptions,
): StructureModel => {
  const space = quadraticSpace(given)
  const { mesh } = space
  const { points } = mesh
  const { dimension, cellCount } = mesh.topology

  const coupled: StructureModel["coupled"] = (setting, loaded) => {
    const wet = loaded.map((name) => [name, { kind: "free" }] as const)
    const patches = assignConditions<StructureCondition>(mesh, [...Object.entries(boundaries), ...wet])
    const held = patches.filter(({ condition }) => condition.kind === "fixed").flatMap(({ faces }) => [...faces])
    if (setting.steady && held.length === 0) {
      throw invalidInput("Nothing holds the solid, so it has no static solution.", "give a boundary Structure.fixed()")
    }
    const fixed = new Set(nodesOf(space.faceNodes, held))
    const body = bodyOf(space, material, { dimension, plane }, fixed, gravityIn(setting, dimension))
    const inner = solidSolver(body, generalisedAlpha(spectralRadius))

    const faces = facesOf(mesh.topology, loaded)
    const nodes = nodesOf(space.faceNodes, faces)
    const onUnknowns = ({ forces }: NodalForces): Float64Array => {
      const load = zeros(points.length)
      nodes.forEach((node, i) => {
        if (!fixed.has(node)) load.set(forces.subarray(i * dimension, (i + 1) * dimension), node * dimension)
      })
      return load
    }
    const solver: Solver<SolidState, NodalForces, StructureView> = {
      ...inner,
      initial: (load) => inner.initial(onUnknowns(load)),
      improve: (old, guess, load, clock, effort) => inner.improve(old, guess, onUnknowns(load), clock, effort),
      output: viewer(body, nodes),
    }
    const local = positionsIn(nodes, nodeCount(mesh))
    const surfaceFaces = listsOf(Array.from(faces, (face) => listAt(space.faceNodes, face).map((node) => local[node])))
    return { solver, surface: { dimension, points: gathered(points, nodes, dimension), faces: surfaceFaces } }
  }

  return {
    cells: cellCount,
    coupled,
    start: (setting) => viewedAs("structure", withInput(coupled(setting, []).solver, { forces: new Float64Array(0) })),
  }
}
