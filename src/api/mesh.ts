import { resolve } from "node:path"
import { readInput } from "../formats/files.ts"
import { readGmsh } from "../formats/gmsh/read.ts"
import { type MeshArrays, meshFromArrays } from "../mesh/from-arrays.ts"
import { type Grid, gridMesh } from "../mesh/grid.ts"
import type { Mesh } from "../mesh/mesh.ts"
import { type Quality, qualityOf } from "../mesh/quality.ts"
import { regionOf } from "../mesh/submesh.ts"
import { byName, type Codec, chosen, finite, listOf, options, positive, text, wholeFrom } from "../pipeline/codecs.ts"
import { declare, type Stage } from "../pipeline/stage.ts"
import { meshStage, vectorOf } from "./inputs.ts"

/** Reads a Gmsh file. Physical groups become boundaries and regions. */
export const read = (file: string): Stage<Mesh> =>
  declare({ name: "mesh", gives: "mesh", codec: options({ file: text }) }, { file }, (_, { baseFolder }) => {
    const path = resolve(baseFolder, file)
    return readGmsh(readInput(path, "mesh file"), path)
  })

/** The cells of one region, with the boundaries that touch them. */
export const region = (mesh: Stage<Mesh>, name: string): Stage<Mesh> =>
  declare(
    { name: `region ${name}`, gives: "mesh", codec: options({ mesh: meshStage, name: text }) },
    { mesh, name },
    (inputs) => regionOf(inputs.mesh, name),
  )

const grading = chosen("a positive ratio, or { middle: ratio }", (value) =>
  typeof value === "number" ? positive : options({ middle: positive }),
)

const grid = (name: string, dimension: number, given: Grid): Stage<Mesh> => {
  const perAxis = <A>(item: Codec<A>): Codec<readonly A[]> =>
    listOf(item, `a list of ${dimension} values`, dimension, dimension)
  const codec = options(
    { size: perAxis(positive), cells: perAxis(wholeFrom(1)) },
    { origin: perAxis(finite), grading: perAxis(grading) },
  )
  return declare({ name, gives: "mesh", codec }, given, gridMesh)
}

/** Quadrilaterals, with the boundaries `left`, `right`, `bottom` and `top`. */
export const rectangle = (given: Grid): Stage<Mesh> => grid("rectangle", 2, given)

/** Hexahedra, with the boundaries `left` and `right` in x, `bottom` and `top` in y, and `back` and `front` in z. */
export const box = (given: Grid): Stage<Mesh> => grid("box", 3, given)

const indices = (least: number): Codec<readonly number[]> =>
  listOf(wholeFrom(0), `a list of at least ${least} indices`, least)

const cell = chosen("a list of corners or of faces", (value) =>
  Array.isArray(value) && Array.isArray(value[0]) ? listOf(indices(3), "a list of at least 4 faces", 4) : indices(3),
)

const arrays = options(
  { points: listOf(vectorOf(finite), "a list of points"), cells: listOf(cell, "a list of cells") },
  {
    boundaries: byName(listOf(indices(2), "a list of faces"), "a record of boundaries"),
    regions: byName(indices(1), "a record of regions"),
  },
)

/** Any polygons or polyhedra, in either winding. */
export const fromCells = (given: MeshArrays): Stage<Mesh> =>
  declare({ name: "mesh", gives: "mesh", codec: arrays }, given, meshFromArrays)

export const quality = (mesh: Stage<Mesh>): Stage<Quality> =>
  declare({ name: "quality", codec: options({ mesh: meshStage }) }, { mesh }, (inputs) => qualityOf(inputs.mesh))
