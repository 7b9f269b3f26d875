/** The page's styles and compiled modules, as elements. An import map holds the modules, so no bundler is needed. */
import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { posix } from "node:path"

const entry = "report/page/main.js"

const own = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8")
const ofUplot = (path: string): string => readFileSync(createRequire(import.meta.url).resolve(`uplot/${path}`), "utf8")

/** The entry and all that it imports, by path. A data URL cannot resolve a relative import, so those become paths. */
const modules = (): Map<string, string> => {
  const found = new Map([[entry, ""]])
  for (const path of found.keys()) {
    const code = own(`dist/${path}`).replace(/(?<= from ")\.[^"]+/g, (relative) => {
      const imported = posix.join(posix.dirname(path), relative)
      if (!found.has(imported)) found.set(imported, "")
      return imported
    })
    found.set(path, code)
  }
  return found.set("uplot", `/* ${ofUplot("LICENSE")} */\n${ofUplot("dist/uPlot.iife.min.js")}\nexport default uPlot`)
}

let elements: string | undefined

export const pageCode = (): string => {
  const urlOf = ([path, code]: [string, string]): string[] => [
    path,
    `data:text/javascript;charset=utf-8;base64,${Buffer.from(`${code}\n//# sourceURL=${path}`).toString("base64")}`,
  ]
  elements ??= [
    `<style>${ofUplot("dist/uPlot.min.css")}\n${own("assets/report.css")}</style>`,
    `<script type="importmap">${JSON.stringify({ imports: Object.fromEntries([...modules()].map(urlOf)) })}</script>`,
    `<script type="module">import "${entry}"</script>`,
  ].join("\n")
  return elements
}
