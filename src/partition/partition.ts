/** Cuts a mesh into the blocks that workers share out. The cut depends on the mesh alone. */
import { BreadthFirst } from "../algebra/breadth-first.ts"
import { cellGraph } from "../mesh/connectivity.ts"
import { extentOf, type Mesh } from "../mesh/mesh.ts"
import { submesh } from "../mesh/submesh.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { gathered, type Lists, range } from "../runtime/lists.ts"

export interface Partition {
  /** Renumbered so that each block's cells are contiguous, and without second-order nodes. */
  readonly mesh: Mesh
  readonly blocks: Int32Array
  /** Each cell's index in the mesh as it was given. */
  readonly originalCell: Int32Array
}

const largestBlock = 4096

/** A point in each cell: the mean of its faces' nodes. */
const cellPlaces = ({ topology, points }: Mesh): Float64Array => {
  const { dimension, faceNodes, owner, neighbour, cellCount } = topology
  const [sums, counts] = [new Float64Array(cellCount * dimension), new Int32Array(cellCount)]
  const addFace = (cell: number, face: number): void => {
    for (let at = faceNodes.start[face]; at < faceNodes.start[face + 1]; at++, counts[cell]++) {
      for (let k = 0; k < dimension; k++) sums[cell * dimension + k] += points[faceNodes.items[at] * dimension + k]
    }
  }
  owner.forEach(addFace)
  neighbour.forEach(addFace)
  return sums.map((sum, i) => sum / counts[Math.floor(i / dimension)])
}

/** Reorders `cells` so that the first `count` are those lowest along the longest side of their bounding box. */
const bisect = (cells: Int32Array, count: number, places: Float64Array, dimension: number): void => {
  const own = gathered(places, cells, dimension)
  const extent = extentOf(own, dimension)
  const axis = extent.indexOf(Math.max(...extent))
  const keys = new Float64Array(cells.length).map((_, i) => own[i * dimension + axis])
  const median = keys.toSorted()[count]
  let [low, high] = [0, cells.length]
  const before = cells.slice()
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] < median) cells[low++] = before[i]
    else if (keys[i] > median) cells[--high] = before[i]
  }
  for (let i = 0; i < keys.length; i++) if (keys[i] === median) cells[low++] = before[i]
}

/** Breadth-first order keeps neighbours near in memory, and leaves Gauss-Seidel no chain from one row to the next. */
const orderWithinBlocks = (cells: Int32Array, blocks: Int32Array, graph: Lists): void => {
  const search = new BreadthFirst(graph)
  for (let block = 0; block + 1 < blocks.length; block++) {
    for (let rest = cells.subarray(blocks[block], blocks[block + 1]); rest.length > 0; ) {
      search.enter(rest)
      const reached = search.searchFromFarEnd(rest[0])
      rest.set(search.queue.subarray(0, reached))
      rest = rest.subarray(reached)
      rest.set(search.unreached())
    }
  }
}

/** Recursive coordinate bisection (Berger and Bokhari 1987). */
export const partition = (mesh: Mesh): Partition => {
  const { cellCount, dimension } = mesh.topology
  const blocks = evenBlocks(cellCount, largestBlock)
  const cells = range(cellCount)
  const places = cellPlaces(mesh)
  for (let span = blocks.length - 1; span > 1; span /= 2) {
    for (let block = 0; block + span < blocks.length; block += span) {
      const part = cells.subarray(blocks[block], blocks[block + span])
      bisect(part, blocks[block + span / 2] - blocks[block], places, dimension)
    }
  }
  orderWithinBlocks(cells, blocks, cellGraph(mesh.topology))
  return { mesh: submesh(mesh, cells, "corners"), blocks, originalCell: cells }
}
