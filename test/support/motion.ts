// Mesh motions below the public API.
import { holedBlocks } from "../../fixtures/holed-blocks.ts"
import { blockMesh } from "../../src/mesh/blocks/blocks.ts"
import { facesOf, nodesOf } from "../../src/mesh/mesh.ts"
import { vectorAt } from "../../src/runtime/lists.ts"
import { step } from "../../src/solver/step.ts"
import { clockAt } from "./channel.ts"

export const nodesOn = (mesh, ...names) => nodesOf(mesh.topology.faceNodes, facesOf(mesh.topology, names))

export const placesOn = (mesh, points, ...names) =>
  Array.from(nodesOn(mesh, ...names), (node) => vectorAt(points, node, mesh.topology.dimension))

/** The points at the start and after each of `steps` steps, in which `displacement` gets a time from 0 to 1. */
export const moved = (model, task, displacement, steps = 1) => {
  const solver = model.coupled({ alone: true, ...task })
  const places = placesOn(task.mesh, task.mesh.points, ...task.driven)
  const inputAt = (time) => Float64Array.from(places.flatMap((place) => displacement(place, time)))
  const states = [solver.initial(inputAt(0))]
  for (let index = 1; index <= steps; index++)
    states.push(step(solver, states.at(-1), inputAt(index / steps), clockAt(index, 1 / steps)).state)
  return states.map(({ points }) => points)
}

/** A unit square `inner` at the origin in an `outer` one of side 3, as quadrilaterals. */
export const squaresMesh = (n) => {
  const axis = { at: [-1.5, -0.5, 0.5, 1.5], cells: [n, n, n] }
  return blockMesh(holedBlocks(axis, axis))
}

/** Quadrilaterals between the circles `inner` and `outer`, of radius 1 and 2, with `around` in each quarter. */
export const ringMesh = (around, across) => {
  const quarters = [0, 1, 2, 3]
  const points = [1, 2].flatMap((r) =>
    quarters.map((k) => [r * Math.cos((k * Math.PI) / 2), r * Math.sin((k * Math.PI) / 2)]),
  )
  const [inner, outer] = [0, 4].map((first) => quarters.map((k) => [first + k, first + ((k + 1) % 4)]))
  return blockMesh({
    points,
    blocks: quarters.map((k) => ({ corners: [k, ...outer[k], inner[k][1]], cells: [across, around] })),
    edges: [...inner, ...outer].map((between) => ({ between, centre: [0, 0] })),
    boundaries: { inner, outer },
  })
}
