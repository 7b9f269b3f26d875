/** VTK's structured, rectilinear and image grids, whose cells follow from the number of points along each axis. */
import type { WakelineError } from "../../runtime/errors.ts"
import { range } from "../../runtime/lists.ts"
import type { Source } from "../source.ts"
import { allOfType, type Cells } from "./dataset.ts"
import { hexahedronCode, quadrilateralCode } from "./types.ts"

type Fault = (cause: string) => WakelineError

/** A cell's faces, nodes and neighbours, once the mesh is built. */
const bytesPerCell = 100

export const gridCells = (sizes: readonly number[], source: Source, fault: Fault): Cells => {
  const strides = [1, sizes[0], sizes[0] * sizes[1]].filter((_, axis) => sizes[axis] > 1)
  if (sizes.length !== 3 || !sizes.every((size) => Number.isInteger(size) && size > 0) || strides.length < 2)
    throw fault("a grid needs three whole sizes, and more than one point along at least two axes.")
  const [nx, ny, nz] = sizes.map((size) => Math.max(1, size - 1))
  source.expand(bytesPerCell * nx * ny * nz, fault)
  const base = [0, strides[0], strides[0] + strides[1], strides[1]]
  const corners = strides.length === 2 ? base : [...base, ...base.map((corner) => corner + strides[2])]
  const items = new Int32Array(nx * ny * nz * corners.length)
  for (let cell = 0, at = 0; at < items.length; cell++) {
    const first = (cell % nx) + sizes[0] * ((Math.floor(cell / nx) % ny) + sizes[1] * Math.floor(cell / (nx * ny)))
    for (const corner of corners) items[at++] = first + corner
  }
  const start = range(nx * ny * nz + 1).map((cell) => cell * corners.length)
  return allOfType({ start, items }, strides.length === 2 ? quadrilateralCode : hexahedronCode, (_, cause) =>
    fault(cause),
  )
}

/** Every combination of the coordinates along the three axes, with x running fastest. */
export const gridPoints = (
  sizes: readonly number[],
  along: (axis: number, index: number) => number,
  fault: Fault,
): Float64Array => {
  const strides = [1, sizes[0], sizes[0] * sizes[1]]
  const points = new Float64Array(3 * strides[2] * sizes[2])
  for (let i = 0; i < points.length; i++) {
    const axis = i % 3
    points[i] = along(axis, Math.floor(i / (3 * strides[axis])) % sizes[axis])
    if (!Number.isFinite(points[i])) throw fault("a coordinate of the grid is missing, or is not a finite number.")
  }
  return points
}
