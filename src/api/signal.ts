import type { ControlledSignal, Signal } from "../ports/signal.ts"

/** Rises from 0 to `to` along half a cosine wave, and then stays there. */
export const ramp = (to: number, options: { readonly duration: number }): Signal => ({ ...options, kind: "ramp", to })

/** mean + amplitude sin(2π frequency t) */
export const sine = (options: {
  readonly amplitude: number
  readonly frequency: number
  readonly mean?: number
}): Signal => ({
  ...options,
  kind: "sine",
})

/** A value that a `Control.loop` sets for each step. It is `initial` until the first step has been accepted. */
export const controlled = (name: string, initial: number): ControlledSignal => ({ kind: "controlled", name, initial })
