/** Rules that end a march once a probe has settled. */
import type { StopRule } from "../pipeline/sink.ts"
import type { Series } from "./history.ts"
import { recentSwings } from "./periodic.ts"

type Watch = Series & { readonly settled: boolean }

/** Judging looks back over the history, so it is not done at every step. */
const stepsBetweenJudgements = 10

const watching = <View>(
  read: (view: View) => number,
  hasSettled: (series: Series) => boolean,
): StopRule<View, Watch> => ({
  get initial() {
    return { times: [], values: [], settled: false }
  },
  accept({ times, values }, { view, time }) {
    values.push(read(view))
    times.push(time)
    return { times, values, settled: times.length % stepsBetweenJudgements === 1 && hasSettled({ times, values }) }
  },
  holds: ({ settled }) => settled,
})

/** For the last `over` of time, the probe has stayed within `tolerance` of its largest size. One that never moved has not settled. */
export const untilSteady = <View>(
  read: (view: View) => number,
  tolerance: number,
  over: number,
): StopRule<View, Watch> =>
  watching(read, ({ times, values }) => {
    const first = times.findLastIndex((time) => time <= times[times.length - 1] - over)
    const last = values[values.length - 1]
    const size = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
    return first >= 0 && size > 0 && values.slice(first).every((value) => Math.abs(value - last) <= tolerance * size)
  })

/** The mean and the amplitude of the last `periods` periods agree within `tolerance` of the amplitude. */
export const untilPeriodic = <View>(
  read: (view: View) => number,
  tolerance: number,
  periods: number,
): StopRule<View, Watch> =>
  watching(read, (series) => {
    const swings = recentSwings(series, periods)
    return (
      swings.length === periods &&
      swings.every(
        ({ mean, amplitude }) =>
          Math.max(Math.abs(mean - swings[0].mean), Math.abs(amplitude - swings[0].amplitude)) <=
          tolerance * swings[0].amplitude,
      )
    )
  })
