/**
 * Total Lagrangian element integrals, for any element and any material. Each element writes only its own slots.
 * Its shape functions are those of its nodes, and then its modes.
 */
import { Sampling } from "../../discretisation/finite-element/sampling.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import { addScaled, both, put, size, xy, z } from "../../runtime/lanes.kernel"

/** H = Σ u_a ⊗ ∇N_a at each point. */
export function displacementGradients<D>(
  from: i32,
  to: i32,
  out: Doubles,
  sampling: Sampling,
  displacement: Doubles,
  modes: Doubles,
): void {
  const d = size<D>()
  const nodes = sampling.nodes
  const gradients = sampling.gradients
  const nodeCount = sampling.nodeCount
  const modeCount = sampling.modeCount
  const pointCount = sampling.pointCount
  for (let element = from; element < to; element++) {
    for (let point = element * pointCount; point < (element + 1) * pointCount; point++) {
      // The columns of H.
      let byX = both(0.0)
      let byY = byX
      let byZ = byX
      let byXZ = 0.0
      let byYZ = 0.0
      let byZZ = 0.0
      for (let a = 0, slope = point * (nodeCount + modeCount); a < nodeCount + modeCount; a++, slope++) {
        const field = a < nodeCount ? displacement : modes
        const index = a < nodeCount ? nodes[element * nodeCount + a] : element * modeCount + a - nodeCount
        const moved = xy<D>(field, index)
        byX = addScaled(byX, gradients[slope * d], moved)
        byY = addScaled(byY, gradients[slope * d + 1], moved)
        if (d === 2) continue
        byZ = addScaled(byZ, gradients[slope * d + 2], moved)
        byXZ += gradients[slope * d] * z<D>(field, index)
        byYZ += gradients[slope * d + 1] * z<D>(field, index)
        byZZ += gradients[slope * d + 2] * z<D>(field, index)
      }
      put<D>(out, point * d, byX, byXZ)
      put<D>(out, point * d + 1, byY, byYZ)
      if (d === 3) put<D>(out, point * d + 2, byZ, byZZ)
    }
  }
}

/** f_a = ∫ P ∇N_a, for the shape functions from `first` on. */
export function elementForces<D>(
  from: i32,
  to: i32,
  out: Doubles,
  sampling: Sampling,
  stress: Doubles,
  first: i32,
): void {
  const d = size<D>()
  const gradients = sampling.gradients
  const weights = sampling.weights
  const count = sampling.nodeCount + sampling.modeCount
  const pointCount = sampling.pointCount
  for (let element = from, slot = from * (count - first); element < to; element++) {
    for (let a = first; a < count; a++, slot++) {
      let force = both(0.0)
      let forceZ = 0.0
      for (let point = element * pointCount; point < (element + 1) * pointCount; point++) {
        for (let axis = 0; axis < d; axis++) {
          const factor = weights[point] * gradients[(point * count + a) * d + axis]
          force = addScaled(force, factor, xy<D>(stress, point * d + axis))
          forceZ += factor * z<D>(stress, point * d + axis)
        }
      }
      put<D>(out, slot, force, forceZ)
    }
  }
}

/** K_ab = ∫ ∇N_a · ∂P/∂H · ∇N_b, by rows, for the shape functions from `first` on. */
export function elementStiffness<D>(
  from: i32,
  to: i32,
  out: Doubles,
  sampling: Sampling,
  tangent: Doubles,
  first: i32,
): void {
  const d = size<D>()
  const gradients = sampling.gradients
  const count = sampling.nodeCount + sampling.modeCount - first
  const width = count * d
  const pointCount = sampling.pointCount
  for (let element = from; element < to; element++) {
    const start = element * width * width
    for (let at = start; at < start + width * width; at++) out[at] = 0.0
    for (let point = element * pointCount; point < (element + 1) * pointCount; point++) {
      const slope = point * (count + first) + first
      for (let row = 0; row < width; row++) {
        // The columns of the stress that this unknown causes.
        let onX = both(0.0)
        let onY = onX
        let onZ = onX
        let onXZ = 0.0
        let onYZ = 0.0
        let onZZ = 0.0
        for (let l = 0; l < d; l++) {
          const factor = sampling.weights[point] * gradients[(slope + row / d) * d + l]
          const column = ((point * d + l) * d + (row % d)) * d
          onX = addScaled(onX, factor, xy<D>(tangent, column))
          onY = addScaled(onY, factor, xy<D>(tangent, column + 1))
          if (d === 2) continue
          onZ = addScaled(onZ, factor, xy<D>(tangent, column + 2))
          onXZ += factor * z<D>(tangent, column)
          onYZ += factor * z<D>(tangent, column + 1)
          onZZ += factor * z<D>(tangent, column + 2)
        }
        for (let a = row / d, slot = (element * width + row) * count + a; a < count; a++, slot++) {
          const alongX = gradients[(slope + a) * d]
          const alongY = gradients[(slope + a) * d + 1]
          const alongZ = z<D>(gradients, slope + a)
          const inPlane = addScaled(addScaled(xy<D>(out, slot), alongX, onX), alongY, onY)
          const sumZ = z<D>(out, slot) + alongX * onXZ + alongY * onYZ + alongZ * onZZ
          put<D>(out, slot, d === 3 ? addScaled(inPlane, alongZ, onZ) : inPlane, sumZ)
        }
      }
    }
    for (let row = 1; row < width; row++) {
      for (let column = 0; column < row; column++) out[start + row * width + column] = out[start + column * width + row]
    }
  }
}

/** δP = ∂P/∂H δH at each point. */
export function stressChanges<D>(from: i32, to: i32, out: Doubles, tangent: Doubles, change: Doubles): void {
  const d = size<D>()
  for (let point = from; point < to; point++) {
    for (let j = 0; j < d; j++) {
      let column = both(0.0)
      let columnZ = 0.0
      for (let entry = point * d * d; entry < (point + 1) * d * d; entry++) {
        column = addScaled(column, change[entry], xy<D>(tangent, entry * d + j))
        columnZ += change[entry] * z<D>(tangent, entry * d + j)
      }
      put<D>(out, point * d + j, column, columnZ)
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
