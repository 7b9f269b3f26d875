/** A grid of charts. A history has its spectrum beside it. */
import type uPlot from "uplot"
import { numberLabel } from "../../output/picture/ticks.ts"
import type { Chart, Charts } from "../content.ts"
import { spectrumOf } from "../spectrum.ts"
import { html, onWidth } from "./dom.ts"
import { dataOf, plotOf } from "./plot.ts"

const leastPoints = 8
/** Of the peak: what is smaller counts as nothing, both across and up the plot. */
const [leastWorthWidth, leastWorthHeight] = [2e-3, 1e-5]

const figureOf = (chart: Chart, zoomed?: (from: number, to: number) => void) => {
  const [caption, holder] = [html("figcaption", {}, chart.title), html("div")]
  const element = html("figure", { class: chart.series.length > 1 ? "several" : undefined }, caption, holder)
  let [plot, shown]: [uPlot | undefined, Chart] = [undefined, chart]
  onWidth(holder, (width) => {
    if (plot) plot.setSize({ width, height: plot.height })
    else plot = plotOf(shown, holder, zoomed)
  })
  const show = (next: Chart): void => {
    shown = next
    caption.textContent = next.title
    plot?.setData(dataOf(next))
  }
  return { element, show }
}

const spectrumChart = ({ x, series: [{ y }] }: Chart, from: number, to: number): Chart => {
  const chart = (title: string, frequencies: ArrayLike<number>, amplitudes: ArrayLike<number>): Chart => ({
    title: `Spectrum from ${numberLabel(from)} to ${numberLabel(to)}: ${title}`,
    xLabel: "frequency",
    x: frequencies,
    logarithmic: "y",
    series: [{ label: "amplitude", y: amplitudes }],
  })
  const [times, values] = [x, y].map((all) => Array.from(all).filter((_, i) => x[i] >= from && x[i] <= to))
  if (times.length < leastPoints) return chart("too few steps", [], [])
  if (values.every((value) => value === values[0])) return chart("the history is constant", [], [])
  const { frequencies, amplitudes } = spectrumOf(times, values)
  const peak = amplitudes.reduce((best, amplitude, k) => (amplitude > amplitudes[best] ? k : best), 0)
  const end = 1.5 * amplitudes.findLastIndex((amplitude) => amplitude > leastWorthWidth * amplitudes[peak])
  // Under two periods, the peak is that of the window and not of the signal.
  const hasPeak = frequencies[peak] * (to - from) >= 2
  return chart(
    hasPeak ? `peak at ${numberLabel(frequencies[peak], 3)}` : "mostly drift",
    frequencies.slice(1, end),
    amplitudes.slice(1, end).map((amplitude) => Math.max(amplitude, leastWorthHeight * amplitudes[peak])),
  )
}

const withSpectrum = (chart: Chart): HTMLElement => {
  const [first, last] = [chart.x[0], chart.x[chart.x.length - 1]]
  // The start of a run is seldom what its spectrum is wanted for.
  const unzoomed = spectrumChart(chart, (first + 2 * last) / 3, last)
  const spectrum = figureOf(unzoomed)
  const history = figureOf(chart, (from, to) =>
    spectrum.show(from <= first && to >= last ? unzoomed : spectrumChart(chart, from, to)),
  )
  return html("div", { class: "pair" }, history.element, spectrum.element)
}

export const chartsElement = ({ charts }: Charts): HTMLElement =>
  html(
    "div",
    { class: "charts" },
    ...charts.map((chart) => (chart.spectrum ? withSpectrum(chart) : figureOf(chart).element)),
  )
