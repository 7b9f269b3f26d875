import { type ColourScale, cssOf } from "../../output/picture/colour.ts"
import type { Range } from "../../output/picture/range.ts"
import { numberLabel, ticksIn } from "../../output/picture/ticks.ts"
import { html } from "./dom.ts"

/** A bar between two boxes in which its ends can be typed. */
export const colourBar = (choose: (range: Range) => void) => {
  const ends = ["Lowest", "Highest"].map((end) =>
    html("input", { type: "number", step: "any", "aria-label": `${end} value of the colour bar` }),
  )
  const [name, bar, note] = [html("strong"), html("div", { class: "bar" }), html("span", { class: "quiet" })]
  for (const input of ends) {
    input.addEventListener("change", () => {
      const [low, high] = ends.map(({ valueAsNumber }) => valueAsNumber)
      for (const each of ends) each.setCustomValidity(low < high ? "" : "The lowest value must be below the highest.")
      if (low < high) choose([low, high])
    })
  }
  return {
    element: html("div", { class: "colour-bar" }, name, ends[0], bar, ends[1], note),
    setScale(label: string, { low, high, colours }: ColourScale): void {
      name.textContent = label
      for (const [i, input] of ends.entries()) {
        input.value = numberLabel([low, high][i], 12).replaceAll("−", "-")
        input.setCustomValidity("")
      }
      bar.style.background = `linear-gradient(to right, ${Array.from(colours, cssOf).join()})`
      const tickAt = (tick: number): HTMLElement =>
        html("span", { style: `left: ${(100 * (tick - low)) / (high - low)}%` }, numberLabel(tick, 7))
      bar.replaceChildren(...ticksIn(low, high, 7).map(tickAt))
    },
    setExtremes([low, high]: Range): void {
      note.textContent = low <= high ? `this frame: ${numberLabel(low, 3)} to ${numberLabel(high, 3)}` : ""
    },
  }
}
