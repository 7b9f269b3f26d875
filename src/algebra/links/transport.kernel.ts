import { Doubles, Singles } from "../../runtime/arrays.kernel"
import {
  addTo,
  both,
  dot,
  first,
  firstTwice,
  mul,
  put,
  putSingle,
  second,
  secondTwice,
  singleXY,
  singleZ,
  sub,
  takeFrom,
  xy,
  z,
} from "../../runtime/lanes.kernel"
import { endOfVisits, firstVisit, holdsAhead, Incoming, isOwn, Links, Own, visited } from "./links.kernel"

@unmanaged
export class Transport {
  links: Links
  diagonal: Singles
  pulls: Singles
}

function addPulls<D, V>(block: i32, out: Doubles, matrix: Transport, x: Doubles): void {
  const links = matrix.links
  const behinds = links.behind
  const aheads = links.ahead
  const pulls = matrix.pulls
  const to = links.firstRow[block + 1]
  for (let at = firstVisit<V>(links, block), end = endOfVisits<V>(links, block); at < end; at++) {
    const link = visited<V>(links, at)
    const behind = behinds[link]
    const ahead = aheads[link]
    const pull = pulls.pair(2 * link)
    if (isOwn<V>()) addTo<D>(out, behind, mul(firstTwice(pull), xy<D>(x, ahead)), first(pull) * z<D>(x, ahead))
    if (holdsAhead<V>(ahead, to))
      addTo<D>(out, ahead, mul(secondTwice(pull), xy<D>(x, behind)), second(pull) * z<D>(x, behind))
  }
}

/** out −= A x. Returns Σ |out|². */
export function subtractTransport<D>(block: i32, out: Doubles, matrix: Transport, x: Doubles): f64 {
  addPulls<D, Own>(block, out, matrix, x)
  addPulls<D, Incoming>(block, out, matrix, x)
  const diagonal = matrix.diagonal
  let squares = 0.0
  for (let row = matrix.links.firstRow[block], end = matrix.links.firstRow[block + 1]; row < end; row++) {
    const rest = sub(xy<D>(out, row), mul(singleXY<D>(diagonal, row), xy<D>(x, row)))
    const restZ = z<D>(out, row) - singleZ<D>(diagonal, row) * z<D>(x, row)
    put<D>(out, row, rest, restZ)
    squares += dot<D>(rest, restZ, rest, restZ)
  }
  return squares
}

/** The inverse of d_i = a_ii − Σ_{j<i} a_ij a_ji / d_j, within the block. `pivots` is work space. */
export function diluFactor<D>(block: i32, inverse: Singles, pivots: Doubles, matrix: Transport): void {
  const links = matrix.links
  const behinds = links.behind
  const aheads = links.ahead
  const diagonal = matrix.diagonal
  const pulls = matrix.pulls
  const to = links.firstRow[block + 1]
  for (let row = links.firstRow[block]; row < to; row++)
    put<D>(pivots, row, singleXY<D>(diagonal, row), singleZ<D>(diagonal, row))
  for (let link = links.firstLink[block], end = links.firstLink[block + 1]; link < end; link++) {
    const behind = behinds[link]
    const ahead = aheads[link]
    const pull = pulls.pair(2 * link)
    const product = mul(firstTwice(pull), secondTwice(pull))
    if (ahead < to)
      takeFrom<D>(pivots, ahead, f64x2.div(product, xy<D>(pivots, behind)), first(product) / z<D>(pivots, behind))
  }
  for (let row = links.firstRow[block]; row < to; row++)
    putSingle<D>(inverse, row, f64x2.div(both(1.0), xy<D>(pivots, row)), 1.0 / z<D>(pivots, row))
}

/** x[row] += pull x[other] / d[row] @inline */
function pass<D>(x: Doubles, inverse: Singles, row: i32, pull: v128, other: i32): void {
  const share = mul(pull, singleXY<D>(inverse, row))
  addTo<D>(x, row, mul(share, xy<D>(x, other)), first(pull) * singleZ<D>(inverse, row) * z<D>(x, other))
}

/** Solves (D + L) D⁻¹ (D + U) out = b within the block. */
export function diluSolve<D>(block: i32, out: Doubles, matrix: Transport, inverse: Singles, b: Doubles): void {
  const links = matrix.links
  const behinds = links.behind
  const aheads = links.ahead
  const pulls = matrix.pulls
  const own = links.firstLink[block]
  const end = links.firstLink[block + 1]
  const to = links.firstRow[block + 1]
  for (let row = links.firstRow[block]; row < to; row++)
    put<D>(out, row, mul(singleXY<D>(inverse, row), xy<D>(b, row)), singleZ<D>(inverse, row) * z<D>(b, row))
  for (let link = own; link < end; link++) {
    if (aheads[link] < to) pass<D>(out, inverse, aheads[link], secondTwice(pulls.pair(2 * link)), behinds[link])
  }
  for (let link = end - 1; link >= own; link--) {
    if (aheads[link] < to) pass<D>(out, inverse, behinds[link], firstTwice(pulls.pair(2 * link)), aheads[link])
  }
}
