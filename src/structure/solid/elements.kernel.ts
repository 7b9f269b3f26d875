/** Total Lagrangian element integrals, for any element and any material. Each element writes only its own slots. */
import { Doubles, Ints, Lists } from "../../runtime/arrays.kernel"
import { addScaled, both, put, size, xy, z } from "../../runtime/lanes.kernel"

@unmanaged
export class Quadrature {
  nodes: Lists
  pointStart: Ints
  gradientStart: Ints
  gradients: Doubles
  weights: Doubles
}

/** H = Σ u_a ⊗ ∇N_a at each point. */
export function displacementGradients<D>(
  from: i32,
  to: i32,
  out: Doubles,
  rule: Quadrature,
  displacement: Doubles,
): void {
  const d = size<D>()
  const nodes = rule.nodes.items
  const gradients = rule.gradients
  for (let element = from; element < to; element++) {
    const first = rule.nodes.start[element]
    const count = rule.nodes.start[element + 1] - first
    let slope = rule.gradientStart[element]
    for (
      let point = rule.pointStart[element], end = rule.pointStart[element + 1];
      point < end;
      point++, slope += count
    ) {
      for (let axis = 0; axis < d; axis++) {
        let column = both(0.0)
        let columnZ = 0.0
        for (let a = 0; a < count; a++) {
          const factor = gradients[(slope + a) * d + axis]
          column = addScaled(column, factor, xy<D>(displacement, nodes[first + a]))
          columnZ += factor * z<D>(displacement, nodes[first + a])
        }
        put<D>(out, point * d + axis, column, columnZ)
      }
    }
  }
}

/** f_a = ∫ P ∇N_a */
export function elementForces<D>(from: i32, to: i32, out: Doubles, rule: Quadrature, stress: Doubles): void {
  const d = size<D>()
  const gradients = rule.gradients
  const weights = rule.weights
  for (let element = from; element < to; element++) {
    const first = rule.nodes.start[element]
    const count = rule.nodes.start[element + 1] - first
    for (let a = 0; a < count; a++) {
      let force = both(0.0)
      let forceZ = 0.0
      let slope = rule.gradientStart[element] + a
      for (
        let point = rule.pointStart[element], end = rule.pointStart[element + 1];
        point < end;
        point++, slope += count
      ) {
        for (let axis = 0; axis < d; axis++) {
          const factor = weights[point] * gradients[slope * d + axis]
          force = addScaled(force, factor, xy<D>(stress, point * d + axis))
          forceZ += factor * z<D>(stress, point * d + axis)
        }
      }
      put<D>(out, first + a, force, forceZ)
    }
  }
}

/** K_(bk)(ai) = ∫ ∂_J N_a (∂P_iJ/∂H_kL) ∂_L N_b, added to `out`. */
export function addElementStiffness<D>(
  from: i32,
  to: i32,
  out: Doubles,
  matrixStart: Ints,
  rule: Quadrature,
  tangent: Doubles,
): void {
  const d = size<D>()
  const gradients = rule.gradients
  for (let element = from; element < to; element++) {
    const count = rule.nodes.start[element + 1] - rule.nodes.start[element]
    let slope = rule.gradientStart[element]
    for (
      let point = rule.pointStart[element], end = rule.pointStart[element + 1];
      point < end;
      point++, slope += count
    ) {
      for (let row = 0; row < count * d; row++) {
        // The columns of the stress that this unknown causes.
        let first = both(0.0)
        let second = first
        let third = first
        let firstZ = 0.0
        let secondZ = 0.0
        let thirdZ = 0.0
        for (let l = 0; l < d; l++) {
          const factor = rule.weights[point] * gradients[(slope + row / d) * d + l]
          const column = ((point * d + l) * d + (row % d)) * d
          first = addScaled(first, factor, xy<D>(tangent, column))
          second = addScaled(second, factor, xy<D>(tangent, column + 1))
          if (d === 2) continue
          third = addScaled(third, factor, xy<D>(tangent, column + 2))
          firstZ += factor * z<D>(tangent, column)
          secondZ += factor * z<D>(tangent, column + 1)
          thirdZ += factor * z<D>(tangent, column + 2)
        }
        for (let a = 0, slot = matrixStart[element] / d + row * count; a < count; a++, slot++) {
          const alongX = gradients[(slope + a) * d]
          const alongY = gradients[(slope + a) * d + 1]
          const alongZ = z<D>(gradients, slope + a)
          const inPlane = addScaled(addScaled(xy<D>(out, slot), alongX, first), alongY, second)
          const sumZ = z<D>(out, slot) + alongX * firstZ + alongY * secondZ + alongZ * thirdZ
          put<D>(out, slot, d === 3 ? addScaled(inPlane, alongZ, third) : inPlane, sumZ)
        }
      }
    }
  }
}

/** The first point at which det F is not positive, or −1. */
export function firstInvertedPoint<D>(gradients: Doubles): i32 {
  const d = size<D>()
  for (let at = 0; at < gradients.length; at += d * d) {
    const xx = gradients[at] + 1.0
    const yy = gradients[at + d + 1] + 1.0
    let determinant = xx * yy - gradients[at + 1] * gradients[at + d]
    if (d === 3) {
      determinant *= gradients[at + 8] + 1.0
      determinant += gradients[at + 6] * (gradients[at + 1] * gradients[at + 5] - yy * gradients[at + 2])
      determinant += gradients[at + 7] * (gradients[at + 3] * gradients[at + 2] - xx * gradients[at + 5])
    }
    if (!(determinant > 0.0)) return at / (d * d)
  }
  return -1
}
