/** A mesh's cells as VTK's arrays. */
import { facesByCell } from "../../mesh/connectivity.ts"
import { nodesOf, type Topology } from "../../mesh/mesh.ts"
import { cornerCount, mirrored, polyhedron, prism, shapes } from "../../mesh/shapes.ts"
import { ListsBuilder, listAt } from "../../runtime/lists.ts"

/** By shape and node count. The 2D second-order elements have Gmsh's node order; the 3D ones are written as linear. */
const cellTypes: Record<string, number> = {
  triangle: 5,
  triangle6: 22,
  quadrilateral: 9,
  quadrilateral8: 23,
  quadrilateral9: 28,
  polygon: 7,
  tetrahedron: 10,
  hexahedron: 12,
  prism: 13,
  pyramid: 14,
  polyhedron: 42,
}

export const vtkCells = (topology: Topology): Record<string, Int32Array | Uint8Array> => {
  const { elements, faceNodes, owner } = topology
  const cellFaces = elements.shapes.includes(polyhedron) ? facesByCell(topology) : undefined
  const [connectivity, faceStream] = [new ListsBuilder(), new ListsBuilder()]
  const faceoffsets = new Int32Array(topology.cellCount).fill(-1)
  const types = elements.shapes.map((shape, cell) => {
    const nodes = listAt(elements.nodes, cell)
    const secondOrder = cellTypes[`${shapes[shape].name}${nodes.length}`]
    if (cellFaces && shape === polyhedron) {
      const faces = listAt(cellFaces, cell)
      connectivity.add(nodesOf(faceNodes, faces))
      faceStream.push(faces.length)
      for (const face of faces) {
        const corners = listAt(faceNodes, face)
        faceStream.add([corners.length, ...(owner[face] === cell ? corners : corners.toReversed())])
      }
      faceoffsets[cell] = faceStream.size
    } else {
      const written = secondOrder ? nodes : nodes.subarray(0, cornerCount(shape, nodes.length))
      connectivity.add(shape === prism ? mirrored(shape, written) : written)
    }
    return secondOrder ?? cellTypes[shapes[shape].name]
  })
  const { items, start } = connectivity.build()
  const polyhedral = cellFaces && { faces: faceStream.build().items, faceoffsets }
  return { connectivity: items, offsets: start.subarray(1), types, ...polyhedral }
}
