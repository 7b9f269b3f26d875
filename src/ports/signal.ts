/** Quantities that vary in time, as data, and the inputs that they drive. */
import { Stage } from "../pipeline/stage.ts"
import { formatNumber, formatPlace, invalidInput } from "../runtime/errors.ts"
import { vectorAt } from "../runtime/lists.ts"
import type { Clock } from "../solver/solver.ts"
import { type TableSignal, tableAt } from "./table-signal.ts"

/** When inputs are read. Before the first step there are no `controls`. */
export type Instant = { readonly time: number; readonly controls?: Readonly<Record<string, number>> }

/** A steady solve takes the inputs' final values. */
export const instantOf = (clock: Clock): Instant =>
  clock.kind === "steady" ? { time: Infinity, controls: {} } : { time: clock.time, controls: clock.controls ?? {} }

export type ControlledSignal = { readonly kind: "controlled"; readonly name: string; readonly initial: number }

export type Signal =
  | number
  | ControlledSignal
  | TableSignal
  | Stage<TableSignal>
  | { readonly kind: "ramp"; readonly to: number; readonly duration: number }
  | { readonly kind: "sine"; readonly amplitude: number; readonly frequency: number; readonly mean?: number }

export const signalAt = (signal: Signal, { time, controls }: Instant): number => {
  if (typeof signal === "number") return signal
  if (signal instanceof Stage)
    throw invalidInput("A table signal has no values until it is read.", "put it among the inputs of a stage")
  if (signal.kind === "table") return tableAt(signal, time)
  if (signal.kind === "controlled") {
    if (!controls) return signal.initial
    if (Object.hasOwn(controls, signal.name)) return controls[signal.name]
    throw invalidInput(
      `No controller sets the signal "${signal.name}".`,
      "give Pipeline.march a Control.loop that sets it",
    )
  }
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

export const scalarAt = (input: ScalarInput, place: readonly number[], instant: Instant, what: string): number => {
  const value = typeof input === "function" ? input(place, instant.time) : signalAt(input, instant)
  if (!Number.isFinite(value)) throw badValue(what, value, "a finite number", place, instant.time)
  return value
}

export const vectorInputAt = (
  input: VectorInput,
  place: readonly number[],
  instant: Instant,
  what: string,
): readonly number[] => {
  const value =
    typeof input === "function" ? input(place, instant.time) : input.map((signal) => signalAt(signal, instant))
  if (!(value?.length === place.length && value.every(Number.isFinite))) {
    throw badValue(what, value, `${place.length} finite numbers`, place, instant.time)
  }
  return value
}

/** The input at each of some places, as one field. */
export const vectorInputOver = (
  input: VectorInput,
  places: Float64Array,
  dimension: number,
  instant: Instant,
  what: string,
): Float64Array => {
  const values = new Float64Array(places.length)
  for (let i = 0; i < places.length / dimension; i++) {
    values.set(vectorInputAt(input, vectorAt(places, i, dimension), instant, what), i * dimension)
  }
  return values
}
