/** What flows, structures and mesh motions offer, so that any of them can be joined without knowing the others. */
import type { Snapshot } from "../formats/vtk/write.ts"
import type { Mesh } from "../mesh/mesh.ts"
import { invalidInput } from "../runtime/errors.ts"
import type { Lists } from "../runtime/lists.ts"
import type { Data, Solver } from "../solver/solver.ts"

/** What is given once for all parts of a run. */
export interface Setting {
  readonly steady: boolean
  readonly gravity?: readonly number[]
  /** The pressure on a structure's dry side. Loads and forces count the excess over it. */
  readonly ambientPressure: number
}

export const gravityIn = ({ gravity }: Setting, dimension: number): readonly number[] => {
  if (gravity && gravity.length !== dimension) throw invalidInput(`gravity needs ${dimension} components on this mesh.`)
  return gravity ?? new Array(dimension).fill(0)
}

/** Where a mesh's nodes are and how fast they move. */
export interface MeshMotion {
  readonly points: Float64Array
  readonly velocities: Float64Array
}

/** Forces, not tractions, on the nodes of a surface. */
export interface NodalForces {
  readonly forces: Float64Array
}

/** Faces at rest, over their own nodes. A 2D face lists its ends, then its middle node if it is quadratic. */
export interface Surface {
  readonly dimension: number
  readonly points: Float64Array
  readonly faces: Lists
}

/** Copies, with one entry or vector for each cell, in the order of the mesh as it was given. */
export type FlowFields = Readonly<Record<"cellCentres" | "volumes" | "velocity" | "pressure", Float64Array>>

/** Copies, with one vector for each node. `points` are at rest. */
export type StructureFields = Readonly<Record<"points" | "displacement", Float64Array>>

export interface FlowView {
  /** On the nodes of the wetted boundaries, in the order of `nodesOf`. */
  load(): NodalForces
  /** Of the fluid on these boundaries. */
  force(boundaries: readonly string[]): number[]
  /** At places fixed in space. */
  velocityAt(place: readonly number[]): number[]
  pressureAt(place: readonly number[]): number
  /** The mean of ½ |u|² over the volume. */
  kineticEnergy(): number
  fields(): FlowFields
  snapshot(): Snapshot
}

export interface StructureView {
  /** Of the nodes of the loaded surface. */
  surfaceDisplacement(): Float64Array
  /** Of the material point that starts at `place`. */
  displacementAt(place: readonly number[]): number[]
  fields(): StructureFields
  /** Absent if the structure has no cells to draw. */
  snapshot?(): Snapshot
}

/** Something that can run by itself. */
export interface Simulation<View> {
  readonly cells: number
  start(setting: Setting): Solver<Data, undefined, View>
}

export interface FlowModel extends Simulation<{ readonly flow: FlowView }> {
  readonly mesh: Mesh
  /** The solver on a mesh that moves, with `wetted` as walls that follow it. */
  coupled(setting: Setting, wetted: readonly string[]): Solver<Data, MeshMotion, FlowView>
}

export interface StructureModel extends Simulation<{ readonly structure: StructureView }> {
  coupled(
    setting: Setting,
    loaded: readonly string[],
  ): { surface: Surface; solver: Solver<Data, NodalForces, StructureView> }
}

export interface MotionModel {
  /** The solver that takes the displacement of the `driven` nodes. */
  coupled(mesh: Mesh, driven: Int32Array): Solver<Data, Float64Array, MeshMotion>
}

/** A simulation's solver from that of its one part. */
export const viewedAs = <Part extends string, View>(
  part: Part,
  solver: Solver<Data, undefined, View>,
): Solver<Data, undefined, Record<Part, View>> => ({
  ...solver,
  output: (state) => ({ [part]: solver.output(state) }) as Record<Part, View>,
})
