/** Writes a mesh in the format that the target's name asks for. */
import { basename, extname, join } from "node:path"
import type { Mesh } from "../mesh/mesh.ts"
import { invalidInput } from "../runtime/errors.ts"
import { isFile, isFolder, namesIn, remove, writeWhole } from "../runtime/files.ts"
import { writeGmsh } from "./gmsh/write.ts"
import type { Written } from "./names.ts"
import { writePolyMesh } from "./openfoam/write.ts"
import { writeVtu } from "./vtk/convert.ts"

const byEnding = new Map([
  [".msh", writeGmsh],
  [".vtu", writeVtu],
])

/** A mesh in a case is never replaced: its fields, sets and zones would no longer fit. */
const polyMeshFolder = (target: string): string => {
  if (isFile(target) || (extname(target) !== "" && !/[\\/]$/.test(target) && !isFolder(target)))
    throw invalidInput(
      `Cannot tell what to convert to from the name ${target}.`,
      "end it in .msh for Gmsh, in .vtu for VTK, or in / for an OpenFOAM case",
    )
  const folder = basename(target) === "polyMesh" ? target : join(target, "constant", "polyMesh")
  if (namesIn(folder).some((name) => name !== "blockMeshDict"))
    throw invalidInput(`${folder} holds a mesh already.`, "remove that folder, or name another case")
  return folder
}

/** Checks the target at once, and gives where the mesh will go and what writes it. */
export const converterTo = (target: string): { path: string; write(mesh: Mesh): Written["notes"] } => {
  const single = /[\\/]$/.test(target) ? undefined : byEnding.get(extname(target).toLowerCase())
  const path = single ? target : polyMeshFolder(target)
  const write = (mesh: Mesh): Written["notes"] => {
    const { files, notes } = (single ?? writePolyMesh)(mesh)
    try {
      for (const [file, content] of Object.entries(files)) writeWhole(join(path, file), content)
    } catch (thrown) {
      if (!single) for (const file of Object.keys(files)) remove(join(path, file))
      throw thrown
    }
    return [...new Set(notes)]
  }
  return { path, write }
}
