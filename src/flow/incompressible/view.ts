/** What outputs and couplings read from a flow. */
import { cross, inner, minus } from "../../algebra/small.ts"
import { dot } from "../../algebra/vector.ts"
import { meanSquare, sumOver } from "../../discretisation/finite-volume/cell-fields.ts"
import { locateCell } from "../../mesh/locate.ts"
import { facesOf, nodeCount, nodesOf } from "../../mesh/mesh.ts"
import { mapValues } from "../../pipeline/data.ts"
import type { FlowView } from "../../ports/models.ts"
import { vectorInputAt } from "../../ports/signal.ts"
import { memo } from "../../runtime/arena.ts"
import { formatPlace, invalidInput } from "../../runtime/errors.ts"
import { gathered, listAt, positionsIn, vectorAt } from "../../runtime/lists.ts"
import type { FlowPatch, Problem } from "./problem.ts"
import { type FlowState, frameOf, pressureGradient, velocityGradient, viscousForces } from "./state.ts"

const derivedFields = (problem: Problem, state: FlowState) =>
  memo(
    state.pressure,
    derivedFields,
    (): Record<"ofVelocity" | "gradient" | "onFaces" | "viscous", Float64Array> & { level: number } => {
      const frame = frameOf(problem, state)
      const { volume } = frame.geometry
      const ofVelocity = velocityGradient(frame, state.velocity)
      return {
        ofVelocity,
        ...pressureGradient(frame, state.pressure, state.boundary.pressure),
        viscous: viscousForces(frame, state.velocity, ofVelocity),
        level: problem.enclosed
          ? dot(volume, state.pressure, problem.layout.ranks) / sumOver(problem.layout, volume)
          : 0,
      }
    },
  )

/** dS/dt of a face whose corners move with a wall. For a divergence-free flow that sticks to it, ∇u·S = −dS/dt. */
const areaRate = (corners: readonly number[][], velocities: readonly number[][]): number[] => {
  if (corners.length === 2) return [velocities[1][1] - velocities[0][1], velocities[0][0] - velocities[1][0]]
  const chord = (i: number): number[] => minus(corners[(i + 1) % corners.length], corners.at(i - 1) as number[])
  const terms = velocities.map((velocity, i) => cross(velocity, chord(i)))
  return [0, 1, 2].map((axis) => terms.reduce((sum, term) => sum + term[axis] / 2, 0))
}

export const viewer = (problem: Problem, wetted: readonly string[]): ((state: FlowState) => FlowView) => {
  const { mesh, reference, options, gravity, layout, setting } = problem
  const { dimension, faceNodes } = mesh
  const interior = mesh.neighbour.length
  const wettedFaces = facesOf(reference.topology, wetted)
  const wettedNodes = nodesOf(faceNodes, wettedFaces)
  const wettedIndex = positionsIn(wettedNodes, nodeCount(reference))
  const patchOf: FlowPatch[] = new Array(problem.faceKinds.length)
  for (const patch of problem.patches) for (const face of patch.faces) patchOf[face - interior] = patch

  return (state) => {
    const { geometry } = frameOf(problem, state)
    const physical = (pressure: number, place: ArrayLike<number>): number =>
      pressure - derivedFields(problem, state).level + options.density * inner(gravity, place)

    const wallAreaRate = (face: number): number[] | undefined => {
      const { condition, name } = patchOf[face - interior]
      if (condition.kind !== "wall") return undefined
      const nodes = Array.from(listAt(faceNodes, face))
      const corners = nodes.map((node) => vectorAt(state.points, node, dimension))
      const velocities = nodes.map((node, i) => {
        const sliding =
          condition.velocity &&
          vectorInputAt(condition.velocity, corners[i], state.instant, `The velocity on "${name}"`)
        return vectorAt(state.nodeVelocity, node, dimension).map((value, axis) => value + (sliding?.[axis] ?? 0))
      })
      return areaRate(corners, velocities)
    }

    /** p S − μ (∇u + ∇uᵀ)·S */
    const forceOn = (face: number): number[] => {
      const { onFaces, viscous } = derivedFields(problem, state)
      const pressure = physical(onFaces[face], vectorAt(geometry.faceCentre, face, dimension)) - setting.ambientPressure
      const rate = wallAreaRate(face)
      return vectorAt(geometry.area, face, dimension).map(
        (area, axis) =>
          pressure * area -
          viscous[(face - interior) * dimension + axis] +
          options.dynamicViscosity * (rate?.[axis] ?? 0),
      )
    }

    const locate = (place: readonly number[]): { cell: number; offset: number[] } => {
      const find = (): number => locateCell(mesh, geometry, place)
      const cell = place.length === dimension ? memo(state.points, `cell at ${place}`, find) : -1
      if (cell < 0) throw invalidInput(`The probe at ${formatPlace(place)} is not in the ${dimension}D fluid mesh.`)
      return { cell, offset: minus(place, vectorAt(geometry.cellCentre, cell, dimension)) }
    }

    return {
      load() {
        const forces = new Float64Array(wettedNodes.length * dimension)
        for (const face of wettedFaces) {
          const [force, nodes] = [forceOn(face), listAt(faceNodes, face)]
          for (const node of nodes) {
            for (let k = 0; k < dimension; k++) forces[wettedIndex[node] * dimension + k] += force[k] / nodes.length
          }
        }
        return { forces }
      },
      force(boundaries) {
        const forces = Array.from(facesOf(reference.topology, boundaries), forceOn)
        return gravity.map((_, axis) => layout.ranks.sum(forces.reduce((sum, force) => sum + force[axis], 0)))
      },
      velocityAt(place) {
        const { cell, offset } = locate(place)
        const { ofVelocity } = derivedFields(problem, state)
        return vectorAt(state.velocity, cell, dimension).map((value, component) =>
          offset.reduce(
            (sum, step, axis) => sum + step * ofVelocity[(cell * dimension + axis) * dimension + component],
            value,
          ),
        )
      },
      pressureAt(place) {
        const { cell, offset } = locate(place)
        const slope = vectorAt(derivedFields(problem, state).gradient, cell, dimension)
        return physical(state.pressure[cell] + inner(slope, offset), place)
      },
      kineticEnergy: () => meanSquare(layout, geometry.volume, state.velocity) / 2,
      fields() {
        const { velocity, pressure } = this.snapshot().cellFields
        const order = positionsIn(problem.originalCell, layout.size)
        const fields = { cellCentres: geometry.cellCentre, volumes: geometry.volume, velocity, pressure }
        return mapValues(fields, (field) => gathered(field, order, field.length / layout.size)) as typeof fields
      },
      snapshot: () => ({
        mesh: { topology: reference.topology, points: state.points },
        cellFields: {
          velocity: state.velocity,
          pressure: state.pressure.map((value, cell) =>
            physical(value, vectorAt(geometry.cellCentre, cell, dimension)),
          ),
        },
        nodeFields: {},
      }),
    }
  }
}
