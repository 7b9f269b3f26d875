import { readdirSync, readFileSync } from "node:fs"
import { posix } from "node:path"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { root } from "./support/run.ts"

/** From the top down. Folders on one line may not import each other. */
const layers = [
  "cli",
  "index.ts",
  "api",
  "verification",
  "report",
  "output",
  "coupling",
  "flow structure motion transport",
  "discretisation",
  "ports",
  "formats",
  "partition",
  "mesh",
  "geometry",
  "time",
  "algebra",
  "pipeline",
  "solver",
  "runtime",
].map((line) => line.split(" "))

const importsUnder = (folder) =>
  new Map(
    readdirSync(`${root}/${folder}`, { recursive: true })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => {
        const text = readFileSync(`${root}/${folder}/${file}`, "utf8")
        return [file.replaceAll("\\", "/"), [...text.matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => name)]
      }),
  )

const graph = new Map(
  [...importsUnder("src")].map(([file, names]) => [
    file,
    names
      .filter((name) => name.startsWith("."))
      .map((name) => posix.join(posix.dirname(file), name.replace(/\.kernel$/, "$&.ts"))),
  ]),
)

test("imports point down the layers", () => {
  const folderOf = (file) => file.split("/")[0]
  const depthOf = (file) => layers.findIndex((layer) => layer.includes(folderOf(file)))
  assert.ok(graph.size > 50)
  for (const [file, targets] of graph) {
    assert.ok(depthOf(file) >= 0, `${file} is in no layer`)
    for (const target of targets) {
      assert.ok(folderOf(file) === folderOf(target) || depthOf(target) > depthOf(file), `${file} imports ${target}`)
    }
  }
})

test("imports have no cycle", () => {
  const cleared = new Set()
  const visit = (file, path) => {
    assert.not.ok(path.includes(file), [...path, file].join(" → "))
    if (cleared.has(file)) return
    for (const target of graph.get(file)) visit(target, [...path, file])
    cleared.add(file)
  }
  for (const file of graph.keys()) visit(file, [])
})

test("pipelines use the public API alone", () => {
  for (const [file, names] of importsUnder("pipelines")) {
    assert.equal(
      names.filter((name) => !name.includes("/fixtures/")),
      ["wakeline"],
      file,
    )
  }
})

test.run()
