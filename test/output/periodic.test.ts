import { test } from "uvu"
import * as assert from "uvu/assert"
import { periodicStatistics } from "../../src/output/periodic.ts"
import { allNear, near } from "../support/assertions.ts"

const wave = (frequency, t) => Math.sin(2 * Math.PI * frequency * t)

const analyse = (signals, endTime = 10, dt = 0.01) => {
  const times = Array.from({ length: Math.round(endTime / dt) + 1 }, (_, i) => i * dt)
  const warnings = []
  const histories = signals.map((signal, i) => ({ name: `signal${i}`, times, values: times.map(signal) }))
  return { statistics: periodicStatistics(histories, (warning) => warnings.push(warning)), warnings }
}

test("extrema and crossings are found between the steps, after a start-up", () => {
  const { statistics, warnings } = analyse([(t) => 3 + 2 * (1 - Math.exp(-3 * t)) * wave(4.37, t)])
  const [{ mean, amplitude, frequency, drift }] = statistics
  allNear([mean, amplitude, frequency, drift], [3, 2, 4.37, 0], 3e-4)
  assert.equal(warnings, [])
})

test("a signal with unequal peaks is measured over the period of the slowest", () => {
  const drag = (t) => 400 + 20 * Math.cos(4 * Math.PI * 2.3 * t) + 4 * Math.cos(2 * Math.PI * 2.3 * t)
  for (const endTime of [10, 10.1, 10.2, 10.3]) {
    const { statistics, warnings } = analyse([drag, (t) => wave(2.3, t)], endTime, 0.002)
    allNear([statistics[0].mean, statistics[0].amplitude, statistics[0].frequency], [401.95, 22.05, 4.6], 1e-3)
    assert.equal(warnings, [])
  }
})

test("ripples about the mean do not count as periods", () => {
  near(analyse([(t) => wave(1, t) - 0.25 * wave(9, t)], 10, 0.002).statistics[0].frequency, 1, 1e-6)
})

test("a growing signal gets its drift and a warning", () => {
  const { statistics, warnings } = analyse([(t) => Math.exp(0.5 * t) * wave(2, t)], 10, 0.002)
  near(statistics[0].drift, 1 - Math.exp(-0.25), 1e-3)
  assert.match(warnings.join(), /signal0 has not settled/)
})

test("a signal with no period gets numbers and a warning", () => {
  const { statistics, warnings } = analyse([() => 5, (t) => t])
  assert.equal(statistics, [
    { mean: 5, amplitude: 0, frequency: 0, drift: 0 },
    { mean: 7.5, amplitude: 2.5, frequency: 0, drift: 0 },
  ])
  assert.is(warnings.length, 2)
})

test.run()
