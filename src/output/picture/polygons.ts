/** The polygons that show a mesh, over its own nodes. */
import type { Topology } from "../../mesh/mesh.ts"
import { cornerCount } from "../../mesh/shapes.ts"
import { type Lists, ListsBuilder } from "../../runtime/lists.ts"

/** The outline of each 2D cell. With `curved`, it passes through any nodes in the middle of its sides. */
export const cellOutlines = ({ elements: { shapes, nodes }, cellCount }: Topology, curved: boolean): Lists => {
  const outlines = new ListsBuilder()
  for (let cell = 0; cell < cellCount; cell++) {
    const first = nodes.start[cell]
    const count = nodes.start[cell + 1] - first
    const corners = cornerCount(shapes[cell], count)
    for (let corner = 0; corner < corners; corner++) {
      outlines.push(nodes.items[first + corner])
      if (curved && count >= 2 * corners) outlines.push(nodes.items[first + corners + corner])
    }
    outlines.close()
  }
  return outlines.build()
}

/** The faces on the outside of a mesh, in order. */
export const skinOf = ({ faceNodes: { start, items }, neighbour }: Topology): Lists => {
  const first = start[neighbour.length]
  return { start: start.subarray(neighbour.length).map((at) => at - first), items: items.subarray(first) }
}
