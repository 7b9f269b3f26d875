// A pinned string of chord and unstressed length 1, which a uniform pressure blows into a circular arc.
import { Check, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const source = "exact: an arc of half-angle φ and radius R = 1 / (2 sin φ), with p R = EA (2 R φ − 1)"

/** The pressure and the sag of the arc with a half-angle of `degrees`. */
const arc = (degrees: number, stiffness: number) => {
  const angle = (degrees * Math.PI) / 180
  const parameters = { pressure: 2 * stiffness * (angle - Math.sin(angle)), stiffness }
  return Check.near("sag", Math.tan(angle / 2) / 2, { relative: 0.005, source, parameters })
}

export default Pipeline.define(
  {
    name: "membrane",
    parameters: {
      pressure: Parameter.number(47.1976),
      stiffness: Parameter.positive(1000, { description: "EA" }),
      segments: Parameter.count(50, { description: "in each half" }),
    },
    // Towards the bursting pressure of 2π EA, the sag grows ever more sensitive to the length.
    defaults: ({ pressure, stiffness }) => ({ segments: Math.abs(pressure) > 3 * stiffness ? 200 : 50 }),
    numerics: ["segments"],
    checks: [Check.near("sag", 0.133975, { relative: 0.005, source }), arc(1, 1e6), arc(120, 5)],
  },
  ({ pressure, stiffness, segments }) => {
    const string = Structure.membrane(
      Mesh.line(
        [
          [0, 0],
          [1, 0],
        ],
        { segments: 2 * segments },
      ),
      {
        stiffness,
        pressure,
        boundaries: { start: Structure.pinned(), end: Structure.pinned() },
      },
    )
    const run = Pipeline.steady(string)
    return {
      sag: Output.displacement(run, [0.5, 0]).y,
      tension: Output.tension(run, [0.5, 0]),
      shape: Output.png(run),
    }
  },
)
