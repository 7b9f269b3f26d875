import { quadraticOnLine, quadraticSlopeOnLine, type ReferenceElement } from "./element.ts"

/** Each node's index among the line's nodes, along each axis. */
const alongFirst = [0, 1, 1, 0, 2, 1, 2, 0, 2]
const alongSecond = [0, 0, 1, 1, 0, 2, 1, 2, 2]

const gauss = [-1, 0, 1].map((side) => ({ at: side * Math.sqrt(0.6), weight: side === 0 ? 8 / 9 : 5 / 9 }))

const products = (first: readonly number[], second: readonly number[]): number[] =>
  alongFirst.map((i, node) => first[i] * second[alongSecond[node]])

/** The biquadratic Lagrange element on [−1, 1]². */
export const quadrilateral9: ReferenceElement = {
  centre: [0, 0],
  nodes: alongFirst.map((i, node) => [i, alongSecond[node]].map((index) => [-1, 1, 0][index])),
  quadrature: gauss.flatMap((a) => gauss.map((b) => ({ at: [a.at, b.at], weight: a.weight * b.weight }))),
  values: ([s, t]) => products(quadraticOnLine(s), quadraticOnLine(t)),
  gradients([s, t]) {
    const second = products(quadraticOnLine(s), quadraticSlopeOnLine(t))
    return products(quadraticSlopeOnLine(s), quadraticOnLine(t)).map((first, node) => [first, second[node]])
  },
  excess: ([s, t]) => (Math.max(Math.abs(s), Math.abs(t)) - 1) / 2,
}
