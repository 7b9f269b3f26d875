import type { Mesh } from "../mesh/mesh.ts"
import type { FileReader } from "../pipeline/stage.ts"
import { isFolder } from "../runtime/files.ts"
import { readGmsh } from "./gmsh/read.ts"
import { gatherPolyMesh, readPolyMesh } from "./openfoam/read.ts"
import type { Source } from "./source.ts"

export const gatherMeshFiles = (path: string, reader: FileReader): void => {
  if (isFolder(path)) gatherPolyMesh(path, reader)
  else reader.read(path, "mesh file")
}

export const readMesh = (source: Source): Mesh =>
  source.files.has(source.path) ? readGmsh(source.content(source.path), source.path) : readPolyMesh(source).mesh
