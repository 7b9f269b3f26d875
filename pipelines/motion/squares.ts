// A unit square centred in one of side 3 travels towards a wall, which is 1 away, and turns. Only the mesh moves.
import { Check, Geometry, Mesh, Motion, Output, Parameter, Pipeline } from "wakeline"
import { holedBlocks } from "../../fixtures/holed-blocks.ts"

const methods = {
  elastic: Motion.elastic(),
  jacobian: Motion.elastic({ stiffening: "jacobian", incremental: true }),
  laplace: Motion.laplace(),
  cellLaplace: Motion.cellLaplace(),
  distortion: Motion.distortion(),
  radialBasis: Motion.radialBasis(),
  twoDistance: Motion.twoDistance(),
  exponential: Motion.exponential(),
  submesh: Motion.submesh({ incremental: true }),
  transfinite: Motion.transfinite(),
  rigid: Motion.rigid(),
}
const names = Object.keys(methods) as (keyof typeof methods)[]
const closing = { absolute: 0, source: "López et al." }

/** Transfinite interpolation needs structured blocks. */
const blocks = (cells: number) => {
  const axis = { at: [-1.5, -0.5, 0.5, 1.5], cells: [cells, cells, cells] }
  return Mesh.blocks(holedBlocks(axis, axis))
}

export default Pipeline.define(
  {
    name: "squares",
    parameters: {
      method: Parameter.choice("elastic", names),
      travel: Parameter.number(0.5, { description: "upwards, where the gap is 1" }),
      rotation: Parameter.number(0, { description: "in degrees" }),
      remesh: Parameter.boolean(false),
      size: Parameter.positive(0.125, { description: "of the cells" }),
    },
    checks: [
      Check.near("invertedCells", 0, { ...closing, parameters: { method: "distortion", travel: 0.99, size: 0.3 } }),
      Check.near("invertedCells", 0, {
        ...closing,
        parameters: { method: "distortion", travel: 0.99 },
        tier: "standard",
      }),
      Check.near("minQuality", 1, {
        absolute: 0.7,
        source: "1 is equilateral",
        parameters: { remesh: true, rotation: 1800 },
        tier: "standard",
      }),
    ],
  },
  ({ method, travel, rotation, remesh, size }) => {
    const square = (side: number, name: string) =>
      Geometry.named(Geometry.rectangle({ origin: [-side / 2, -side / 2], size: [side, side] }), name)
    const shape = Geometry.difference(square(3, "outer"), square(1, "inner"))
    const mesh = method === "transfinite" ? blocks(Math.ceil(1 / size)) : Mesh.triangles(shape, { size })
    const translation = Pipeline.keyed(travel, (time: number) => [0, travel * time])
    const degrees = Pipeline.keyed(rotation, (time: number) => rotation * time)
    const moving = Motion.ofMesh(mesh, { moving: { inner: { translation, degrees } }, motion: methods[method], remesh })
    const steps = Math.ceil(Math.max(1, 50 * Math.abs(travel), Math.abs(rotation) / 2))
    const run = Pipeline.march(moving, { timeStep: 1 / steps, endTime: 1 })
    const quality = Output.cellQuality(run)
    return {
      minQuality: Output.lowest(quality.minQuality),
      invertedCells: Output.highest(quality.invertedCells),
      validUntil: Output.validUntil(run),
      remeshes: Output.remeshes(run),
      picture: Output.png(run, { mesh: true, range: [0, 1] }),
    }
  },
)
