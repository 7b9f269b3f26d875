/**
 * Airfoil coordinates. Selig's layout runs from the trailing edge round the nose and back. Lednicer's has two counts,
 * and then the upper and the lower side, each from the nose.
 */
import type { Surface } from "../mesh/surface.ts"
import { signedArea } from "../mesh/winding.ts"
import { listsOf, range } from "../runtime/lists.ts"
import { parseReal, Scanner } from "./scanner.ts"
import type { Source } from "./source.ts"

interface Point {
  readonly x: number
  readonly y: number
  /** Where its line starts in the file. */
  readonly at: number
}

/** The line's numbers, if it holds nothing else. A comma is a decimal mark where other marks part the numbers. */
const numbersOn = (line: string): number[] | undefined => {
  const text = line.replace(/[#!].*|"/g, "").replaceAll("\u2212", "-")
  const words = text.split(/[\s;]+/).filter(Boolean)
  const isDecimal = words.length > 1 && words.every((word) => /^[^,.]+(,[^,.]+)?$/.test(word))
  const parts = isDecimal ? words.map((word) => word.replace(",", ".")) : text.split(/[\s;,]+/).filter(Boolean)
  const numbers = parts.map(parseReal)
  return numbers.every((value) => value !== undefined) ? numbers : undefined
}

/** A third column of zeros is there for CAD programs. */
const isPoint = (numbers: number[] | undefined): boolean =>
  numbers?.length === 2 || (numbers?.length === 3 && numbers[2] === 0)

export const looksLikeAirfoil = (head: string): boolean =>
  head
    .split(/[\r\n]+/, 40)
    .map(numbersOn)
    .filter(isPoint).length >= 3

const readPoints = (scanner: Scanner, source: Source): Point[] => {
  const points: Point[] = []
  const after: { line: string; at: number }[] = []
  const notAPoint = ({ line, at }: (typeof after)[number]) =>
    scanner.error(`expected an airfoil's x and y, but found ${JSON.stringify(line.slice(0, 40))}.`, at)
  while (scanner.hasMore()) {
    const [at, line] = [scanner.position, scanner.line()]
    const numbers = numbersOn(line)
    if (numbers && isPoint(numbers)) {
      if (after.length > 0) throw notAPoint(after[0])
      if (!numbers.every(Number.isFinite)) throw scanner.error("a coordinate is not a finite number.", at)
      points.push({ x: numbers[0], y: numbers[1], at })
    } else if (points.length > 0 && numbers?.length !== 0) {
      if (/^[-+.\d]/.test(line)) throw notAPoint({ line, at })
      after.push({ line, at })
    }
  }
  if (after.length > 0) source.notes.add("Ignored the text after the coordinates.")
  return points
}

const inSeligOrder = (scanner: Scanner, all: Point[]): Point[] => {
  const [{ x: upper, y: lower, at }, ...points] = all
  if (![upper, lower].every((count) => Number.isInteger(count) && count >= 2)) return all
  if (upper + lower === points.length) return [...points.slice(0, upper).reverse(), ...points.slice(upper)]
  if (points.at(-1)?.x === upper) return all
  throw scanner.error(`the counts say ${upper} and ${lower} points, but ${points.length} follow; is it truncated?`, at)
}

const same = (a: Point, b: Point | undefined): boolean => a.x === b?.x && a.y === b.y

/** Anticlockwise from the trailing edge, in the groups `upper`, `lower` and, if that is blunt, `trailingEdge`. */
export const readAirfoil = (bytes: Buffer, file: string, source: Source): Surface => {
  const scanner = new Scanner(bytes, file)
  const given = readPoints(scanner, source)
  let loop = given.length > 0 ? inSeligOrder(scanner, given).filter((point, i, all) => !same(point, all[i - 1])) : []
  if (loop.length < 4) throw scanner.error("an airfoil needs at least four points.")
  const furthest = (sign: number): number =>
    loop.reduce((best, { x }, i) => (sign * x > sign * loop[best].x ? i : best), 0)
  const [first, last] = [loop[0], loop[loop.length - 1]]
  const [nose, tail] = [loop[furthest(-1)].x, loop[furthest(1)].x]
  if (!(Math.abs(first.x - last.x) < 0.02 * (tail - nose))) {
    const cause = `the outline starts at x = ${first.x} but ends at x = ${last.x}; it is truncated, or is no airfoil.`
    throw scanner.error(cause, last.at)
  }
  if (first.x < (nose + tail) / 2) {
    const start = loop[furthest(1) + 1]?.x === tail ? furthest(1) + 1 : furthest(1)
    const end = loop[start - 1].x === tail ? start : start + 1
    loop = [...loop.slice(start), ...loop.slice(Number(same(first, last)), end)]
  }
  const coordinates = (): Float64Array => Float64Array.from(loop.flatMap(({ x, y }) => [x, y]))
  if (signedArea(coordinates(), range(loop.length), 0, loop.length) < 0) loop.reverse()
  const sides = loop.length - 1
  if (same(loop[0], loop[sides])) loop.pop()
  const edges = range(loop.length)
  const groups = [
    { name: "upper", members: edges.slice(0, furthest(-1)) },
    { name: "lower", members: edges.slice(furthest(-1), sides) },
    { name: "trailingEdge", members: edges.slice(sides) },
  ].filter(({ members }) => members.length > 0)
  const faces = listsOf(Array.from(edges, (node) => [node, (node + 1) % loop.length]))
  return { dimension: 2, points: coordinates(), faces, groups, closed: true }
}
