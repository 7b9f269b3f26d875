import type { Signal } from "../ports/signal.ts"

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
