/** Sums element vectors and matrices into global ones. Elements write their own slots and unknowns gather them. */
import { fromRows, transpose } from "../algebra/rectangular.ts"
import { entryAt, type Matrix, type Pattern, patternOf } from "../algebra/sparse.ts"
import { doubles, resident } from "../runtime/arena.ts"
import { evenBlocks } from "../runtime/blocks.ts"
import { kernels } from "../runtime/kernels.ts"
import { grouped, type Lists, listAt, listCount, transposed } from "../runtime/lists.ts"

/** The slots that each entry sums. A fixed unknown keeps only its diagonal, so it solves to zero. */
export interface Assembly {
  readonly pattern: Pattern
  /** Where each element's square matrix, by rows, starts among the slots. */
  readonly matrixStart: Int32Array
  readonly vector: Lists
  readonly diagonal: Lists
  readonly offDiagonal: Lists
}

/** Each element's unknowns, with `width` of them at each node. */
export const unknownsOf = ({ start, items }: Lists, width: number): Lists => ({
  start: start.map((at) => at * width),
  items: new Int32Array(items.length * width).map((_, i) => items[Math.floor(i / width)] * width + (i % width)),
})

export const assemblyOf = (unknowns: Lists, size: number, isFixed: (unknown: number) => boolean): Assembly => {
  const elementsOf = transposed(unknowns, size)
  const links = fromRows(size, size, (row, add) => {
    if (isFixed(row)) return
    for (const element of listAt(elementsOf, row)) {
      for (const column of listAt(unknowns, element)) if (column !== row && !isFixed(column)) add(column, 0)
    }
  })
  const pattern = patternOf(transpose(links, size))
  const matrixStart = new Int32Array(listCount(unknowns) + 1)
  for (let e = 0; e < listCount(unknowns); e++) matrixStart[e + 1] = matrixStart[e] + listAt(unknowns, e).length ** 2
  const forEachSlot = (visit: (row: number, column: number, slot: number) => void): void => {
    for (let element = 0, slot = 0; element < listCount(unknowns); element++) {
      const own = listAt(unknowns, element)
      for (const row of own) for (const column of own) visit(row, column, slot++)
    }
  }
  const vector = grouped(size, (emit) =>
    unknowns.items.forEach((unknown, slot) => {
      if (!isFixed(unknown)) emit(unknown, slot)
    }),
  )
  const diagonal = grouped(size, (emit) =>
    forEachSlot((row, column, slot) => {
      if (row === column) emit(row, slot)
    }),
  )
  const offDiagonal = grouped(pattern.items.length, (emit) =>
    forEachSlot((row, column, slot) => {
      if (row !== column && !isFixed(row) && !isFixed(column)) emit(entryAt(pattern, row, column), slot)
    }),
  )
  return { pattern, ...resident({ matrixStart, vector, diagonal, offDiagonal }) }
}

const gather = (sources: Lists, slots: Float64Array): Float64Array => {
  const sums = doubles(listCount(sources))
  kernels.gatherSums(evenBlocks(sums.length), sums, sources, slots)
  return sums
}

export const assembleVector = (assembly: Assembly, slots: Float64Array): Float64Array => gather(assembly.vector, slots)

export const assembleMatrix = ({ pattern, diagonal, offDiagonal }: Assembly, slots: Float64Array): Matrix => ({
  pattern,
  diagonal: gather(diagonal, slots),
  offDiagonal: gather(offDiagonal, slots),
})
