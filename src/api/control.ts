import type { Controller, Reading } from "../coupling/control.ts"
import * as settling from "../output/settling.ts"
import {
  callable,
  finite,
  fraction,
  oneOf,
  options,
  positive,
  satisfying,
  text,
  wholeFrom,
} from "../pipeline/codecs.ts"
import type { StopRule } from "../pipeline/sink.ts"
import { declare, type Stage } from "../pipeline/stage.ts"
import type { ControlledSignal } from "../ports/signal.ts"
import type { Data } from "../solver/solver.ts"
import { type Probe, probeStage } from "./run.ts"

const anything = satisfying("anything", () => true)

interface LoopOptions<View, State> {
  readonly reads: Probe<View>
  readonly sets: ControlledSignal
  /** Plain data. It goes into checkpoints. */
  readonly initial: State
  /** A pure function, called after each accepted step. Its output holds for the next step. */
  readonly update: (state: State, reading: Reading) => { readonly state: State; readonly output: number }
}

/** A feedback controller, for the `controllers` of `Pipeline.march`. */
export const loop = <View, State>(given: LoopOptions<View, State>): Stage<Controller<View>> => {
  const sets = options({ kind: oneOf("controlled"), name: text, initial: finite })
  const codec = options({ reads: anything, sets, initial: anything, update: callable() })
  const inputs = { ...given, reads: probeStage(given?.reads, "Control.loop: reads") }
  return declare({ name: "controller", method: "Control.loop", gives: "controller", codec }, inputs, ({ reads }) => ({
    ...(given as unknown as Controller<View>),
    read: reads,
  }))
}

/** Ends a march once the probe has stayed, for `over` of time, within `tolerance` (1e-4) of its largest size. */
export const untilSteady = <View>(
  probe: Probe<View>,
  given: { readonly over: number; readonly tolerance?: number },
): Stage<StopRule<View, Data>> => {
  const codec = options({ probe: anything, over: positive }, { tolerance: fraction })
  const inputs = { ...given, probe: probeStage(probe, "Control.untilSteady: the probe") }
  return declare(
    { name: "until steady", method: "Control.untilSteady", gives: "stop rule", codec },
    inputs,
    ({ probe: read, over, tolerance = 1e-4 }) => settling.untilSteady(read, tolerance, over),
  )
}

/** Ends a march once the mean and amplitude of the probe's last `periods` (3) agree within `tolerance` (0.005) of the amplitude. */
export const untilPeriodic = <View>(
  probe: Probe<View>,
  given: { readonly periods?: number; readonly tolerance?: number } = {},
): Stage<StopRule<View, Data>> => {
  const codec = options({ probe: anything }, { periods: wholeFrom(2), tolerance: fraction })
  const inputs = { ...given, probe: probeStage(probe, "Control.untilPeriodic: the probe") }
  return declare(
    { name: "until periodic", method: "Control.untilPeriodic", gives: "stop rule", codec },
    inputs,
    ({ probe: read, periods = 3, tolerance = 0.005 }) => settling.untilPeriodic(read, tolerance, periods),
  )
}
