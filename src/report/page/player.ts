/** The time slider, and playing. */
import { numberLabel } from "../../output/picture/ticks.ts"
import type { Viewer } from "../content.ts"
import { button, html, menu } from "./dom.ts"

const framesPerSecond = 15

/** It starts at the last frame. */
export const playerElement = ({ frames, closeFrom, timeLabel }: Viewer, show: (index: number) => void): HTMLElement => {
  const last = frames.length - 1
  const slider = html("input", { type: "range", min: 0, max: last, value: last, "aria-label": "Frame" })
  const readout = html("output")
  let [loopFrom, timer] = [closeFrom, 0]

  const label = (index: number): void => {
    readout.textContent = `${timeLabel} ${numberLabel(frames[index].time, 6)}, step ${frames[index].step}`
  }
  const seek = (index: number): void => {
    slider.valueAsNumber = index
    label(index)
    show(index)
  }
  const setPlaying = (playing: boolean): void => {
    clearInterval(timer)
    const advance = (): void => {
      const next = slider.valueAsNumber + 1
      seek(next > last ? loopFrom : next)
    }
    timer = playing ? window.setInterval(advance, 1000 / framesPerSecond) : 0
    play.textContent = playing ? "Pause" : "Play"
  }
  const play = button("Play", () => setPlaying(timer === 0))
  slider.addEventListener("input", () => {
    setPlaying(false)
    seek(slider.valueAsNumber)
  })
  const loops = [
    ["the ending", closeFrom],
    ["the whole run", 0],
  ] as const
  const loop = menu("Loop", loops, (from) => {
    loopFrom = from
    seek(from)
  })
  label(last)
  return html("div", { class: "controls player" }, play, slider, readout, closeFrom > 0 && loop)
}
