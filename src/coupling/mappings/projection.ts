/** Maps between a structure's surface and points on it, by the surface's own shape functions. */
import { fromRows, transpose } from "../../algebra/rectangular.ts"
import { inner, minus } from "../../algebra/small.ts"
import type { Rectangular } from "../../algebra/sparse.ts"
import { quadraticOnLine, quadraticSlopeOnLine } from "../../discretisation/finite-element/element.ts"
import { meanOver } from "../../mesh/mesh.ts"
import type { Surface } from "../../ports/models.ts"
import { resident } from "../../runtime/arena.ts"
import { formatNumber, formatPlace, invalidInput } from "../../runtime/errors.ts"
import { listAt, listCount, vectorAt } from "../../runtime/lists.ts"

/** Forces go back through the transpose, which conserves their sum, their moment and their work. */
export interface Mapping {
  readonly toPoints: Rectangular
  readonly toSurface: Rectangular
}

/** The nearest point of a quadratic edge, by Gauss-Newton on its parameter. */
const projectOnEdge = (nodes: readonly number[][], place: readonly number[]): { gap: number; weights: number[] } => {
  const blend = (weights: readonly number[]): number[] =>
    place.map((_, axis) => weights.reduce((sum, weight, a) => sum + weight * nodes[a][axis], 0))
  let parameter = 0
  for (let iteration = 0; iteration < 10; iteration++) {
    const tangent = blend(quadraticSlopeOnLine(parameter))
    const move = inner(minus(place, blend(quadraticOnLine(parameter))), tangent) / inner(tangent, tangent)
    parameter = Math.max(-1, Math.min(1, parameter + move))
  }
  const weights = quadraticOnLine(parameter)
  return { gap: Math.hypot(...minus(place, blend(weights))), weights }
}

export const projectionMapping = ({ dimension, points, faces }: Surface, targets: Float64Array): Mapping => {
  const edges = Array.from({ length: listCount(faces) }, (_, face) => {
    const nodes = listAt(faces, face)
    const places = Array.from(nodes, (node) => vectorAt(points, node, dimension))
    // A linear edge is the quadratic one whose middle is the mean of its ends.
    if (nodes.length === 2) places.push(meanOver(points, nodes, dimension))
    return { nodes, places, length: Math.hypot(...minus(places[0], places[1])) }
  })
  const toPoints = fromRows(targets.length / dimension, points.length / dimension, (target, add) => {
    const place = vectorAt(targets, target, dimension)
    let best = { edge: edges[0], ...projectOnEdge(edges[0].places, place) }
    for (const edge of edges) {
      if (Math.hypot(...minus(place, edge.places[2])) - edge.length > best.gap) continue
      const candidate = projectOnEdge(edge.places, place)
      if (candidate.gap < best.gap) best = { edge, ...candidate }
    }
    if (best.gap > best.edge.length / 2) {
      throw invalidInput(
        `The two sides of the interface do not meet: the flow's node at ${formatPlace(place)} is ${formatNumber(best.gap, 3)} from the structure.`,
        "check that the names are the right pair, and that both meshes are in the same units",
      )
    }
    const { edge, weights } = best
    for (const [a, node] of edge.nodes.entries()) add(node, weights[a] + (edge.nodes.length === 2 ? weights[2] / 2 : 0))
  })
  return resident({ toPoints, toSurface: transpose(toPoints, points.length / dimension) })
}
