// Runs the tests in two uvu processes side by side: those that start whole programs, and the rest.
import { spawn } from "node:child_process"

const wholePrograms = String.raw`(cli[\\/]|examples\.)`
const shares = [String.raw`^${wholePrograms}.*test\.ts$`, String.raw`^(?!${wholePrograms}).*\.test\.ts$`]

/** Only one process prints as it goes, so that their lines do not mix. */
const run = (pattern, live) =>
  new Promise((resolve) => {
    const loaders = ["--import", "tsx", "--import", "./test/support/checked.ts"]
    const child = spawn(process.execPath, [...loaders, "node_modules/uvu/bin.js", "test", pattern, "--no-color"])
    let held = ""
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        if (live) process.stdout.write(text)
        else held += text
      })
    }
    child.on("close", (status) => resolve({ status, held }))
  })

const outcomes = await Promise.all(shares.map((pattern, i) => run(pattern, i === 1)))
for (const { held } of outcomes) process.stdout.write(held)
process.exitCode = outcomes.every(({ status }) => status === 0) ? 0 : 1
