/**
 * A mesh with its names as a `.vtu` file. The faces of named boundaries follow the cells. The cell array `group`
 * numbers each combination of names, and the field data lists the numbers that belong to each name.
 */
import { membershipOf } from "../../mesh/groups.ts"
import type { Group, Mesh } from "../../mesh/mesh.ts"
import { range } from "../../runtime/lists.ts"
import { type Written, withLegalNames } from "../names.ts"
import { vtkCells } from "./cells.ts"
import { unstructuredGrid } from "./write.ts"

export const writeVtu = (mesh: Mesh): Written => {
  const { topology } = mesh
  const notes: string[] = []
  const ofCells = membershipOf(topology.regions, topology.cellCount).classOf
  const ofFaces = membershipOf(topology.boundaries, topology.owner.length).classOf
  const faces = range(ofFaces.length).filter((face) => ofFaces[face] > 0)
  const firstOfFaces = ofCells.reduce((a, b) => Math.max(a, b), 0)
  const group = new Int32Array(ofCells.length + faces.length).map((_, i) =>
    i < ofCells.length ? ofCells[i] : firstOfFaces + ofFaces[faces[i - ofCells.length]],
  )
  const namesOf = (kind: string, groups: readonly Group[], numberOf: (member: number) => number) =>
    withLegalNames(groups, (name) => name.replace(/\p{Cc}/gu, "_"), notes).map(
      ({ name, members }) => [`${kind} ${name}`, Int32Array.from(new Set(members.map(numberOf)))] as const,
    )
  const names = [
    ...namesOf("region", topology.regions, (cell) => ofCells[cell]),
    ...namesOf("boundary", topology.boundaries, (face) => firstOfFaces + ofFaces[face]),
  ]
  const pieces = unstructuredGrid(mesh, vtkCells(topology, faces), {
    cellFields: names.length > 0 ? { group } : {},
    nodeFields: {},
    lists: Object.fromEntries(names),
  })
  return { files: { "": Array.from(pieces, (piece) => Buffer.from(piece)) }, notes }
}
