import type { ReferenceElement } from "./element.ts"

const orbit = (a: number, weight: number): ReferenceElement["quadrature"] =>
  [
    [a, a],
    [1 - 2 * a, a],
    [a, 1 - 2 * a],
  ].map((at) => ({ at, weight: weight / 2 }))

/** The quadratic Lagrange triangle, with the six-point rule of degree 4 (Dunavant 1985). */
export const triangle6: ReferenceElement = {
  centre: [1 / 3, 1 / 3],
  nodes: [0, 1, 0, 0.5, 0.5, 0].map((s, node) => [s, [0, 0, 1, 0, 0.5, 0.5][node]]),
  quadrature: [...orbit(0.445948490915965, 0.223381589678011), ...orbit(0.091576213509771, 0.109951743655322)],
  values([s, t]) {
    const r = 1 - s - t
    return [r * (2 * r - 1), s * (2 * s - 1), t * (2 * t - 1), 4 * r * s, 4 * s * t, 4 * t * r]
  },
  gradients([s, t]) {
    const r = 1 - s - t
    return [
      [1 - 4 * r, 1 - 4 * r],
      [4 * s - 1, 0],
      [0, 4 * t - 1],
      [4 * (r - s), -4 * s],
      [4 * t, 4 * s],
      [-4 * t, 4 * (r - t)],
    ]
  },
  excess: ([s, t]) => Math.max(-s, -t, s + t - 1),
}
