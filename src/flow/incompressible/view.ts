/** What outputs and couplings read from a flow. */
import { inner, minus } from "../../algebra/small.ts"
import { meanSquare } from "../../discretisation/finite-volume/cell-fields.ts"
import { distortionOf } from "../../mesh/distortion.ts"
import { locateCell } from "../../mesh/locate.ts"
import { facesOf, nodesOf } from "../../mesh/mesh.ts"
import { mapValues } from "../../pipeline/data.ts"
import { type DerivedField, type FlowView, forceOnFace } from "../../ports/models.ts"
import { memo } from "../../runtime/arena.ts"
import { formatPlace, invalidInput } from "../../runtime/errors.ts"
import { gathered, positionsIn, vectorAt } from "../../runtime/lists.ts"
import { lambda2, vorticity } from "../vortices.ts"
import { boundaryFaces } from "./boundary-faces.ts"
import { derivedFrom } from "./derived.ts"
import type { FlowPatch, Problem } from "./problem.ts"
import { type FlowState, frameOf } from "./state.ts"

export const viewer = (problem: Problem, wetted: readonly string[]): ((state: FlowState) => FlowView) => {
  const { mesh, reference, layout } = problem
  const { dimension, faceNodes } = reference.topology
  const wettedFaces = facesOf(reference.topology, wetted)
  const wettedIndex = new Map(Array.from(nodesOf(faceNodes, wettedFaces), (node, i) => [node, i]))
  const patchOf: FlowPatch[] = new Array(problem.faceKinds.length)
  for (const patch of problem.patches) for (const face of patch.faces) patchOf[face - mesh.neighbour.length] = patch
  const namedFaces = new Map<string, Int32Array>()

  return (state) => {
    const { geometry } = frameOf(problem, state)
    const derived = derivedFrom(problem, state)

    const cellAt = (place: readonly number[]): number =>
      place.length === dimension ? memo(state.points, `cell at ${place}`, () => locateCell(mesh, geometry, place)) : -1
    const locate = (place: readonly number[]): { cell: number; offset: number[] } => {
      const cell = cellAt(place)
      if (cell < 0) throw invalidInput(`The probe at ${formatPlace(place)} is not in the ${dimension}D fluid mesh.`)
      return { cell, offset: minus(place, vectorAt(geometry.cellCentre, cell, dimension)) }
    }

    const cellFields = (extras: readonly DerivedField[]): Record<string, Float64Array> => {
      const pressure = new Float64Array(layout.size)
      for (let cell = 0; cell < layout.size; cell++)
        pressure[cell] = derived.physical(state.pressure[cell], geometry.cellCentre, cell)
      const fields: Record<string, Float64Array> = { velocity: state.velocity, pressure }
      const add = (name: DerivedField, width: number, of: (gradient: Float64Array, at: number) => number[]): void => {
        if (!extras.includes(name)) return
        const gradient = derived.velocityGradient()
        fields[name] = new Float64Array(layout.size * width)
        for (let cell = 0; cell < layout.size; cell++)
          fields[name].set(of(gradient, cell * dimension ** 2), cell * width)
      }
      add("vorticity", dimension === 2 ? 1 : 3, (gradient, at) =>
        vorticity(gradient, at, dimension).slice(dimension === 2 ? 2 : 0),
      )
      add("lambda2", 1, (gradient, at) => [lambda2(gradient, at, dimension)])
      return fields
    }
    const inGivenOrder = (field: Float64Array): Float64Array =>
      gathered(field, positionsIn(problem.originalCell, layout.size), field.length / layout.size)

    return {
      density: problem.options.density,
      load() {
        const faces = boundaryFaces(problem, state, derived, patchOf, wettedFaces)
        const forces = new Float64Array(wettedIndex.size * dimension)
        wettedFaces.forEach((face, i) => {
          const [first, end] = [faceNodes.start[face], faceNodes.start[face + 1]]
          for (let at = first; at < end; at++) {
            const node = wettedIndex.get(faceNodes.items[at]) as number
            for (let k = 0; k < dimension; k++) forces[node * dimension + k] += forceOnFace(faces, i, k) / (end - first)
          }
        })
        return { forces }
      },
      boundary(names) {
        const key = JSON.stringify(names)
        const faces = namedFaces.get(key) ?? facesOf(reference.topology, names)
        namedFaces.set(key, faces)
        return memo(state.pressure, key, () => boundaryFaces(problem, state, derived, patchOf, faces))
      },
      contains: (place) => cellAt(place) >= 0,
      velocityAt(place) {
        const { cell, offset } = locate(place)
        const gradient = derived.velocityGradient()
        return vectorAt(state.velocity, cell, dimension).map((value, component) =>
          offset.reduce(
            (sum, step, axis) => sum + step * gradient[(cell * dimension + axis) * dimension + component],
            value,
          ),
        )
      },
      pressureAt(place) {
        const { cell, offset } = locate(place)
        const slope = vectorAt(derived.pressure().gradient, cell, dimension)
        return derived.physical(state.pressure[cell] + inner(slope, offset), place, 0)
      },
      vorticityAt: (place) => vorticity(derived.velocityGradient(), locate(place).cell * dimension ** 2, dimension),
      lambda2At: (place) => lambda2(derived.velocityGradient(), locate(place).cell * dimension ** 2, dimension),
      kineticEnergy: () => meanSquare(layout, geometry.volume, state.velocity) / 2,
      distortion: () => memo(state.points, distortionOf, () => distortionOf(mesh, geometry)),
      fields: (extras = []) =>
        mapValues(
          { cellCentres: geometry.cellCentre, volumes: geometry.volume, ...cellFields(extras) },
          inGivenOrder,
        ) as never,
      inGivenOrder,
      snapshot: (extras = []) => ({
        mesh: { topology: reference.topology, points: state.points },
        cellFields: cellFields(extras),
        nodeFields: {},
      }),
    }
  }
}
