/** Puts faces into the order and winding that a `Topology` promises. */
import { grouped, type Lists, ListsBuilder } from "../runtime/lists.ts"

export interface OrderedFaces {
  readonly faceNodes: Lists
  readonly owner: Int32Array
  readonly neighbour: Int32Array
  /** For each face, its index in the input. */
  readonly source: Int32Array
}

/** Face `i` is wound out of cell `behind[i]` and into `ahead[i]`. −1 is no cell, and a face with none is dropped. */
export const orderFaces = (nodes: Lists, behind: Int32Array, ahead: Int32Array, cellCount: number): OrderedFaces => {
  const higher = (face: number): number => Math.max(behind[face], ahead[face])
  const lower = (face: number): number => Math.min(behind[face], ahead[face])
  const byNeighbour = grouped(cellCount, (emit) => {
    for (let face = 0; face < behind.length; face++) if (higher(face) >= 0) emit(higher(face), face)
  })
  const { start, items: source } = grouped(2 * cellCount, (emit) => {
    for (const face of byNeighbour.items) emit(lower(face) >= 0 ? lower(face) : cellCount + higher(face), face)
  })
  const owner = source.map((face) => (lower(face) >= 0 ? lower(face) : higher(face)))
  const faceNodes = new ListsBuilder()
  source.forEach((face, index) => {
    const [first, last] = [nodes.start[face], nodes.start[face + 1] - 1]
    const keepsWinding = behind[face] === owner[index]
    for (let k = 0; k <= last - first; k++) faceNodes.push(nodes.items[keepsWinding ? first + k : last - k])
    faceNodes.close()
  })
  return { faceNodes: faceNodes.build(), owner, neighbour: source.slice(0, start[cellCount]).map(higher), source }
}

/** Finds faces by their nodes, in any order. */
export class FaceIndex {
  private readonly faces: Lists
  private readonly byLowestNode: Lists

  constructor(faces: Lists, nodeCount: number) {
    this.faces = faces
    this.byLowestNode = grouped(nodeCount, (emit) => {
      for (let face = 0; face + 1 < faces.start.length; face++) emit(lowestNode(faces, face), face)
    })
  }

  /** The first face after `after` with the same nodes as list `index` of `lists`, or −1. */
  find(lists: Lists, index: number, after = -1): number {
    const { start, items } = this.byLowestNode
    const lowest = lowestNode(lists, index)
    for (let at = start[lowest]; at < start[lowest + 1]; at++) {
      if (items[at] > after && sameNodes(this.faces, items[at], lists, index)) return items[at]
    }
    return -1
  }
}

const lowestNode = ({ start, items }: Lists, index: number): number => {
  let lowest = items[start[index]]
  for (let at = start[index] + 1; at < start[index + 1]; at++) lowest = Math.min(lowest, items[at])
  return lowest
}

const sameNodes = (a: Lists, i: number, b: Lists, j: number): boolean => {
  if (a.start[i + 1] - a.start[i] !== b.start[j + 1] - b.start[j]) return false
  for (let at = a.start[i]; at < a.start[i + 1]; at++) {
    let other = b.start[j]
    while (other < b.start[j + 1] && b.items[other] !== a.items[at]) other++
    if (other === b.start[j + 1]) return false
  }
  return true
}
