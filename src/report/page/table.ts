import { type Cell, pageName, type Table } from "../content.ts"
import { type Child, html } from "./dom.ts"

/** The band that passes is the middle half. */
const gaugeElement = (tolerances: number): HTMLElement =>
  html(
    "span",
    { class: "gauge", title: `${tolerances.toFixed(2)} of the tolerance` },
    html("i", { style: `left: ${50 + 25 * Math.max(-2, Math.min(2, tolerances))}%` }),
  )

const contentOf = (cell: Cell): Child => {
  if (typeof cell === "string") return cell
  const { text, tone, folder, gauge } = cell
  if (folder !== undefined) return html("a", { href: `./${encodeURIComponent(folder)}/${pageName}` }, text)
  return html("span", { class: tone }, typeof gauge === "number" && gaugeElement(gauge), text)
}

export const tableElement = ({ heading, numeric = [], rows }: Table): HTMLElement => {
  const isFilled = (column: number): boolean =>
    rows.some((row) => (typeof row[column] === "string" ? row[column] : row[column].text) !== "")
  const columns = heading.map((_, column) => column).filter(isFilled)
  const rowElement = (tag: "th" | "td", cells: readonly Cell[]): HTMLElement =>
    html(
      "tr",
      {},
      ...columns.map((k) => html(tag, { class: numeric.includes(k) ? "number" : undefined }, contentOf(cells[k]))),
    )
  const body = html("tbody", {}, ...rows.map((row) => rowElement("td", row)))
  return html("div", { class: "scrolls" }, html("table", {}, html("thead", {}, rowElement("th", heading)), body))
}
