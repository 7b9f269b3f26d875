/** What outputs and couplings read from a solid. */
import { type ElementPlace, interpolate, requireInElements } from "../../discretisation/finite-element/space.ts"
import { type DerivedField, type StructureView, stressAxes, vonMises } from "../../ports/models.ts"
import { gathered } from "../../runtime/lists.ts"
import type { Body } from "./body.ts"
import type { SolidState } from "./solver.ts"
import { nodalStress, stressAt } from "./stress.ts"

const stressFields = (
  body: Body,
  displacement: Float64Array,
  extras: readonly DerivedField[],
): Record<string, Float64Array> => {
  if (!(extras.includes("stress") || extras.includes("vonMises"))) return {}
  const stress = nodalStress(body, displacement)
  const width = stressAxes.length
  const equivalent = new Float64Array(stress.length / width).map((_, node) => vonMises(stress, node * width))
  return { ...(extras.includes("stress") && { stress }), ...(extras.includes("vonMises") && { vonMises: equivalent }) }
}

export const viewer = (body: Body, surfaceNodes: Int32Array): ((state: SolidState) => StructureView) => {
  const { mesh } = body.space
  const { topology, points } = mesh
  const probes = new Map<string, ElementPlace>()
  const locate = (place: readonly number[]): ElementPlace => {
    const probe = probes.get(place.join()) ?? requireInElements(mesh, place, "The probe")
    probes.set(place.join(), probe)
    return probe
  }
  return ({ displacement, velocity }) => ({
    surfaceDisplacement: () => gathered(displacement, surfaceNodes, topology.dimension),
    displacementAt: (place) => interpolate(mesh, locate(place).cell, locate(place).weights, displacement),
    stressAt: (place) => stressAt(body, displacement, locate(place).cell, locate(place).at),
    fields: (extras = []) => ({
      points: points.slice(),
      displacement: displacement.slice(),
      ...stressFields(body, displacement, extras),
    }),
    snapshot: (extras = []) => ({
      mesh: { topology, points: points.map((x, i) => x + displacement[i]) },
      cellFields: {},
      nodeFields: { displacement, velocity, ...stressFields(body, displacement, extras) },
    }),
  })
}
