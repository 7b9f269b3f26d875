import { resident } from "../runtime/arena.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { grouped, type Lists } from "../runtime/lists.ts"
import type { Dimension, Topology } from "./mesh.ts"

/** A topology as the kernels read it, in the arena. */
export interface Connectivity {
  readonly dimension: Dimension
  readonly faceNodes: Lists
  readonly owner: Int32Array
  readonly neighbour: Int32Array
  /** Each cell's interior faces, in the order of the cells behind them. */
  readonly innerFaces: Lists
  /** The cell behind each entry of `innerFaces`. */
  readonly adjacent: Int32Array
  /** Each cell's boundary faces, numbered from 0. */
  readonly outerFaces: Lists
  readonly blocks: { readonly cells: Int32Array; readonly faces: Int32Array }
}

/** Each cell's neighbours, ascending. */
export const cellGraph = ({ owner, neighbour, cellCount }: Topology): Lists =>
  grouped(cellCount, (emit) => {
    for (let face = 0; face < neighbour.length; face++) {
      emit(owner[face], neighbour[face])
      emit(neighbour[face], owner[face])
    }
  })

/** Each cell's faces among the first `faceCount`. */
export const facesByCell = ({ owner, neighbour, cellCount }: Topology, faceCount = owner.length): Lists =>
  grouped(cellCount, (emit) => {
    for (let face = 0; face < faceCount; face++) {
      emit(owner[face], face)
      if (face < neighbour.length) emit(neighbour[face], face)
    }
  })

export const connectivityOf = (topology: Topology, cellBlocks = evenBlocks(topology.cellCount)): Connectivity => {
  const { dimension, faceNodes, owner, neighbour, cellCount } = topology
  const outerFaces = grouped(cellCount, (emit) => {
    for (let face = neighbour.length; face < owner.length; face++) emit(owner[face], face - neighbour.length)
  })
  const innerFaces = facesByCell(topology, neighbour.length)
  const blocks = { cells: cellBlocks, faces: evenBlocks(owner.length) }
  const adjacent = cellGraph(topology).items
  return resident({ dimension, faceNodes, owner, neighbour, innerFaces, adjacent, outerFaces, blocks })
}
