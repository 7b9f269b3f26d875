/** Thins a page's content until it fits a size, and says what was left out. */
import { bytesIn } from "../output/picture/film.ts"
import type { Block, Chart, Notice, Page, Viewer } from "./content.ts"
import { filmBytes } from "./recorder.ts"

interface Allowance {
  /** Of one viewer. */
  readonly bytes: number
  /** Of one chart. */
  readonly numbers: number
  readonly rows: number
  readonly charts: number
}

const remark = (text: string): Notice => ({ kind: "notice", tone: "quiet", text })

const firstOf = <A>(items: readonly A[], most: number, what: string, make: (kept: A[]) => Block): Block[] => [
  make(items.slice(0, most)),
  ...(items.length > most ? [remark(`Only the first ${most} of ${items.length} ${what} are shown.`)] : []),
]

/** The ends, and the lowest and highest point of each stretch between, so that no peak is lost. */
const envelopeOf = (y: ArrayLike<number>, most: number): number[] => {
  const stretch = Math.ceil((2 * y.length) / most)
  const kept = new Set([0])
  for (let first = 0; first < y.length; first += stretch) {
    let [low, high] = [first, first]
    for (let i = first; i < Math.min(y.length, first + stretch); i++) {
      if (y[i] < y[low]) low = i
      if (y[i] > y[high]) high = i
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high))
  }
  return [...kept.add(y.length - 1)]
}

const fittedChart = (chart: Chart, numbers: number): Chart => {
  const most = Math.max(16, numbers / (chart.series.length + 1))
  const kept = chart.x.length > most && !chart.categories ? envelopeOf(chart.series[0].y, most) : undefined
  const pick = (values: ArrayLike<number>) => new Float64Array(kept ? kept.map((i) => values[i]) : values)
  return {
    ...chart,
    title: kept ? `${chart.title} (${kept.length} of ${chart.x.length} points, with the peaks)` : chart.title,
    x: pick(chart.x),
    series: chart.series.map((own) => ({ ...own, y: pick(own.y), error: own.error && pick(own.error) })),
  }
}

const fittedViewer = (viewer: Viewer, bytes: number): Block => {
  const { scene, frames, closeFrom } = viewer
  if (bytesIn([scene, frames]) <= bytes) return viewer
  if (frames.length === 1) return remark("These fields were left out, to keep the page small.")
  const isKept = (_: unknown, i: number): boolean => (frames.length - 1 - i) % 2 === 0
  const fewer = { frames: frames.filter(isKept), closeFrom: frames.slice(0, closeFrom).filter(isKept).length }
  return fittedViewer({ ...viewer, ...fewer }, bytes)
}

const fittedBlock = (block: Block, { bytes, numbers, rows, charts }: Allowance): Block[] => {
  switch (block.kind) {
    case "viewer":
      return [fittedViewer(block, bytes)]
    case "table":
      return firstOf(block.rows, rows, "rows", (kept) => ({ ...block, rows: kept }))
    case "graph":
      return firstOf(block.nodes, rows, "stages", (kept) => ({ ...block, nodes: kept }))
    case "charts":
      return firstOf(block.charts, charts, "plots", (kept) => ({
        ...block,
        charts: kept.map((chart) => fittedChart(chart, numbers)),
      }))
    default:
      return [block]
  }
}

/** The most that any one may have, if all are to fit in `total` and the small ones keep what they have. */
const fairShare = (sizes: readonly number[], total: number): number => {
  let left = total
  for (const [i, size] of sizes.toSorted((a, b) => a - b).entries()) {
    if (size * (sizes.length - i) > left) return left / (sizes.length - i)
    left -= size
  }
  return Infinity
}

const chartNumbers = 250_000

/** With `share` of the usual allowances. */
export const fitted = (page: Page, share: number): Page => {
  const [rows, charts, sections] = [2000, 200, 200].map((most) => Math.ceil(share * most))
  const shown = page.sections.filter(({ blocks }) => blocks.length > 0)
  const kept = shown.length > sections + 4 ? [...shown.slice(0, sections), ...shown.slice(-4)] : shown
  const blocks = kept.flatMap((section) => section.blocks)
  const films = blocks.flatMap((block) => (block.kind === "viewer" ? [bytesIn(block)] : []))
  const plots = blocks.flatMap((block) => (block.kind === "charts" ? block.charts.slice(0, charts) : []))
  const allowance = {
    bytes: fairShare(films, 1.05 * share * filmBytes),
    numbers: fairShare(
      plots.map(({ x, series }) => x.length * (series.length + 1)),
      share * chartNumbers,
    ),
    rows,
    charts,
  }
  return {
    ...page,
    facts: kept === shown ? page.facts : [...page.facts, ["Sections left out", String(shown.length - kept.length)]],
    sections: kept.map((section) => ({
      ...section,
      blocks: section.blocks.slice(0, rows).flatMap((block) => fittedBlock(block, allowance)),
    })),
  }
}
