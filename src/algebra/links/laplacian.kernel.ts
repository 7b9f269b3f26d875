import { Doubles, Singles } from "../../runtime/arrays.kernel"
import { endOfVisits, firstVisit, holdsAhead, Incoming, isOwn, Links, Own, visited } from "./links.kernel"

@unmanaged
export class Laplacian {
  links: Links
  weights: Singles
  anchors: Singles
}

function addFlows<V>(block: i32, out: Doubles, laplacian: Laplacian, x: Doubles): void {
  const links = laplacian.links
  const behinds = links.behind
  const aheads = links.ahead
  const weights = laplacian.weights
  const to = links.firstRow[block + 1]
  for (let at = firstVisit<V>(links, block), end = endOfVisits<V>(links, block); at < end; at++) {
    const link = visited<V>(links, at)
    const behind = behinds[link]
    const ahead = aheads[link]
    const flow = weights[link] * (x[behind] - x[ahead])
    if (isOwn<V>()) out[behind] += flow
    if (holdsAhead<V>(ahead, to)) out[ahead] -= flow
  }
}

/** out_i = anchor_i x_i + Σ weight (x_i − x_j) */
export function laplacianProduct(block: i32, out: Doubles, laplacian: Laplacian, x: Doubles): void {
  const anchors = laplacian.anchors
  const firstRow = laplacian.links.firstRow
  for (let row = firstRow[block], end = firstRow[block + 1]; row < end; row++) out[row] = anchors[row] * x[row]
  addFlows<Own>(block, out, laplacian, x)
  addFlows<Incoming>(block, out, laplacian, x)
}
