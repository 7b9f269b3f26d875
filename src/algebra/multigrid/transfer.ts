import type { Lists } from "../../runtime/lists.ts"

/** A matrix from one level to another, in compressed rows. */
export interface Transfer extends Lists {
  readonly values: Float32Array
}
