#!/usr/bin/env node
import { readFileSync } from "node:fs"

const usage = `Usage: wakeline run FILE [options]

Runs the pipeline that FILE exports.

  --set NAME=VALUE  Set a parameter; repeat for several
  --workers N       Threads to compute on (default: one for each core, up to 8)
  --out DIR         The output folder (default: out/ and the pipeline's name)
  --no-cache        Compute every stage, as every run does at present
  --json            Print one JSON object, and everything else on standard error

wakeline --version prints the version.
Exit status: 0 success, 1 the simulation or a check failed, 2 bad input or usage, 130 interrupted.
`

const args = process.argv.slice(2)

if (args[0] === "--version") {
  console.log(JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version)
} else if (args.includes("--help") || args.includes("-h")) {
  process.stdout.write(usage)
} else if (args.length === 0) {
  process.stderr.write(usage)
  process.exitCode = 2
} else {
  // Loaded only now, so that the answers above are instant.
  const { runCommand } = await import("./run.ts")
  process.exitCode = await runCommand(args)
}
