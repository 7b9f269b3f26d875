// A quarter of a stretched plate with a hole, by finite volumes, beside Kirsch's solution for an endless plate.
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const { cos, sin, hypot, atan2, max, PI } = Math
const [radius, side, young, poisson, tension] = [0.5, 2, 1e7, 0.3, 1e4]
const source = "exact: Kirsch (1898)"

const kirsch = ([x, y]: readonly number[]) => {
  const [s, angle, kappa] = [radius / hypot(x, y), atan2(y, x), (3 - poisson) / (1 + poisson)]
  const [c2, c4, s2, s4] = [cos(2 * angle), cos(4 * angle), sin(2 * angle), sin(4 * angle)]
  const along = (wave: typeof cos, k: number) =>
    ((tension * radius * (1 + poisson)) / (4 * young)) *
    (((kappa - 1 + 2 * k) / s + 2 * s * (1 + k * kappa)) * wave(angle) + 2 * (s - s ** 3) * wave(3 * angle))
  return {
    displacement: [along(cos, 1), along(sin, -1)],
    xx: tension * (1 - s ** 2 * (1.5 * c2 + c4) + 1.5 * s ** 4 * c4),
    yy: tension * (-(s ** 2) * (0.5 * c2 - c4) - 1.5 * s ** 4 * c4),
    xy: tension * (-(s ** 2) * (0.5 * s2 + s4) + 1.5 * s ** 4 * s4),
  }
}

type Fields = { points: Float64Array; displacement: Float64Array; stress?: Float64Array }

const largestOver = ({ points }: Fields, error: (place: number[], node: number) => number) =>
  points.reduce((most, x, i) => (i % 2 ? most : max(most, error([x, points[i + 1]], i / 2))), 0)

const displacementError = (found: Fields) =>
  largestOver(found, (place, node) =>
    hypot(...kirsch(place).displacement.map((u, k) => u - found.displacement[2 * node + k])),
  )

const holeStressError = (found: Fields) =>
  largestOver(found, (place, node) => {
    const [{ xx, yy, xy }, stress] = [kirsch(place), found.stress?.subarray(6 * node) ?? []]
    return hypot(...place) > radius * (1 + 1e-6) ? 0 : hypot(xx - stress[0], yy - stress[1], xy - stress[3])
  })

const pairs = (text: string) => text.split(" ").map((pair) => [...pair])

export default Pipeline.define(
  {
    name: "plate-with-hole",
    parameters: {
      method: Parameter.choice("cellCentredSolid", ["cellCentredSolid", "vertexCentredSolid"]),
      cells: Parameter.count(20, { atLeast: 2, description: "along an eighth of the hole; 10 makes 1 000 cells" }),
    },
    numerics: ["cells"],
    checks: [
      Check.near("peakStress", 3 * tension, { relative: 0.01, source }),
      Check.near("holeX", (3 * tension * radius) / young, { relative: 0.005, source }),
    ],
  },
  ({ method, cells }) => {
    const ring = (r: number) => [0, 0.25, 0.5].map((share) => [r * sin(PI * (0.5 - share)), r * sin(PI * share)])
    const [[a, b, c], [d, e, f]] = [ring(radius), ring(2 * radius)]
    const mesh = Mesh.blocks({
      points: { a, b, c, d, e, f, g: [side, 0], h: [side, e[1]], i: [side, side], j: [e[0], side], k: [0, side] },
      blocks: Object.entries({ adeb: [1, 1], befc: [1, 1], dghe: [2, 1], ehij: [2, 2], ejkf: [2, 1] }).map(
        ([corners, counts]) => ({ corners: [...corners], cells: counts.map((count) => count * cells) }),
      ),
      edges: pairs("ab bc de ef").map((between) => ({ between, centre: [0, 0] })),
      boundaries: {
        bottom: pairs("ad dg"),
        left: pairs("cf fk"),
        right: pairs("gh hi"),
        top: pairs("ij jk"),
        hole: "rest",
      },
    })
    const exact = (...names: ("xx" | "xy" | "yy")[]) =>
      Structure.traction(Pipeline.keyed(names, (place: readonly number[]) => names.map((name) => kirsch(place)[name])))
    const [left, bottom, hole] = [Structure.symmetry(), Structure.symmetry(), Structure.free()]
    const run = Pipeline.steady(
      Structure[method](mesh, {
        material: Material.linear({ density: 1, young, poisson }),
        plane: "stress",
        boundaries: { left, bottom, hole, right: exact("xx", "xy"), top: exact("xy", "yy") },
      }),
    )

    const fields = Output.structureFields(run, { fields: ["stress"] })
    return {
      peakStress: Output.stress(run, [0, radius]).xx,
      holeX: Output.displacement(run, [radius, 0]).x,
      displacementError: Pipeline.stage("displacementError", fields, Pipeline.keyed([], displacementError)),
      holeStressError: Pipeline.stage("holeStressError", fields, Pipeline.keyed([], holeStressError)),
      fields: Output.vtk(run, { fields: ["stress"] }),
    }
  },
)
