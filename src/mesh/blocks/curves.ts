/** The shapes of block edges. */
import { inner, minus, unit, type Vector, without } from "../../algebra/small.ts"
import { formatNumber, formatPlace, invalidInput } from "../../runtime/errors.ts"
import { type Edge, edgeName } from "./description.ts"

/** The point at a fraction of the length. */
export type Curve = (fraction: number) => Vector

const distance = (a: Vector, b: Vector): number => Math.hypot(...minus(a, b))

export const between = (a: Vector, b: Vector, fraction: number): number[] => a.map((x, k) => x + fraction * (b[k] - x))

const lengthsAlong = (points: readonly Vector[]): number[] => {
  const lengths = [0]
  for (let i = 1; i < points.length; i++) lengths.push(lengths[i - 1] + distance(points[i], points[i - 1]))
  return lengths
}

/** The piece that holds a fraction of the whole length, and the fraction of that piece. */
const pieceAt = (lengths: readonly number[], fraction: number): [piece: number, within: number] => {
  const length = fraction * lengths[lengths.length - 1]
  let [low, high] = [0, lengths.length - 1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (lengths[middle] <= length) low = middle
    else high = middle
  }
  return [low, (length - lengths[low]) / (lengths[high] - lengths[low] || 1)]
}

const samples = 4096

const byLength = (curve: (t: number) => Vector): Curve => {
  const lengths = lengthsAlong(Array.from({ length: samples + 1 }, (_, i) => curve(i / samples)))
  return (fraction) => {
    const [piece, within] = pieceAt(lengths, fraction)
    return curve((piece + within) / samples)
  }
}

const polyline = (points: readonly Vector[]): Curve => {
  const lengths = lengthsAlong(points)
  return (fraction) => {
    const [piece, within] = pieceAt(lengths, fraction)
    return between(points[piece], points[piece + 1], within)
  }
}

/** Second derivatives by chord length: h₋ m₋ + 2 (h₋ + h₊) m + h₊ m₊ = 6 (slope₊ − slope₋), and zero at the ends. */
const bendsOf = (values: readonly number[], steps: readonly number[]): number[] => {
  const [upper, bends] = [values.map(() => 0), values.map(() => 0)]
  for (let i = 1; i < steps.length; i++) {
    const pivot = 2 * (steps[i - 1] + steps[i]) - steps[i - 1] * upper[i - 1]
    const kink = (values[i + 1] - values[i]) / steps[i] - (values[i] - values[i - 1]) / steps[i - 1]
    upper[i] = steps[i] / pivot
    bends[i] = (6 * kink - steps[i - 1] * bends[i - 1]) / pivot
  }
  for (let i = steps.length - 1; i > 0; i--) bends[i] -= upper[i] * bends[i + 1]
  return bends
}

const spline = (points: readonly Vector[]): Curve => {
  const lengths = lengthsAlong(points)
  const steps = lengths.slice(1).map((length, i) => length - lengths[i])
  const bends = points[0].map((_, axis) =>
    bendsOf(
      points.map((point) => point[axis]),
      steps,
    ),
  )
  return byLength((t) => {
    const [i, s] = pieceAt(lengths, t)
    const bulge = (-(steps[i] ** 2) * s * (1 - s)) / 6
    return between(points[i], points[i + 1], s).map(
      (x, axis) => x + bulge * ((2 - s) * bends[axis][i] + (1 + s) * bends[axis][i + 1]),
    )
  })
}

/** The arc that leaves the chord towards `side`, at `half` of the angle that it subtends. */
const arc = (from: Vector, to: Vector, side: Vector, half: number): Curve => {
  const chord = minus(to, from)
  const [along, radius] = [unit(chord), Math.hypot(...chord) / (2 * Math.sin(half))]
  return (fraction) => {
    const [reach, tilt] = [2 * radius * Math.sin(fraction * half), (1 - fraction) * half]
    return from.map((x, k) => x + reach * (Math.cos(tilt) * along[k] + Math.sin(tilt) * side[k]))
  }
}

/** The direction from the chord towards a point, and the angle under which that point sees the chord. */
const seenFrom = (point: Vector, from: Vector, to: Vector): { side: Vector; angle: number } | undefined => {
  const [offset, length] = [without(minus(point, from), unit(minus(to, from))), distance(from, to)]
  const height = Math.hypot(...offset)
  if (height <= 1e-9 * length) return undefined
  return { side: unit(offset), angle: Math.atan2(height * length, inner(minus(from, point), minus(to, point))) }
}

const arcAbout = (centre: Vector, from: Vector, to: Vector, name: string): Curve => {
  const radii = [distance(from, centre), distance(to, centre)]
  if (Math.abs(radii[0] - radii[1]) > 1e-3 * radii[0]) {
    const [first, second] = radii.map((radius) => formatNumber(radius))
    throw invalidInput(
      `${name} is no arc about ${formatPlace(centre)}: its ends are ${first} and ${second} from there.`,
    )
  }
  const seen = seenFrom(centre, from, to)
  if (!seen) throw invalidInput(`${name} is a half circle, which could lie on either side.`, "through, for centre")
  const away = seen.side.map((x) => -x)
  return arc(from, to, away, seen.angle / 2)
}

const arcThrough = (point: Vector, from: Vector, to: Vector, name: string): Curve => {
  const seen = seenFrom(point, from, to)
  if (!seen) throw invalidInput(`${name} is no arc: ${formatPlace(point)} is in line with its ends.`)
  return arc(from, to, seen.side, Math.PI - seen.angle)
}

const userCurve = (curve: (t: number) => Vector, from: Vector, to: Vector, name: string): Curve => {
  const checked = (t: number): Vector => {
    const point = curve(t)
    if (Array.isArray(point) && point.length === from.length && point.every(Number.isFinite)) return point
    throw invalidInput(`${name} has a curve that does not give ${from.length} numbers at ${t}.`)
  }
  for (const [t, end] of [from, to].entries()) {
    if (distance(checked(t), end) <= 1e-6 * distance(from, to)) continue
    throw invalidInput(`${name} has a curve that gives ${formatPlace(checked(t))} at ${t}, not ${formatPlace(end)}.`)
  }
  return byLength(checked)
}

/** Nothing, for a straight edge. */
export const curveOf = (edge: Edge, from: Vector, to: Vector): Curve | undefined => {
  const name = edgeName(edge.between)
  const given = (["centre", "through", "spline", "polyline", "curve"] as const).filter((shape) => edge[shape])
  if (given.length > 1) throw invalidInput(`${name} has both ${given[0]} and ${given[1]}.`)
  const inside = edge.spline ?? edge.polyline ?? []
  if ([edge.centre ?? from, edge.through ?? from, ...inside].some((point) => point.length !== from.length))
    throw invalidInput(`${name} needs points of ${from.length} coordinates.`)
  if (edge.centre) return arcAbout(edge.centre, from, to, name)
  if (edge.through) return arcThrough(edge.through, from, to, name)
  if (edge.curve) return userCurve(edge.curve, from, to, name)
  if (inside.length === 0) return undefined
  const apart = (a: Vector, b: Vector): boolean => distance(a, b) > 1e-9 * distance(from, to)
  const points = [from, ...inside, to].filter((point, i, all) => i === 0 || apart(point, all[i - 1]))
  return (edge.spline ? spline : polyline)(points)
}
