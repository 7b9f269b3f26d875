// Turek and Hron's flag under its own weight, by finite volumes: static (CSM1), or swinging from rest (CSM3).
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const source = "Turek and Hron (2006)"
const methods = ["cellCentredSolid", "vertexCentredSolid"] as const
const gravity = [0, -2]
const root = 0.2 + Math.sqrt(0.05 ** 2 - 0.01 ** 2)

export default Pipeline.define(
  {
    name: "finite-volume-flag",
    parameters: {
      method: Parameter.choice(methods[0], methods),
      case: Parameter.choice(1, [1, 3]),
      cells: Parameter.count(32, { atLeast: 2, description: "through the thickness, with 10 times as many along" }),
      timeStep: Parameter.positive(0.005, { description: "for case 3" }),
      endTime: Parameter.positive(3, { description: "for case 3" }),
    },
    numerics: ["cells", "timeStep", "endTime"],
    checks: [
      Check.near("tipY", -66.1e-3, { relative: 0.02, source, parameters: { cells: 16 } }),
      ...methods.flatMap((method) => [
        Check.near("tipX", -7.187e-3, { relative: 0.01, source, tier: "standard", parameters: { method } }),
        Check.near("tipY", -66.1e-3, { relative: 0.01, source, tier: "standard", parameters: { method } }),
      ]),
    ],
  },
  ({ method, case: number, cells, timeStep, endTime }) => {
    const mesh = Mesh.blocks({
      points: { a: [root, 0.19], b: [0.6, 0.19], c: [0.6, 0.21], d: [root, 0.21] },
      blocks: [{ corners: ["a", "b", "c", "d"], cells: [10 * cells, cells] }],
      edges: [{ between: ["a", "d"], centre: [0.2, 0.2] }],
      boundaries: { clamp: [["a", "d"]], surface: "rest" },
    })
    const flag = Structure[method](mesh, {
      material: Material.stVenantKirchhoff({ density: 1000, young: 1.4e6, poisson: 0.4 }),
      plane: "strain",
      boundaries: { clamp: Structure.fixed(), surface: Structure.free() },
    })
    const run = number === 1 ? Pipeline.steady(flag, { gravity }) : Pipeline.march(flag, { gravity, timeStep, endTime })
    const { x: tipX, y: tipY } = Output.displacement(run, [0.6, 0.2])
    return {
      ...(number === 1 ? { tipX, tipY } : { tipX: Output.periodic(tipX), tipY: Output.periodic(tipY) }),
      fields: Output.vtk(run, { every: 0.1, fields: ["stress"] }),
    }
  },
)
