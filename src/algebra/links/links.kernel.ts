/**
 * A block visits its own links, which have the row behind in it, and then the incoming ones. A loop is written once,
 * with the kind of visit as a type `V`, so that the long one has no branch but that for links that leave the block:
 *   for (let at = firstVisit<V>(links, block), end = endOfVisits<V>(links, block); at < end; at++) {
 *     const link = visited<V>(links, at)
 *     if (isOwn<V>()) add to the row behind
 *     if (holdsAhead<V>(ahead, endOfBlock)) add to the row ahead
 */
import { Ints, Lists } from "../../runtime/arrays.kernel"

@unmanaged
export class Links {
  behind: Ints
  ahead: Ints
  firstRow: Ints
  firstLink: Ints
  incoming: Lists
}

@unmanaged
export class Own {
  marker: u8
}

@unmanaged
export class Incoming {
  marker: u16
}

/** @inline */
export function isOwn<V>(): bool {
  return offsetof<V>() === 1
}

/** @inline */
export function holdsAhead<V>(ahead: i32, endOfBlock: i32): bool {
  return isOwn<V>() ? ahead < endOfBlock : true
}

/** @inline */
export function firstVisit<V>(links: Links, block: i32): i32 {
  return isOwn<V>() ? links.firstLink[block] : links.incoming.start[block]
}

/** @inline */
export function endOfVisits<V>(links: Links, block: i32): i32 {
  return firstVisit<V>(links, block + 1)
}

/** @inline */
export function visited<V>(links: Links, at: i32): i32 {
  return isOwn<V>() ? at : links.incoming.items[at]
}
