/** The mesh as a linear elastic body, stiffened where cells should travel and turn whole (Stein, Tezduyar and Benney 2003). */

import { inner, minus, plus } from "../../algebra/small.ts"
import { blockPattern } from "../../algebra/sparse.ts"
import { graphOf } from "../../discretisation/assembly.ts"
import { boxDiagonal, extentOf, meanOver, nodeCount, nodesOf } from "../../mesh/mesh.ts"
import { nearestOf } from "../../mesh/nearest-points.ts"
import type { MotionModel } from "../../ports/models.ts"
import { resident } from "../../runtime/arena.ts"
import { gathered, vectorAt } from "../../runtime/lists.ts"
import { connectedFaces, type MeasuredMesh } from "../boundary/pieces.ts"
import type { Supports } from "../boundary/supports.ts"
import { diffusivityOf } from "../linear/diffusivity.ts"
import { type Coefficient, elementsOf } from "../linear/elements.ts"
import { type EquationOptions, equationMover } from "../linear/equation.ts"
import { elasticBlocks, elasticMatrix, laplaceMatrix } from "../linear/matrices.ts"
import { directSystem, iterativeSystem } from "../linear/systems.ts"
import { type MotionOptions, sharedMotionModel } from "../model.ts"

export const stiffenings = ["bodies", "distance", "jacobian"] as const

export interface ElasticOptions extends MotionOptions, EquationOptions {
  /**
   * The modulus. `"bodies"`, the default, is 1 + (ℓ / distance)ⁿ, with ℓ a fifth of the nearest body's size.
   * `"distance"` is 1 / distanceⁿ from any driven boundary, and `"jacobian"` is 1 / volumeⁿ at each Gauss point.
   */
  readonly stiffening?: (typeof stiffenings)[number]
  /** n: 1.5 for `"bodies"` and otherwise 1, by default. With 0 the body is uniform. */
  readonly exponent?: number
  /** 0.25 by default. */
  readonly poisson?: number
  /** The Gauss points of a quadrilateral in 2D: 4 by default. With 1, nothing in a cell resists an hourglass mode. */
  readonly quadrilateralPoints?: 1 | 4
}

/**
 * The driven pieces that stand in the fluid. The others are flat, as a piston, or go round the fluid, as a tube, and
 * the mesh before them is best squeezed evenly.
 */
const bodiesOf = ({ mesh, drivenFaces }: Supports): number[][] =>
  connectedFaces(mesh, drivenFaces).filter((faces) => {
    const { dimension } = mesh.topology
    const middle = meanOver(mesh.faceCentre, faces, dimension)
    let [net, total, enclosed, most] = [new Array<number>(dimension).fill(0), 0, 0, 0]
    for (const face of faces) {
      const [area, arm] = [
        vectorAt(mesh.area, face, dimension),
        minus(vectorAt(mesh.faceCentre, face, dimension), middle),
      ]
      net = plus(net, area)
      total += Math.hypot(...area)
      enclosed += inner(arm, area)
      most += Math.hypot(...arm) * Math.hypot(...area)
    }
    return Math.hypot(...net) < 0.9 * total && enclosed < 0.01 * most
  })

const nearBodies = (
  supports: Supports,
  { topology, points, cellCentre }: MeasuredMesh,
  exponent: number,
): Coefficient => {
  const { dimension, faceNodes } = topology
  const bodies = bodiesOf(supports).map((faces) => nodesOf(faceNodes, faces))
  if (bodies.length === 0) return () => 1
  const reaches = bodies.flatMap((nodes) =>
    new Array<number>(nodes.length).fill(boxDiagonal(gathered(points, nodes, dimension), dimension) / 5),
  )
  const nodes = bodies.flatMap((own) => [...own])
  const { index, distance } = nearestOf(gathered(points, nodes, dimension), cellCentre, dimension)
  const stiffness = distance.map((gap, cell) => 1 + (reaches[index[cell]] / gap) ** exponent)
  return (cell) => stiffness[cell]
}

const modulusOf = (
  supports: Supports,
  mesh: MeasuredMesh,
  { stiffening = "bodies", exponent }: ElasticOptions,
): Coefficient => {
  if (stiffening === "bodies") return nearBodies(supports, mesh, exponent ?? 1.5)
  if (stiffening === "distance") {
    const stiffness = diffusivityOf(supports, { diffusivity: "distance", exponent: exponent ?? 1 }, mesh)
    return (cell) => stiffness[cell]
  }
  const typical =
    extentOf(mesh.points, supports.dimension).reduce((a, b) => a * b) / (supports.share ?? mesh.topology).cellCount
  // The bound keeps the matrix positive definite to round-off where a cell has been squeezed flat.
  return (_, size) => Math.min(1e12, (typical / size) ** (exponent ?? 1))
}

/** Above these many nodes, a factor in 3D costs more than the few solves that it serves. */
const mostNodesForFactor = 3000

export const elasticMotion = (options: ElasticOptions): MotionModel =>
  sharedMotionModel(options, (supports, task) => {
    const { dimension, mesh: rest } = supports
    const { poisson = 0.25 } = options
    const elements = elementsOf(rest.topology, options.quadrilateralPoints)
    const graph = resident(graphOf(elements.nodes, nodeCount(rest)))
    const pattern =
      (dimension === 2 || (!task.share && nodeCount(rest) <= mostNodesForFactor)) && blockPattern(graph, dimension)
    return equationMover(supports, task, options, {
      on(mesh) {
        const medium = { elements, points: mesh.points, graph, coefficient: modulusOf(supports, mesh, options) }
        const matrix = pattern && elasticMatrix(medium, poisson, pattern)
        if (matrix && task.share) return iterativeSystem(supports, laplaceMatrix(medium), { matrix })
        if (matrix) return directSystem(supports, graph, matrix)
        const { scalar, blocks } = elasticBlocks(medium, poisson)
        return iterativeSystem(supports, scalar, { blocks })
      },
    })
  })
