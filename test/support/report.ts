import { readFileSync } from "node:fs"
import { join } from "node:path"

/** The content of a folder's report, read with no browser. */
export const readReport = (folder) => {
  const html = readFileSync(join(folder, "report.html"), "utf8")
  const [json, arrays] = ["content", "arrays"].map((id) => {
    const start = html.indexOf(`id="${id}">`) + id.length + 6
    return html.slice(start, html.indexOf("</script>", start))
  })
  const lines = arrays.split("\n")
  const page = JSON.parse(json, (_, value) =>
    value?.array ? new globalThis[value.array](new Uint8Array(Buffer.from(lines[value.line], "base64")).buffer) : value,
  )
  const blocksOf = (title) => page.sections.find((section) => section.title === title)?.blocks ?? []
  return { ...page, blocksOf, viewer: blocksOf("Fields")[0], chartsOf: (title) => blocksOf(title)[0].charts }
}
