import { spawn } from "node:child_process"
import { createHash } from "node:crypto"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { loadPipeline } from "../../src/cli/load.ts"
import { Pipeline } from "../../src/index.ts"
import { emptyJournal } from "../../src/pipeline/scheduler.ts"
import { Lifetime } from "../../src/runtime/arena.ts"
import { runCase, valuesFor } from "../../src/verification/case.ts"

export const root = fileURLToPath(new URL("../..", import.meta.url))
export const coarseFlag = join(root, "fixtures/turek-hron-coarse.msh")

const scratchRoot = mkdtempSync(join(tmpdir(), "wakeline-test-"))
process.on("exit", () => rmSync(scratchRoot, { recursive: true, force: true }))

export const scratch = () => mkdtempSync(join(scratchRoot, "case-"))

export const scratchFile = (name, content) => {
  const path = join(scratch(), name)
  writeFileSync(path, content)
  return path
}

const execute = async (pipeline, given, environment) => {
  const journal = emptyJournal()
  const all = { baseFolder: root, outputFolder: scratch(), workers: 1, ...environment }
  const outcome = await Effect.runPromise(
    Effect.either(runCase(pipeline, valuesFor(pipeline, given, all.baseFolder), all, journal)),
  )
  if (Either.isLeft(outcome)) throw outcome.left
  return { ...outcome.right, ...journal, folder: all.outputFolder }
}

/** Computes a record of stages, as a pipeline file would return it. */
export const compute = (results, environment = {}) =>
  execute(
    Pipeline.define({ name: "test" }, () => results),
    {},
    environment,
  )

/** The value of one stage. */
export const evaluated = async (stage) => {
  const kept = []
  await compute({ count: Pipeline.stage("keep", stage, (result) => kept.push(result)) })
  return kept[0]
}

/** Runs a file of `pipelines/`. */
export const runBundled = async (file, given = {}, environment = {}) => {
  const path = join(root, "pipelines", file)
  return execute(await loadPipeline(path), given, { baseFolder: dirname(path), ...environment })
}

/** Frees all that a synchronous test allocates. */
export const inArena = (body) => () => {
  const lifetime = new Lifetime()
  try {
    lifetime.keepAll(body)
  } finally {
    lifetime.release()
  }
}

/** The built command, as users run it. `started` gets the child process. */
export const wakeline = (args, { cwd = scratch(), started = (_child) => {} } = {}) =>
  new Promise((resolve) => {
    const env = { ...process.env, WAKELINE_CHECKED: "" }
    const child = spawn(process.execPath, [join(root, "dist/cli/main.js"), ...args], { cwd, env })
    const output = { stdout: "", stderr: "" }
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (chunk) => {
        output[stream] += chunk
      })
    }
    child.on("close", (status) => resolve({ status, ...output, cwd }))
    started(child)
  })

export const readHistory = (folder, name) =>
  readFileSync(join(folder, `${name}.csv`), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number))

/** A hash of every bit in some plain data. */
export const fingerprint = (data) => {
  const bytes = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString("base64")
  const text = JSON.stringify(data, (_, value) => (ArrayBuffer.isView(value) ? bytes(value) : value))
  return createHash("sha256").update(text).digest("hex")
}
