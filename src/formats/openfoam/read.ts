/** OpenFOAM's polyMesh folder. */
import { basename, dirname, join } from "node:path"
import { type FaceList, flatMeshFromFaces, meshFromFaces } from "../../mesh/from-faces.ts"
import { type Group, type Mesh, quoted } from "../../mesh/mesh.ts"
import type { FileReader } from "../../pipeline/stage.ts"
import { formatNumber, formatPlace, invalidInput } from "../../runtime/errors.ts"
import { listCount, range } from "../../runtime/lists.ts"
import { indicesIn } from "../numbers.ts"
import type { Source } from "../source.ts"
import { FoamFile } from "./file.ts"

const required = ["points", "faces", "owner", "neighbour", "boundary"]
const optional = ["cellZones", "faceZones", "pointZones"]

/** Reads the mesh's files, given the polyMesh folder, the one above it, or the case. */
export const gatherPolyMesh = (given: string, reader: FileReader): void => {
  const has = (folder: string, name: string): boolean =>
    [name, `${name}.gz`].some((file) => reader.readIfPresent(join(folder, file)))
  const folders = [join(given, "constant", "polyMesh"), join(given, "polyMesh"), given]
  const folder = folders.find((candidate) => required.some((name) => has(candidate, name)))
  if (!folder) {
    throw invalidInput(
      `The folder ${given} holds no OpenFOAM mesh: there is no points file in it, in polyMesh or in constant/polyMesh.`,
      "run blockMesh in the case first, or name a mesh file",
    )
  }
  for (const name of [...required, ...optional]) {
    if (!has(folder, name) && required.includes(name)) reader.read(join(folder, name), "mesh file")
  }
}

const open = (source: Source, name: string): FoamFile | undefined => {
  const file = [...source.files.keys()].find((path) => basename(path).replace(/\.gz$/, "") === name)
  return file === undefined ? undefined : new FoamFile(source, file)
}

const readCells = (ownerFile: FoamFile, neighbourFile: FoamFile, faceCount: number) => {
  const [owners, neighbours] = [ownerFile.labels(), neighbourFile.labels()]
  if (owners.values.length !== faceCount || faceCount === 0)
    throw owners.fault(0, `there are ${owners.values.length} owners for ${faceCount} faces.`)
  if (neighbours.values.length > faceCount)
    throw neighbours.fault(0, `there are ${neighbours.values.length} neighbours for ${faceCount} faces.`)
  // Each cell has at least four faces, and each face at most two cells.
  const mostCells = Math.floor((faceCount + neighbours.values.length) / 4)
  const inRange = (labels: typeof owners, least: number): Int32Array =>
    indicesIn(
      {
        ...labels,
        fault: (at) => labels.fault(at, `cell ${labels.values[at]} is out of range for ${faceCount} faces.`),
      },
      mostCells,
      "cell",
      least,
    )
  const behind = inRange(owners, 0)
  const ahead = new Int32Array(faceCount).fill(-1)
  ahead.set(inRange(neighbours, -1))
  let cellCount = 0
  for (let face = 0; face < faceCount; face++) {
    if (behind[face] === ahead[face]) throw neighbours.fault(face, `face ${face} has the same cell on both sides.`)
    cellCount = Math.max(cellCount, behind[face] + 1, ahead[face] + 1)
  }
  return { behind, ahead, cellCount }
}

const readPatches = (file: FoamFile, faceCount: number): (Group & { type: string })[] =>
  file.namedDictionaries().map(({ name, entries, at }) => {
    const [first, count] = ["startFace", "nFaces"].map((key) => Number(entries.get(key)))
    if (
      !(Number.isInteger(first) && Number.isInteger(count) && first >= 0 && count >= 0 && first + count <= faceCount)
    ) {
      const cause = `startFace and nFaces of the patch ${quoted([name])} are missing or out of range for ${faceCount} faces.`
      throw file.scanner.error(cause, at)
    }
    return { name, type: String(entries.get("type")), members: range(count).map((k) => first + k) }
  })

const readZones = (file: FoamFile | undefined, kind: "cell" | "face", count: number): Group[] =>
  (file?.namedDictionaries() ?? []).map(({ name, entries, at }) => {
    const labels = entries.get(`${kind}Labels`)
    if (typeof labels !== "object") throw file?.scanner.error(`the zone ${quoted([name])} has no ${kind}Labels.`, at)
    return { name, members: indicesIn(labels, count, kind) }
  })

/** A mesh with `empty` patches is 2D, and its thickness means nothing. */
const build = (source: Source, faces: FaceList, emptyPatches: readonly Group[]): { mesh: Mesh; thickness?: number } => {
  const empty = emptyPatches.map(({ name }) => name)
  const flat = emptyPatches.length > 0 ? flatMeshFromFaces(faces, emptyPatches[0].members) : undefined
  if (!flat) {
    if (empty.length > 0)
      source.notes.add(
        `The mesh stays 3D: it is not one cell thick between flat, parallel empty patches (${quoted(empty)}).`,
      )
    return { mesh: meshFromFaces(faces) }
  }
  if (Math.abs(flat.normal[2]) < 1) {
    const along = `${formatNumber(flat.thickness)} thick along ${formatPlace(flat.normal)}`
    source.notes.add(`The mesh was ${along}; the other two axes, in order, are now x and y.`)
  }
  const left = flat.mesh.topology.boundaries.map(({ name }) => name).filter((name) => empty.includes(name))
  if (left.length > 0) source.notes.add(`These empty patches bound the 2D mesh, and need a condition: ${quoted(left)}.`)
  return { mesh: flat.mesh, thickness: flat.thickness }
}

export const readPolyMesh = (source: Source): { mesh: Mesh; thickness?: number } => {
  const file = (name: string): FoamFile => {
    const found = open(source, name)
    if (!found) throw invalidInput(`The OpenFOAM mesh in ${dirname([...source.files.keys()][0])} has no ${name} file.`)
    return found
  }
  const points = file("points").points()
  const faceNodes = file("faces").faces(points.length / 3)
  const faceCount = listCount(faceNodes)
  const cells = readCells(file("owner"), file("neighbour"), faceCount)
  const patches = readPatches(file("boundary"), faceCount)
  const zones = readZones(open(source, "faceZones"), "face", faceCount)
  const regions = readZones(open(source, "cellZones"), "cell", cells.cellCount)

  const namesWhere = (wanted: (patch: (typeof patches)[number]) => boolean): string[] =>
    patches.filter(wanted).map(({ name }) => name)
  source.ignored(
    "patches without faces",
    namesWhere(({ members }) => members.length === 0),
  )
  source.ignored(
    "the coupling of these patches, which are plain boundaries here",
    namesWhere(({ type, members }) => members.length > 0 && /^(cyclic|processor|mapped|wedge|nonConformal)/.test(type)),
  )
  source.ignored(
    "point zones",
    open(source, "pointZones")
      ?.namedDictionaries()
      .map(({ name }) => name) ?? [],
  )

  const isPatch = new Set(patches.map(({ name }) => name))
  const boundaries = [
    ...patches,
    ...zones.map((zone) => (isPatch.has(zone.name) ? { ...zone, name: `${zone.name} zone` } : zone)),
  ]
  const empty = patches.filter(({ type, members }) => type === "empty" && members.length > 0)
  return source.building(() => build(source, { dimension: 3, points, faceNodes, ...cells, boundaries, regions }, empty))
}
