import { resident } from "../../runtime/arena.ts"
import { Growing, ListsBuilder, listCount } from "../../runtime/lists.ts"
import { type Matrix, patternOf } from "../sparse.ts"
import { columnOf, type Transfer, weightOf } from "./transfer.ts"

/** One sparse row, as it is summed. */
class RowSum {
  readonly columns: Int32Array
  readonly values: Float64Array
  count = 0
  private readonly used: Uint8Array

  constructor(size: number) {
    this.columns = new Int32Array(size)
    this.values = new Float64Array(size)
    this.used = new Uint8Array(size)
  }

  add(column: number, value: number): void {
    if (this.used[column] === 0) {
      this.used[column] = 1
      this.columns[this.count++] = column
      this.values[column] = value
    } else this.values[column] += value
  }

  clear(): void {
    for (let k = 0; k < this.count; k++) this.used[this.columns[k]] = 0
    this.count = 0
  }
}

/** R A P, a row at a time, so that no product of two of them is ever held. */
export const galerkinProduct = (restrict: Transfer, matrix: Matrix, prolong: Transfer): Matrix => {
  const { start, items, layout } = matrix.pattern
  const size = listCount(restrict)
  const [fine, coarse] = [new RowSum(layout.size), new RowSum(size)]
  const [columns, offDiagonal, diagonal] = [new ListsBuilder(), new Growing(Float64Array), new Float64Array(size)]
  for (let row = 0; row < size; row++) {
    for (let at = restrict.start[row]; at < restrict.start[row + 1]; at++) {
      const source = columnOf(restrict.items[at])
      const weight = weightOf(restrict.items[at])
      fine.add(source, weight * matrix.diagonal[source])
      for (let entry = start[source]; entry < start[source + 1]; entry++)
        fine.add(items[entry], weight * matrix.offDiagonal[entry])
    }
    for (let k = 0; k < fine.count; k++) {
      const source = fine.columns[k]
      const weight = fine.values[source]
      for (let at = prolong.start[source]; at < prolong.start[source + 1]; at++)
        coarse.add(columnOf(prolong.items[at]), weight * weightOf(prolong.items[at]))
    }
    diagonal[row] = coarse.values[row]
    const sorted = coarse.columns.subarray(0, coarse.count).sort()
    for (let k = 0; k < sorted.length; k++) {
      if (sorted[k] === row) continue
      columns.push(sorted[k])
      offDiagonal.push(coarse.values[sorted[k]])
    }
    columns.close()
    fine.clear()
    coarse.clear()
  }
  return { pattern: patternOf(columns.build()), ...resident({ diagonal, offDiagonal: offDiagonal.build() }) }
}
