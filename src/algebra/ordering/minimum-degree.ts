/** Orders a small part by minimum degree, counting its neighbours in the separators too (Liu 1989). */
import type { Graph } from "./graph.ts"

/** Reorders `part` in place. `local` is work space that holds −1 for every vertex, before and after. */
export const orderByDegree = ({ start, items, weights }: Graph, part: Int32Array, local: Int32Array): void => {
  const [count, vertices] = [part.length, Array.from(part)]
  for (let k = 0; k < count; k++) local[part[k]] = k
  for (let k = 0; k < count; k++) {
    for (let at = start[part[k]]; at < start[part[k] + 1]; at++)
      if (local[items[at]] < 0) local[items[at]] = vertices.push(items[at]) - 1
  }
  // Each row holds a bit for the vertex itself and for each of its neighbours.
  const words = (vertices.length + 31) >> 5
  const [rows, degrees] = [new Int32Array(count * words), new Int32Array(count)]
  for (let k = 0; k < count; k++) {
    rows[k * words + (k >> 5)] |= 1 << k
    for (let at = start[part[k]]; at < start[part[k] + 1]; at++) {
      rows[k * words + (local[items[at]] >> 5)] |= 1 << local[items[at]]
      degrees[k] += weights[items[at]]
    }
  }
  const eliminated = 2 ** 31 - 1
  for (let step = 0; step < count; step++) {
    let pivot = 0
    for (let k = 1; k < count; k++) if (degrees[k] < degrees[pivot]) pivot = k
    part[step] = vertices[pivot]
    degrees[pivot] = eliminated
    rows[pivot * words + (pivot >> 5)] &= ~(1 << pivot)
    for (let k = 0; k < count; k++) {
      if (!(rows[pivot * words + (k >> 5)] & (1 << k))) continue
      rows[k * words + (pivot >> 5)] &= ~(1 << pivot)
      degrees[k] -= weights[vertices[pivot]]
      for (let word = 0; word < words; word++) {
        for (let fresh = rows[pivot * words + word] & ~rows[k * words + word]; fresh !== 0; fresh &= fresh - 1)
          degrees[k] += weights[vertices[32 * word + 31 - Math.clz32(fresh & -fresh)]]
        rows[k * words + word] |= rows[pivot * words + word]
      }
    }
  }
  for (const vertex of vertices) local[vertex] = -1
}
