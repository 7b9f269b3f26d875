import type { Connectivity } from "../../mesh/connectivity.ts"
import type { Geometry } from "../../mesh/geometry.ts"
import { doubles, memo, resident, scoped } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import { type Lists, ListsBuilder, listAt, listCount } from "../../runtime/lists.ts"
import type { Ranks } from "../../runtime/ranks.ts"

/** What a boundary face tells a gradient. */
export const BoundaryRole = {
  /** Nothing: the face's value follows from the gradient. */
  extrapolated: 0,
  /** The value at the face's centre. */
  given: 1,
  /** The value at the foot of the normal through the cell's centre, as a mirror image of the cell sets it. */
  mirrored: 2,
} as const

export interface Stencil {
  readonly mesh: Connectivity
  readonly ranks: Ranks
  readonly cells: Lists
  readonly roles: Int32Array
}

/** A cell that extrapolates from so few neighbours that they barely fix a slope also takes their neighbours. */
export const stencilOf = (mesh: Connectivity, ranks: Ranks, roles: Int32Array): Stencil => {
  const neighbours = { start: mesh.innerFaces.start, items: mesh.adjacent }
  const isThin = (cell: number): boolean => {
    if (mesh.outerFaces.start[cell] === mesh.outerFaces.start[cell + 1]) return false
    const known = listAt(mesh.outerFaces, cell).filter((outer) => roles[outer] !== BoundaryRole.extrapolated)
    return listAt(neighbours, cell).length + known.length <= mesh.dimension
  }
  if (!roles.includes(BoundaryRole.extrapolated)) return { mesh, ranks, ...resident({ cells: neighbours, roles }) }
  const cells = new ListsBuilder()
  for (let cell = 0; cell < listCount(neighbours); cell++) {
    const near = listAt(neighbours, cell)
    const wide = isThin(cell) && new Set([...near].flatMap((other) => [other, ...listAt(neighbours, other)]))
    cells.add(wide ? [...wide].filter((other) => other !== cell) : near)
  }
  return { mesh, ranks, ...resident({ cells: cells.build(), roles }) }
}

const coefficientsOf = (stencil: Stencil, geometry: Geometry): Record<"ofCells" | "ofBoundary", Float64Array> =>
  memo(geometry.volume, stencil, () => {
    const { mesh, cells, roles } = stencil
    const coefficients = {
      ofCells: doubles(cells.items.length * mesh.dimension),
      ofBoundary: doubles(roles.length * mesh.dimension),
    }
    kernels.leastSquaresCoefficients[mesh.dimension](mesh.blocks.cells, coefficients, mesh, geometry, stencil)
    return coefficients
  })

/** The least-squares gradient of a scalar or vector field. */
export const gradientOf = (
  stencil: Stencil,
  geometry: Geometry,
  values: Float64Array,
  boundary: Float64Array,
): Float64Array => {
  const { mesh, ranks } = stencil
  const width = values.length / geometry.volume.length
  const gradient = doubles(values.length * mesh.dimension)
  const kernel = width === 1 ? kernels.scalarGradient : kernels.vectorGradient
  ranks.exchange(values, width)
  kernel[mesh.dimension](
    mesh.blocks.cells,
    gradient,
    mesh.outerFaces,
    stencil,
    coefficientsOf(stencil, geometry),
    values,
    boundary,
  )
  ranks.exchange(gradient, width * mesh.dimension)
  return gradient
}

/**
 * A scalar on all faces, and the gradient that Gauss's theorem makes of that. It is exact for a linear field too, and
 * as a force it conserves momentum.
 */
export const conservativeGradient = (
  stencil: Stencil,
  geometry: Geometry,
  values: Float64Array,
  boundary: Float64Array,
): { onFaces: Float64Array; gradient: Float64Array } =>
  scoped(() => {
    const { mesh, ranks, roles } = stencil
    const { dimension, blocks } = mesh
    const estimate = gradientOf(stencil, geometry, values, boundary)
    const [onFaces, gradient] = [doubles(mesh.owner.length), doubles(estimate.length)]
    kernels.scalarOnFaces[dimension](blocks.faces, onFaces, mesh, geometry, roles, values, boundary, estimate)
    kernels.gaussGradient[dimension](blocks.cells, gradient, mesh, geometry, onFaces)
    ranks.exchange(gradient, dimension)
    return { onFaces, gradient }
  })
