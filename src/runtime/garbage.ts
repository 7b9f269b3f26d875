/** JavaScript's collector does not see the arena grow, so a large set-up's dead arrays would add to the peak memory. */
import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"

/** A collection takes some 10 ms, which is little beside the work on this much new memory. */
const stepBytes = 48 * 2 ** 20

let collectedAt = stepBytes
let collect: (() => void) | undefined

/** Collects garbage whenever the arena's highest address has risen by a step. */
export const makeRoomFor = (address: number): void => {
  if (address < collectedAt + stepBytes) return
  collectedAt = address
  if (!collect) {
    setFlagsFromString("--expose-gc")
    collect = runInNewContext("gc") as () => void
  }
  collect()
}
