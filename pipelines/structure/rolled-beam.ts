// A cantilever that a moment at its tip rolls into an arc, or with one turn into a closed circle.
import { Check, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const source = "exact: an arc of curvature M / EI"
const [young, height, width] = [3e6, 0.1, 0.2]

export default Pipeline.define(
  {
    name: "rolled-beam",
    parameters: { turns: Parameter.number(1), segments: Parameter.count(20) },
    numerics: ["segments"],
    checks: [
      Check.near("tipX", -1, { absolute: 0.005, source }),
      Check.near("tipY", 0, { absolute: 0.005, source }),
      Check.near("tipRotation", 2 * Math.PI, { relative: 0.005, source }),
      Check.near("tipY", 2 / Math.PI, { relative: 0.005, source, parameters: { turns: 0.5 } }),
    ],
  },
  ({ turns, segments }) => {
    const tip = [1, 0, 0]
    const beam = Structure.beam(Mesh.line([[0, 0, 0], tip], { segments }), {
      young,
      poisson: 0.3,
      section: { height, width },
      boundaries: { start: Structure.fixed(), end: Structure.free() },
      loads: [Structure.pointMoment(tip, [0, 0, (2 * Math.PI * turns * young * width * height ** 3) / 12])],
    })
    const run = Pipeline.steady(beam)

    const { x: tipX, y: tipY } = Output.displacement(run, tip)
    return { tipX, tipY, tipRotation: Output.rotation(run, tip).z, shape: Output.png(run), fields: Output.vtk(run) }
  },
)
