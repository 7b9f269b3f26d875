import type { Geometry } from "./geometry.ts"
import type { Topology } from "./mesh.ts"

/** The worst of a valid mesh, in the measures of `Quality`. */
export type Distortion = {
  readonly maxNonOrthogonality: number
  readonly maxSkewness: number
  /** The least area or volume of a cell. */
  readonly smallestCell: number
}

/** One pass that allocates nothing, over a geometry that a solver already has, so that it can run at every step. */
export const distortionOf = (
  { dimension, owner, neighbour }: Pick<Topology, "dimension" | "owner" | "neighbour">,
  { area, faceCentre, cellCentre, weight, volume }: Geometry,
): Distortion => {
  let leastCosineSquared = 1
  let mostSkewnessSquared = 0
  for (let face = 0; face < neighbour.length; face++) {
    const behind = owner[face] * dimension
    const ahead = neighbour[face] * dimension
    let along = 0
    let areaSquared = 0
    let linkSquared = 0
    let missSquared = 0
    for (let k = 0; k < dimension; k++) {
      const normal = area[face * dimension + k]
      const link = cellCentre[ahead + k] - cellCentre[behind + k]
      const miss = faceCentre[face * dimension + k] - cellCentre[behind + k] - weight[face] * link
      along += normal * link
      areaSquared += normal * normal
      linkSquared += link * link
      missSquared += miss * miss
    }
    leastCosineSquared = Math.min(leastCosineSquared, (along * along) / (areaSquared * linkSquared))
    mostSkewnessSquared = Math.max(mostSkewnessSquared, missSquared / linkSquared)
  }
  let smallestCell = Infinity
  for (let cell = 0; cell < volume.length; cell++) smallestCell = Math.min(smallestCell, volume[cell])
  return {
    maxNonOrthogonality: (Math.acos(Math.sqrt(leastCosineSquared)) * 180) / Math.PI,
    maxSkewness: Math.sqrt(mostSkewnessSquared),
    smallestCell,
  }
}
