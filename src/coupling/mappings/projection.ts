/** Maps between a structure's surface and points on it, by the surface's own shape functions. */
import { fromRows, transpose } from "../../algebra/rectangular.ts"
import type { Rectangular } from "../../algebra/sparse.ts"
import { nearestOnSurface } from "../../discretisation/nearest-on-surface.ts"
import type { Surface } from "../../ports/models.ts"
import { resident } from "../../runtime/arena.ts"
import { formatNumber, formatPlace, invalidInput } from "../../runtime/errors.ts"
import { vectorAt } from "../../runtime/lists.ts"

/** Forces go back through the transpose, which conserves their sum, their moment and their work. */
export interface Mapping {
  readonly toPoints: Rectangular
  readonly toSurface: Rectangular
}

const projection = (surface: Surface, targets: Float64Array): Rectangular => {
  const { dimension, points, thickness = 0 } = surface
  const nearest = nearestOnSurface(surface)
  return fromRows(targets.length / dimension, points.length / dimension, (target, add) => {
    const place = vectorAt(targets, target, dimension)
    const { gap, size, nodes, weights } = nearest(place)
    if (gap > size / 2 + thickness) {
      throw invalidInput(
        `The two sides of the interface do not meet: the flow's node at ${formatPlace(place)} is ${formatNumber(gap, 3)} from the structure.`,
        "check that the names are the right pair, and that both meshes are in the same units",
      )
    }
    for (const [a, node] of nodes.entries()) add(node, weights[a])
  })
}

/** A surface over the targets themselves keeps each one apart, even where two lie at one place. */
export const projectionMapping = (surface: Surface, targets: Float64Array): Mapping => {
  const count = surface.points.length / surface.dimension
  const toPoints =
    surface.points === targets ? fromRows(count, count, (node, add) => add(node, 1)) : projection(surface, targets)
  return resident({ toPoints, toSurface: transpose(toPoints, count) })
}
