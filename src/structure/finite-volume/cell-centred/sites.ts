/**
 * The cell-centred solid's unknowns: each cell; each face on the outside or between materials, whose equation is the
 * balance of tractions there; and each supported node, of which only the held components count.
 */
import { inner, minus } from "../../../algebra/small.ts"
import { gradientsBy } from "../../../discretisation/vector-weights.ts"
import { meanOver, nodeCount } from "../../../mesh/mesh.ts"
import { resident, scoped } from "../../../runtime/arena.ts"
import { gathered, listAt, vectorAt } from "../../../runtime/lists.ts"
import type { Body, Part } from "../body.ts"
import { supportsOf } from "../supports.ts"

export interface Sites {
  readonly count: number
  readonly places: Float64Array
  /** −1 for a face or a node that is no site. A cell's site is its own index. */
  readonly ofFace: Int32Array
  readonly ofNode: Int32Array
}

export const sitesOf = (body: Body): Sites => {
  const { mesh, parts } = body
  const { dimension, cellCount, owner } = mesh.topology
  const [ofFace, ofNode] = [owner.length, nodeCount(mesh)].map((length) => new Int32Array(length).fill(-1))
  const others: number[][] = []
  for (const { mesh: own, faces, geometry } of parts) {
    for (let face = own.topology.neighbour.length; face < faces.length; face++) {
      if (ofFace[faces[face]] < 0)
        ofFace[faces[face]] = cellCount - 1 + others.push(vectorAt(geometry.faceCentre, face, dimension))
    }
  }
  for (const node of supportsOf(body).bySite.keys())
    ofNode[node] = cellCount - 1 + others.push(vectorAt(mesh.points, node, dimension))

  const count = cellCount + others.length
  const places = new Float64Array(count * dimension)
  for (const { cells, geometry } of parts) {
    for (const [own, cell] of cells.entries())
      places.set(vectorAt(geometry.cellCentre, own, dimension), cell * dimension)
  }
  places.set(others.flat(), cellCount * dimension)
  return { count, places, ofFace, ofNode }
}

/** The sites behind and ahead of each face of a part. */
export const sidesOf = ({ mesh, cells, faces }: Part, { ofFace }: Sites): [behind: Int32Array, ahead: Int32Array] => {
  const { owner, neighbour } = mesh.topology
  return [
    owner.map((cell) => cells[cell]),
    faces.map((whole, face) => (face < neighbour.length ? cells[neighbour[face]] : ofFace[whole])),
  ]
}

/** A field at the sites from its values at the nodes, exact where it is linear. */
export const fromNodes = (
  { parts, kinematics: { dimension: d } }: Body,
  sites: Sites,
  nodal: Float64Array,
): Float64Array => {
  const field = new Float64Array(sites.places.length)
  for (const { mesh, nodes, cells, faces, cellNodes, cellGradient } of parts) {
    const { faceNodes, owner, neighbour } = mesh.topology
    const values = gathered(nodal, nodes, d)
    const gradients = scoped(() => gradientsBy(cellGradient, resident(values)).slice())
    const fill = (site: number, cell: number, corners: Int32Array): void => {
      const offset = minus(vectorAt(sites.places, site, d), meanOver(mesh.points, corners, d))
      const slopes = (i: number): number[] => offset.map((_, j) => gradients[(cell * d + j) * d + i])
      field.set(
        meanOver(values, corners, d).map((mean, i) => mean + inner(slopes(i), offset)),
        site * d,
      )
    }
    for (const [cell, site] of cells.entries()) fill(site, cell, listAt(cellNodes, cell))
    for (let face = neighbour.length; face < owner.length; face++)
      fill(sites.ofFace[faces[face]], owner[face], listAt(faceNodes, face))
  }
  for (const [node, site] of sites.ofNode.entries()) if (site >= 0) field.set(vectorAt(nodal, node, d), site * d)
  return field
}
