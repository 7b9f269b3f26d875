/** Tells a file's format from its content, and reads it. */
import { basename, dirname } from "node:path"
import type { Mesh } from "../mesh/mesh.ts"
import type { Surface } from "../mesh/surface.ts"
import type { FileReader } from "../pipeline/stage.ts"
import { invalidInput, type WakelineError } from "../runtime/errors.ts"
import { isFolder } from "../runtime/files.ts"
import { gatherIncludes } from "./abaqus/cards.ts"
import { readAbaqus } from "./abaqus/read.ts"
import { looksLikeAirfoil, readAirfoil } from "./airfoil.ts"
import { readFluent } from "./fluent/read.ts"
import { readGmsh } from "./gmsh/read.ts"
import { gatherPolyMesh, readPolyMesh } from "./openfoam/read.ts"
import { headOf, type Source } from "./source.ts"
import { looksLikeBinaryStl, readStl } from "./stl.ts"
import { readSu2 } from "./su2.ts"
import { readLegacyVtk } from "./vtk/legacy.ts"
import { gatherPieces, readXmlVtk } from "./vtk/xml.ts"

interface Format {
  readonly name: string
  /** From the start of the file, as text. */
  matches(head: string, bytes: Buffer): boolean
  /** Reads the other files that this one names. */
  gather?(path: string, reader: FileReader): void
  read(bytes: Buffer, file: string, source: Source): Mesh | Surface
}

const marked = (mark: RegExp) => (head: string) => mark.test(head)

/** The first that matches is taken. */
const formats: readonly Format[] = [
  { name: "Gmsh", matches: marked(/^\$(MeshFormat|Comments)/m), read: readGmsh },
  { name: "VTK legacy", matches: marked(/^#\s*vtk\s+DataFile/i), read: readLegacyVtk },
  {
    name: "VTK XML",
    matches: (head) => head[0] === "<" && head.includes("<VTKFile"),
    gather: gatherPieces,
    read: readXmlVtk,
  },
  { name: "Fluent", matches: marked(/^\(\s*\d+[\s("]/), read: readFluent },
  { name: "STL", matches: (head, bytes) => /^solid\b/i.test(head) || looksLikeBinaryStl(bytes), read: readStl },
  { name: "SU2", matches: marked(/^[ \t]*(NDIME|NZONE)\s*=/im), read: readSu2 },
  {
    name: "Abaqus",
    matches: marked(/^[ \t]*\*(heading|node|element|include|part)\b/im),
    gather: gatherIncludes,
    read: readAbaqus,
  },
  { name: "airfoil", matches: looksLikeAirfoil, read: readAirfoil },
]

const formatOf = (bytes: Buffer): Format | undefined => {
  const head = headOf(bytes)
  return formats.find(({ matches }) => matches(head, bytes))
}

/** Files that users are likely to try, and what to do instead. */
const otherFiles: [mark: RegExp, advice: string][] = [
  [/^.HDF\r\n/, "it is an HDF5 file (CGNS, MED, VTKHDF or Fluent's .h5), so export it in one of those formats"],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, so run `git lfs pull`"],
  [/\bFoamFile\b/, "for OpenFOAM, name the case folder or its polyMesh folder"],
  [
    /\b(Point|Line|SetFactory|Merge)\s*[("]/,
    "for a .geo file, run `gmsh -2` or `gmsh -3` on it and give the .msh file",
  ],
  [/^\$NOD/, "save the mesh from Gmsh as version 4.1 or 2.2"],
]

const unknownFormat = (bytes: Buffer, file: string): WakelineError => {
  const head = headOf(bytes)
  if (head === "") return invalidInput(`The mesh file ${file} is empty.`)
  const known = ["OpenFOAM", ...formats.map(({ name }) => name)].join(", ")
  return invalidInput(
    `${file} is truncated, or is in none of the formats that are read: ${known}.`,
    otherFiles.find(([mark]) => mark.test(head))?.[1],
  )
}

/** ParaView's users mark a case with an empty `.foam` file. */
const caseFolderOf = (path: string): string | undefined =>
  isFolder(path) ? path : /\.(open)?foam$/i.test(basename(path)) ? dirname(path) : undefined

export const gatherMeshFiles = (path: string, reader: FileReader): void => {
  const folder = caseFolderOf(path)
  if (folder) gatherPolyMesh(folder, reader)
  else formatOf(reader.read(path, "mesh file"))?.gather?.(path, reader)
}

export interface Contents {
  readonly format: string
  readonly shape: Mesh | Surface
  /** Of an OpenFOAM mesh that became 2D. */
  readonly thickness?: number
}

/** From the files that `gatherMeshFiles` read. */
export const readContents = (source: Source): Contents => {
  if (!source.files.has(source.path)) {
    const { mesh, thickness } = readPolyMesh(source)
    return { format: "OpenFOAM", shape: mesh, thickness }
  }
  const bytes = source.content(source.path)
  const format = formatOf(bytes)
  if (!format) throw unknownFormat(bytes, source.path)
  return { format: format.name, shape: format.read(bytes, source.path, source) }
}
