/** One file that holds a page's content, script and styles, and may load nothing else. */
import { join } from "node:path"
import { escapeXml } from "../formats/xml.ts"
import { bytesOf } from "../pipeline/data.ts"
import { writeWhole } from "../runtime/files.ts"
import { type Page, pageName } from "./content.ts"
import { fitted } from "./fit.ts"
import { pageCode } from "./inline.ts"

const formatVersion = 1
const mostBytes = 19.5e6
const policy = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:"

const clipped = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text)

/** No `<` is left in the JSON, so that no text can end its element. */
const serialised = (page: Page, longestText: number): { json: string; arrays: Uint8Array[] } => {
  const arrays: Uint8Array[] = []
  const json = JSON.stringify(page, (_, value) => {
    if (ArrayBuffer.isView(value)) return { array: value.constructor.name, line: arrays.push(bytesOf(value)) - 1 }
    return typeof value === "string" ? clipped(value, longestText) : value
  })
  return { json: json.replaceAll("<", "\\u003c"), arrays }
}

const openingOf = ({ title, status }: Page, json: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="wakeline-report" content="${formatVersion}">
<link rel="icon" href="data:,">
<title>${escapeXml(`${clipped(title, 200)}: ${status.text}`)}</title>
${pageCode()}
</head>
<body>
<noscript>This report needs JavaScript. Its numbers are also in the JSON and CSV files beside it.</noscript>
<script type="application/json" id="content">${json}</script>
<script type="text/plain" id="arrays">`

const closing = "</script>\n</body>\n</html>\n"

const htmlOf = (page: Page, share = 1): Buffer => {
  const { json, arrays } = serialised(fitted(page, share), Math.max(40, 8000 * share))
  const opening = openingOf(page, json)
  const size = arrays.reduce(
    (sum, { length }) => sum + 4 * Math.ceil(length / 3) + 1,
    Buffer.byteLength(opening + closing),
  )
  if (size > mostBytes) return htmlOf(page, 0.7 * share)
  // Written piece by piece, so that the whole is in memory only once.
  const html = Buffer.alloc(size, "\n")
  let at = html.write(opening)
  for (const { buffer, byteOffset, length } of arrays) {
    at += html.write(Buffer.from(buffer, byteOffset, length).toString("base64"), at, "latin1") + 1
  }
  html.write(closing, at)
  return html
}

/** Returns the file's path. */
export const writePage = (folder: string, page: Page): string => {
  writeWhole(join(folder, pageName), htmlOf(page))
  return join(folder, pageName)
}
