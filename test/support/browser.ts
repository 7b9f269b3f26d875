import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { pathToFileURL } from "node:url"

/** From `WAKELINE_CHROMIUM`, or on the path. */
export const chromiumPath =
  process.env.WAKELINE_CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
    .find(existsSync)

export const launchBrowser = async () => {
  const { chromium } = await import("playwright-core")
  const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
  return chromium.launch({ executablePath: chromiumPath, args: quiet.map((name) => `--disable-${name}`) })
}

/** Opens a folder's report offline. Throws if the page raises an error, shows a dialog or asks for anything else. */
export const withReport = async (browser, folder, body) => {
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 900 } })
  const faults = []
  page.setDefaultTimeout(15_000)
  page.on("pageerror", (error) => faults.push(error.stack))
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()))
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss())
  page.on("request", (request) => {
    if (!/^data:|^file:.*\/report\.html$/.test(request.url())) faults.push(`a request for ${request.url()}`)
  })
  try {
    await page.goto(pathToFileURL(join(folder, "report.html")).href)
    await body(page)
  } finally {
    await page.close()
  }
  if (faults.length > 0) throw new Error(faults.join("\n"))
}
