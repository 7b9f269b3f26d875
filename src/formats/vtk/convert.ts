/**
 * A mesh with its names as a `.vtu` file. The faces of named boundaries follow the cells. The cell array `group`
 * numbers each combination of names, and the field data lists the numbers that belong to each name.
 */
import { membershipOf } from "../../mesh/groups.ts"
import { type Group, type Mesh, nodeCount } from "../../mesh/mesh.ts"
import { range } from "../../runtime/lists.ts"
import { type Written, withLegalNames } from "../names.ts"
import { vtkCells } from "./cells.ts"
import { dataArray, document, element, fieldArrays } from "./write.ts"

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
  const namesOf = (kind: string, groups: readonly Group[], numberOf: (member: number) => number): string[] =>
    withLegalNames(groups, (name) => name.replace(/\p{Cc}/gu, "_"), notes).map(({ name, members }) => {
      const numbers = Int32Array.from(new Set(members.map(numberOf)))
      return dataArray(`${kind} ${name}`, numbers).replace(" ", ` NumberOfTuples="${numbers.length}" `)
    })
  const names = [
    ...namesOf("region", topology.regions, (cell) => ofCells[cell]),
    ...namesOf("boundary", topology.boundaries, (face) => firstOfFaces + ofFaces[face]),
  ]
  const text = document("UnstructuredGrid", ' compressor="vtkZLibDataCompressor"', [
    element("FieldData", "", names),
    element("Piece", `NumberOfPoints="${nodeCount(mesh)}" NumberOfCells="${group.length}"`, [
      element("Points", "", fieldArrays({ points: mesh.points }, nodeCount(mesh))),
      element(
        "Cells",
        "",
        Object.entries(vtkCells(topology, faces)).map(([name, values]) => dataArray(name, values)),
      ),
      element("CellData", "", names.length > 0 ? [dataArray("group", group)] : []),
    ]),
  ])
  return { files: { "": [Buffer.from(text)] }, notes }
}
