/** The script of every page. This folder runs in the browser, so nothing that it imports may need Node. */
import type { Block, Page, Section } from "../content.ts"
import { chartsElement } from "./charts.ts"
import { checkbox, html } from "./dom.ts"
import { loadPage } from "./load.ts"
import { graphElement } from "./stage-graph.ts"
import { tableElement } from "./table.ts"
import { viewerElement } from "./viewer.ts"

const reloadSeconds = 10

const blockElement = (block: Block): Element => {
  switch (block.kind) {
    case "table":
      return tableElement(block)
    case "notice":
      return html("p", { class: `notice ${block.tone}` }, block.text)
    case "charts":
      return chartsElement(block)
    case "viewer":
      return viewerElement(block)
    case "graph":
      return graphElement(block)
  }
}

const sectionElement = ({ title, note, blocks }: Section, index: number): HTMLElement =>
  html(
    "section",
    { id: `section-${index}` },
    html("h2", {}, title),
    note && html("p", { class: "note" }, note),
    ...blocks.map(blockElement),
  )

/** A reload would undo a zoom, so it waits until the reader has left the page alone for a while. */
const reloader = (): HTMLElement => {
  let [wanted, touched] = [true, performance.now()]
  for (const type of ["pointermove", "pointerdown", "keydown", "wheel"]) {
    addEventListener(type, () => {
      touched = performance.now()
    })
  }
  setInterval(() => {
    if (wanted && performance.now() - touched >= 1000 * reloadSeconds) location.reload()
  }, 1000)
  return checkbox("Keep up with the run", wanted, (checked) => {
    wanted = checked
  })
}

const headerElement = ({ title, subject, status, facts }: Page): HTMLElement =>
  html(
    "header",
    {},
    html("p", { class: "subject" }, `Wakeline · ${subject}`),
    html(
      "div",
      { class: "title" },
      html("h1", {}, title),
      html("span", { class: `badge ${status.tone}`, role: "status" }, status.text),
      status.tone === "busy" && reloader(),
    ),
    html("dl", {}, ...facts.map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value)))),
  )

const page = loadPage()
document.body.append(
  headerElement(page),
  html("nav", {}, ...page.sections.map(({ title }, i) => html("a", { href: `#section-${i}` }, title))),
  html("main", {}, ...page.sections.map(sectionElement)),
)
