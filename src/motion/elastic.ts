/**
 * The mesh as a linear elastic body, stiffened towards the moving boundary so that the cells there travel and turn with
 * it (Stein, Tezduyar and Benney 2003). It is solved from the reference mesh with one factor, so it never drifts.
 */
import { solve } from "../algebra/cholesky/cholesky.ts"
import { inner } from "../algebra/small.ts"
import { product } from "../algebra/sparse.ts"
import { sum } from "../algebra/vector.ts"
import { unknownsOf } from "../discretisation/assembly.ts"
import { dirichletProblem } from "../discretisation/dirichlet.ts"
import { basisGradients, cellSimplices } from "../discretisation/simplices.ts"
import { facesByCell } from "../mesh/connectivity.ts"
import { extentOf, type Mesh, meanOver, nodesOf, outerFaces } from "../mesh/mesh.ts"
import type { MotionModel } from "../ports/models.ts"
import { resident, scoped } from "../runtime/arena.ts"
import { gathered, listAt, listsOf, range } from "../runtime/lists.ts"
import { movingPoints } from "./moving-points.ts"

export interface ElasticMotionOptions {
  /** The power n in the stiffness 1 + (ℓ / distance)ⁿ, with ℓ a fifth of the moving boundary's size: 1.5 by default. */
  readonly stiffening?: number
}

/** λ / μ, for a Poisson's ratio of 0.25. */
const lameRatio = 1

/** ∫ λ ∂_i N_a ∂_k N_b + μ (∂_k N_a ∂_i N_b + δ_ik ∇N_a·∇N_b) */
const cellMatrix = (mesh: Mesh, faces: Int32Array, nodes: readonly number[], modulus: number): Float64Array => {
  const { dimension, faceNodes } = mesh.topology
  const size = nodes.length * dimension
  const matrix = new Float64Array(size ** 2)
  for (const simplex of cellSimplices(
    Array.from(faces, (face) => [...listAt(faceNodes, face)]),
    nodes,
  )) {
    const { measure, gradients } = basisGradients(simplex, nodes, mesh.points, dimension)
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const [i, k] = [row % dimension, column % dimension]
        const [a, b] = [gradients[(row - i) / dimension], gradients[(column - k) / dimension]]
        matrix[row * size + column] +=
          modulus * measure * (lameRatio * a[i] * b[k] + a[k] * b[i] + (i === k ? inner(a, b) : 0))
      }
    }
  }
  return matrix
}

const distanceToNearest = (place: readonly number[], points: Float64Array): number => {
  let least = Infinity
  for (let at = 0; at < points.length; at += place.length) {
    let squared = 0
    for (let axis = 0; axis < place.length; axis++) squared += (points[at + axis] - place[axis]) ** 2
    if (squared < least) least = squared
  }
  return Math.sqrt(least)
}

/** The other boundaries stay where they are. */
export const elasticMotion = ({ stiffening = 1.5 }: ElasticMotionOptions): MotionModel => ({
  coupled(mesh, driven) {
    const { topology } = mesh
    const { dimension, faceNodes } = topology
    const source = new Int32Array(mesh.points.length).fill(-1)
    for (const node of nodesOf(faceNodes, outerFaces(topology)))
      source.fill(-2, node * dimension, (node + 1) * dimension)
    driven.forEach((node, i) => {
      for (let axis = 0; axis < dimension; axis++) source[node * dimension + axis] = i * dimension + axis
    })

    const cellFaces = facesByCell(topology)
    const cellNodes = listsOf(
      Array.from(range(topology.cellCount), (cell) => nodesOf(faceNodes, listAt(cellFaces, cell))),
    )
    const drivenPoints = gathered(mesh.points, driven, dimension)
    const reach = Math.hypot(...extentOf(drivenPoints, dimension)) / 5
    const matrixOf = (cell: number): Float64Array => {
      const nodes = [...listAt(cellNodes, cell)]
      const distance = distanceToNearest(meanOver(mesh.points, nodes, dimension), drivenPoints)
      return cellMatrix(mesh, listAt(cellFaces, cell), nodes, 1 + (reach / distance) ** stiffening)
    }
    const { factor, lift } = dirichletProblem(unknownsOf(cellNodes, dimension), matrixOf, source, drivenPoints.length)
    const reference = resident(mesh.points)
    return movingPoints((displacement: Float64Array) =>
      scoped(() => sum(reference, solve(factor, product(lift, resident(displacement))))),
    )
  },
})
