import { basename, join } from "node:path"
import { writeWhole } from "../formats/files.ts"
import { pvdText, type SeriesEntry, type Snapshot, vtuText } from "../formats/vtk/write.ts"
import type { Sink } from "../pipeline/march.ts"
import { outputPath } from "./history.ts"

export type Parts = Readonly<Partial<Record<"flow" | "structure", { snapshot(): Snapshot }>>>

type Series = { readonly entries: readonly SeriesEntry[]; readonly frames: number; readonly due: number }

/**
 * Writes each part as a `.vtu` file at the first step on or after each multiple of `every`, and at the end.
 * The `.pvd` file is replaced after each, so it only ever lists whole files.
 */
export const fieldSink = (every: number | undefined): Sink<Parts, Series, undefined> => ({
  start: () => ({ entries: [], frames: 0, due: 0 }),
  accept(series, { view, time, last }, context) {
    const intervals = every === undefined ? -1 : Math.floor(time / every + 1e-6)
    if (intervals < series.due && !last) return series
    const written = Object.entries(view).map(([name, part], index) => {
      const file = `${name}-${String(series.frames).padStart(5, "0")}.vtu`
      writeWhole(join(outputPath(context), file), vtuText(part.snapshot()))
      return { time, part: index, name, file: `${basename(outputPath(context))}/${file}` }
    })
    const entries = [...series.entries, ...written]
    writeWhole(outputPath(context, ".pvd"), pvdText(entries))
    context.wrote(outputPath(context, ".pvd"))
    return { entries, frames: series.frames + 1, due: intervals + 1 }
  },
  finish: () => undefined,
})
