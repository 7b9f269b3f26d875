import { doubles } from "../../runtime/arena.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Operator } from "../krylov/method.ts"
import type { Matrix, Pattern } from "../sparse.ts"
import type { Links } from "./links.ts"

export type LaplacianValues = {
  /** One for each link. Any further entries are the caller's. */
  readonly weights: Float32Array
  /** Each row's weight towards a value of zero. */
  readonly anchors: Float32Array
}

/** A weighted graph Laplacian. It acts on differences, so single precision leaves its null space exact. */
export interface Laplacian extends LaplacianValues {
  readonly links: Links
  readonly pattern: Pattern
}

export const laplacianOperator = (laplacian: Laplacian): Operator => {
  const { layout } = laplacian.pattern
  return {
    ranks: layout.ranks,
    multiplyInto(out, x) {
      layout.ranks.exchange(x, 1)
      kernels.laplacianProduct(laplacian.links.blocks, out, laplacian, x)
      return out
    },
  }
}

/** The links are sorted by both rows, so they come to each row in the order of its columns. */
export const matrixOf = ({ links: { behind, ahead }, pattern, weights, anchors }: Laplacian): Matrix => {
  const [diagonal, offDiagonal] = [doubles(anchors.length), doubles(pattern.items.length)]
  diagonal.set(anchors)
  const next = pattern.start.slice()
  for (let link = 0; link < ahead.length; link++) {
    const weight = weights[link]
    offDiagonal[next[behind[link]]++] = -weight
    offDiagonal[next[ahead[link]]++] = -weight
    diagonal[behind[link]] += weight
    diagonal[ahead[link]] += weight
  }
  return { pattern, diagonal, offDiagonal }
}
