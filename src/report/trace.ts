/** A number over a run of any length, in bounded memory. */

/** Each entry is the most extreme of `span` samples. It grows in place, as a history does. */
export type Trace = {
  readonly keeps: "largest" | "smallest"
  span: number
  count: number
  x: number[]
  y: number[]
}

const mostEntries = 2048

export const emptyTrace = (keeps: Trace["keeps"]): Trace => ({ keeps, span: 1, count: 0, x: [], y: [] })

export const extend = (trace: Trace, x: number, y: number): void => {
  const outdoes = (one: number, other: number): boolean => (trace.keeps === "largest" ? one > other : one < other)
  if (trace.count === mostEntries * trace.span) {
    const { x: xs, y: ys } = trace
    const kept = Array.from({ length: mostEntries / 2 }, (_, i) => 2 * i + Number(outdoes(ys[2 * i + 1], ys[2 * i])))
    Object.assign(trace, { span: 2 * trace.span, x: kept.map((i) => xs[i]), y: kept.map((i) => ys[i]) })
  }
  const entry = Math.floor(trace.count++ / trace.span)
  if (entry < trace.y.length && !outdoes(y, trace.y[entry])) return
  trace.x[entry] = x
  trace.y[entry] = y
}
