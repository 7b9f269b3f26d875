/** What the plots and the viewer of one march share. */
import type uPlot from "uplot"

export interface Clock {
  readonly plots: uPlot[]
  /** Of the frame on show. */
  time?: number
}

const clocks: Clock[] = []

export const clockOf = (index: number): Clock => {
  clocks[index] ??= { plots: [] }
  return clocks[index]
}
