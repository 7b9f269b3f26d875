import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { gatherMeshFiles, readContents } from "../../src/formats/read.ts"
import { Source } from "../../src/formats/source.ts"
import { shapes } from "../../src/mesh/shapes.ts"
import { meshSummary, surfaceSummary } from "../../src/mesh/summary.ts"
import { isSurface } from "../../src/mesh/surface.ts"
import { readFileSet } from "../../src/pipeline/stage.ts"
import { root } from "./run.ts"

export const samples = join(root, "test/formats/samples")

export const sample = (name) => readFileSync(join(samples, name))

export const sampleText = (name) => sample(name).toString()

export const polyMeshSample = () =>
  Object.fromEntries(readdirSync(join(samples, "polyMesh")).map((name) => [name, sampleText(`polyMesh/${name}`)]))

const contentsOf = (source) => ({ ...readContents(source), notes: [...source.notes].join("\n") })

export const readPath = (path, options = {}) => contentsOf(new Source(readFileSet(path, gatherMeshFiles), options))

/** A file's content, under a name that says nothing of its format. */
export const readContent = (content, options = {}) => contentsOf(Source.of(Buffer.from(content), "/input", options))

/** A folder's files by name, or with `main` one of them and those that it names. */
export const readFiles = (files, main = "") => {
  const entries = Object.entries(files).map(([name, content]) => [join("/case", name), Buffer.from(content)])
  return contentsOf(new Source({ path: join("/case", main), files: new Map(entries) }))
}

export const summaryOf = ({ shape }) => (isSurface(shape) ? surfaceSummary(shape) : meshSummary(shape))

export const sizesOf = (groups) => Object.fromEntries(groups.map(({ name, members }) => [name, members.length]))

/** The sizes of the boundaries and of the regions. */
export const groupsIn = ({ topology }) => [sizesOf(topology.boundaries), sizesOf(topology.regions)]

/** How far any second-order node is from the middle of the corners that it should lie between. */
export const midNodeError = ({ topology: { elements, dimension }, points }) => {
  const errors = [...elements.shapes].flatMap((shape, cell) => {
    const own = [...elements.nodes.items.subarray(elements.nodes.start[cell], elements.nodes.start[cell + 1])]
    return own.flatMap((node, k) =>
      Array.from({ length: dimension }, (_, axis) => {
        const corners = shapes[shape].nodes[k] ?? [k]
        const sum = corners.reduce((total, corner) => total + points[dimension * own[corner] + axis], 0)
        return Math.abs(sum / corners.length - points[dimension * node + axis])
      }),
    )
  })
  return errors.reduce((a, b) => Math.max(a, b), 0)
}
