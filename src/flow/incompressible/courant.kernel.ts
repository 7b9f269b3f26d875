import { Connectivity } from "../../mesh/geometry.kernel"
import { Doubles } from "../../runtime/arrays.kernel"
import { lessMeshFlux } from "./boundary.kernel"

/** The largest ½ Σ |flux − mesh flux| / V of any cell. */
export function largestFlushRate(mesh: Connectivity, volume: Doubles, flux: Doubles, meshFlux: Doubles): f64 {
  const inner = mesh.innerFaces
  const outer = mesh.outerFaces
  let largest = 0.0
  for (let cell = 0; cell < volume.length; cell++) {
    let through = 0.0
    for (let at = inner.start[cell]; at < inner.start[cell + 1]; at++) {
      through += abs(lessMeshFlux(flux[inner.items[at]], meshFlux, inner.items[at]))
    }
    for (let at = outer.start[cell]; at < outer.start[cell + 1]; at++) {
      const face = mesh.neighbour.length + outer.items[at]
      through += abs(lessMeshFlux(flux[face], meshFlux, face))
    }
    if (through > 2.0 * largest * volume[cell]) largest = through / (2.0 * volume[cell])
  }
  return largest
}
