/** Quantities that vary in time, as data, and the inputs that they drive. */
import { formatNumber, formatPlace, invalidInput } from "../runtime/errors.ts"
import { vectorAt } from "../runtime/lists.ts"

export type Signal =
  | number
  | { readonly kind: "ramp"; readonly to: number; readonly duration: number }
  | { readonly kind: "sine"; readonly amplitude: number; readonly frequency: number; readonly mean?: number }

/** The value at `time`, which is infinite in a steady solve. */
export const signalAt = (signal: Signal, time: number): number => {
  if (typeof signal === "number") return signal
  if (signal.kind === "ramp") return (signal.to * (1 - Math.cos(Math.PI * Math.min(1, time / signal.duration)))) / 2
  return (signal.mean ?? 0) + signal.amplitude * Math.sin(2 * Math.PI * signal.frequency * time)
}

export type ScalarInput = Signal | ((place: readonly number[], time: number) => number)

export type VectorInput = readonly Signal[] | ((place: readonly number[], time: number) => readonly number[])

const badValue = (what: string, value: unknown, wanted: string, place: readonly number[], time: number): Error => {
  const when = time === Infinity ? "in a steady solve, where time is infinite" : `at time ${formatNumber(time)}`
  const shown = Array.isArray(value) ? `[${value.join(", ")}]` : String(value)
  return invalidInput(`${what} must be ${wanted}, but at ${formatPlace(place)} ${when} it is ${shown}.`)
}

export const scalarAt = (input: ScalarInput, place: readonly number[], time: number, what: string): number => {
  const value = typeof input === "function" ? input(place, time) : signalAt(input, time)
  if (!Number.isFinite(value)) throw badValue(what, value, "a finite number", place, time)
  return value
}

export const vectorInputAt = (
  input: VectorInput,
  place: readonly number[],
  time: number,
  what: string,
): readonly number[] => {
  const value = typeof input === "function" ? input(place, time) : input.map((signal) => signalAt(signal, time))
  if (!(value?.length === place.length && value.every(Number.isFinite))) {
    throw badValue(what, value, `${place.length} finite numbers`, place, time)
  }
  return value
}

/** The input at each of some places, as one field. */
export const vectorInputOver = (
  input: VectorInput,
  places: Float64Array,
  dimension: number,
  time: number,
  what: string,
): Float64Array => {
  const values = new Float64Array(places.length)
  for (let i = 0; i < places.length / dimension; i++) {
    values.set(vectorInputAt(input, vectorAt(places, i, dimension), time, what), i * dimension)
  }
  return values
}
