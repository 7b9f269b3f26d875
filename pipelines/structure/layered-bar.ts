// Two materials in series between mirror planes, pulled at one end. Finite volumes are exact here on any mesh.
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const [length, height, pull, poisson] = [3e-6, 1.7e-6, 1e-9, 0.1]
const young = { grain: 800e9, matrix: 300e9 }
const confined = (1 - poisson) / ((1 + poisson) * (1 - 2 * poisson))
const seriesStress = ((pull / length) * 2 * confined) / (1 / young.grain + 1 / young.matrix)
const methods = ["cellCentredSolid", "vertexCentredSolid"] as const

export default Pipeline.define(
  {
    name: "layered-bar",
    parameters: { method: Parameter.choice(methods[0], methods), cells: Parameter.count(8, { description: "across" }) },
    checks: methods.flatMap((method) =>
      ["grainStress", "matrixStress"].map((quantity) =>
        Check.near(quantity, seriesStress, {
          relative: 1e-7,
          source: "exact: springs in series",
          parameters: { method },
        }),
      ),
    ),
  },
  ({ method, cells }) => {
    const mesh = Mesh.blocks({
      points: [0, height].flatMap((y) => [0, length / 2, length].map((x) => [x, y])),
      blocks: [
        { corners: [0, 1, 4, 3], cells: [cells, cells], region: "grain" },
        { corners: [1, 2, 5, 4], cells: [cells, cells], region: "matrix" },
      ],
      // Opposite gradings skew the cells on both sides of the interface.
      edges: [0.3, 3, 0.3].map((grading, k) => ({ between: [k, k + 3], grading })),
      boundaries: { end: [[2, 5]], mirrors: "rest" },
    })
    const elastic = (modulus: number) => Material.linear({ density: 1, young: modulus, poisson })
    const run = Pipeline.steady(
      Structure[method](mesh, {
        material: { grain: elastic(young.grain), matrix: elastic(young.matrix) },
        plane: "strain",
        boundaries: { end: Structure.roller({ displacement: pull }), mirrors: Structure.symmetry() },
      }),
    )
    return {
      grainStress: Output.stress(run, [0.49 * length, 0.3 * height]).xx,
      matrixStress: Output.stress(run, [0.51 * length, 0.8 * height]).xx,
      fields: Output.vtk(run, { fields: ["stress"] }),
    }
  },
)
