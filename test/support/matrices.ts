import { fromRows, toMatrix } from "../../src/algebra/rectangular.ts"

/** From a list of [row, column, value], summed. The pattern gets the mirror image of each entry as well. */
export const matrixFrom = (size, entries) => {
  const rows = Array.from({ length: size }, () => [])
  for (const [row, column, value] of entries) {
    rows[row].push([column, value])
    rows[column].push([row, 0])
  }
  return toMatrix(
    fromRows(size, size, (row, add) => {
      for (const [column, value] of rows[row]) add(column, value)
    }),
  )
}

/** Each pair of neighbours in a grid with these counts of points. */
export const gridLinks = (counts) => {
  const links = []
  for (let point = 0; point < counts.reduce((a, b) => a * b); point++) {
    for (let axis = 0, stride = 1; axis < counts.length; stride *= counts[axis++]) {
      if (Math.floor(point / stride) % counts[axis] < counts[axis] - 1) links.push([point, point + stride])
    }
  }
  return links
}

export const springs = (links, stiffness = 1) =>
  links.flatMap(([a, b]) => [
    [a, a, stiffness],
    [b, b, stiffness],
    [a, b, -stiffness],
    [b, a, -stiffness],
  ])
