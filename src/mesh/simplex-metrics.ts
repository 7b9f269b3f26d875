/**
 * The usual measures of a triangle's or a tetrahedron's shape (Moyle and Ventikos 2008). Each is 0 if it is flat and negative if it is
 * inverted, and all but the last are 1 if it is regular.
 */
import { distanceBetween, edgesOf, simplexMeasure, simplexQuality } from "./simplices.ts"

type Metric = (points: ArrayLike<number>, nodes: readonly number[]) => number

const lengthsOf = (points: ArrayLike<number>, nodes: readonly number[]): number[] =>
  edgesOf(nodes).map(([a, b]) => distanceBetween(points, nodes.length - 1, a, b))

const squaredLengths: Metric = (points, nodes) => lengthsOf(points, nodes).reduce((sum, length) => sum + length ** 2, 0)

/** Heron's area of a triangle with these sides. */
const areaFrom = (a: number, b: number, c: number): number =>
  Math.sqrt(Math.max(0, (a + b + c) * (b + c - a) * (c + a - b) * (a + b - c))) / 4

/** 1 − the equiangle skew. In a triangle the smallest angle decides it. */
const angles: Metric = (points, nodes) => {
  if (nodes.length === 4) return simplexQuality(points, nodes)
  const [, b, c] = lengthsOf(points, nodes).sort((x, y) => x - y)
  return Math.asin((2 * simplexMeasure(points, nodes)) / (b * c)) / (Math.PI / 3) || 0
}

/** 4√3 A / Σ l², or 12 (3 V)^⅔ / Σ l² */
const meanRatio: Metric = (points, nodes) => {
  if (nodes.length === 3) return simplexQuality(points, nodes)
  const volume = simplexMeasure(points, nodes)
  return (Math.sign(volume) * 12 * Math.cbrt(9 * volume ** 2)) / squaredLengths(points, nodes) || 0
}

/** d r / R. In a tetrahedron 6 V R is the area of the triangle whose sides are the products of opposite edges. */
const radiusRatio: Metric = (points, nodes) => {
  const [size, [a, b, c, d, e, f]] = [simplexMeasure(points, nodes), lengthsOf(points, nodes)]
  if (nodes.length === 3) return (16 * size * Math.abs(size)) / ((a + b + c) * a * b * c) || 0
  const surface = areaFrom(a, b, c) + areaFrom(a, d, e) + areaFrom(b, d, f) + areaFrom(c, e, f)
  const below = surface * areaFrom(a * f, b * e, c * d)
  return below > 0 ? (54 * size * Math.abs(size)) / below : 0
}

/** V / Σ l², which in 3D is a length. */
const volumeOverEdges: Metric = (points, nodes) => simplexMeasure(points, nodes) / squaredLengths(points, nodes) || 0

export const simplexMetrics = { angles, meanRatio, radiusRatio, volumeOverEdges }

export type SimplexMetric = keyof typeof simplexMetrics
