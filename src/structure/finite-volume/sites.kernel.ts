import { Doubles } from "../../runtime/arrays.kernel"
import { addScaled, put, scale, xy, z } from "../../runtime/lanes.kernel"

/** out = kept x + factor s y, with one s for each site. `out` may be `x`. */
export function addBySite<D>(
  from: i32,
  to: i32,
  out: Doubles,
  kept: f64,
  x: Doubles,
  factor: f64,
  s: Doubles,
  y: Doubles,
): void {
  for (let site = from; site < to; site++) {
    const share = factor * s[site]
    put<D>(
      out,
      site,
      addScaled(scale(kept, xy<D>(x, site)), share, xy<D>(y, site)),
      kept * z<D>(x, site) + share * z<D>(y, site),
    )
  }
}
