import { Doubles, Ints } from "../../runtime/arrays.kernel"
import {
  add,
  addScaled,
  both,
  crossXY,
  crossZ,
  dot,
  put,
  scale,
  size,
  sub,
  turn,
  xy,
  z,
} from "../../runtime/lanes.kernel"

/** Elements of one kind. Gradients are by element, then point, then node or mode, then axis. */
@unmanaged
export class Sampling {
  nodeCount: i32
  modeCount: i32
  pointCount: i32
  nodes: Ints
  gradients: Doubles
  weights: Doubles
}

/**
 * ∇N = J⁻ᵀ ∂N/∂ξ and the weight w det J. `slopes` holds ∂/∂ξ of each node and mode at each point, and last at the
 * centre. Modes take the centre's cofactors in place of the point's, so that they integrate to zero (Taylor et al. 1976).
 */
export function sampleGradients<D>(
  from: i32,
  to: i32,
  out: Sampling,
  points: Doubles,
  slopes: Doubles,
  weights: Doubles,
): void {
  const d = size<D>()
  const nodes = out.nodes
  const gradients = out.gradients
  const nodeCount = out.nodeCount
  const count = nodeCount + out.modeCount
  const pointCount = out.pointCount
  for (let element = from; element < to; element++) {
    const origin = nodes[element * nodeCount]
    for (let point = 0; point < pointCount; point++) {
      const at = element * pointCount + point
      let determinant = 0.0
      for (let pass = 0; pass < (count > nodeCount ? 2 : 1); pass++) {
        // The columns of J.
        let a = both(0.0)
        let b = a
        let c = a
        let aZ = 0.0
        let bZ = 0.0
        let cZ = d === 2 ? 1.0 : 0.0
        for (let k = 1; k < nodeCount; k++) {
          const node = nodes[element * nodeCount + k]
          const span = sub(xy<D>(points, node), xy<D>(points, origin))
          const spanZ = z<D>(points, node) - z<D>(points, origin)
          const slope = (pass === 0 ? point : pointCount) * count + k
          a = addScaled(a, slopes[slope * d], span)
          b = addScaled(b, slopes[slope * d + 1], span)
          c = addScaled(c, z<D>(slopes, slope), span)
          aZ += slopes[slope * d] * spanZ
          bZ += slopes[slope * d + 1] * spanZ
          cZ += z<D>(slopes, slope) * spanZ
        }
        const acrossA = d === 2 ? turn(b) : crossXY(b, bZ, c, cZ)
        const acrossB = crossXY(c, cZ, a, aZ)
        const acrossC = crossXY(a, aZ, b, bZ)
        if (pass === 0) determinant = dot<D>(a, aZ, acrossA, crossZ(b, c))
        for (let k = pass * nodeCount; k < (pass === 0 ? nodeCount : count); k++) {
          const alongA = slopes[(point * count + k) * d] / determinant
          const alongB = slopes[(point * count + k) * d + 1] / determinant
          const alongC = z<D>(slopes, point * count + k) / determinant
          const inPlane = addScaled(add(scale(alongA, acrossA), scale(alongB, acrossB)), alongC, acrossC)
          put<D>(
            gradients,
            at * count + k,
            inPlane,
            alongA * crossZ(b, c) + alongB * crossZ(c, a) + alongC * crossZ(a, b),
          )
        }
      }
      out.weights[at] = weights[point] * determinant
    }
  }
}
