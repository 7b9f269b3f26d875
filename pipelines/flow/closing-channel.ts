// The channel of `indentation.ts` between two pressures, whose wall moves in until it all but closes (López et al.).
import { Check, Coupling, Flow, Mesh, Motion, Output, Parameter, Pipeline } from "wakeline"
import { indentation, period } from "../../fixtures/indented-channel.ts"

const [viscosity, length] = [1 / 507, 27.85]
const published = {
  source: "López et al.: the mesh stays valid, and the flow all but stops",
  tier: "standard",
} as const

export default Pipeline.define(
  {
    name: "closing-channel",
    parameters: {
      blockage: Parameter.number(0.99, { atLeast: 0, atMost: 0.999 }),
      cells: Parameter.count(12, { atLeast: 4, description: "across the channel" }),
      steps: Parameter.count(200, { description: "until it has closed" }),
    },
    numerics: ["cells", "steps"],
    checks: [
      Check.near("invertedCells", 0, { absolute: 0, ...published }),
      Check.near("inflow", 0, { absolute: 1e-3, ...published }),
      Check.near("outflow", 0, { absolute: 1e-3, ...published }),
    ],
  },
  ({ blockage, cells, steps }) => {
    const mesh = Mesh.rectangle({ origin: [-9.85, 0], size: [length, 1], cells: [16 * cells, cells] })
    // The drop of pressure is that of a flow rate of 1 through the open channel.
    const flow = Flow.incompressible(mesh, {
      solver: "stabilised-fem",
      turbulence: Flow.smagorinsky({ constant: 0.18 }),
      density: 1,
      dynamicViscosity: viscosity,
      initialVelocity: Pipeline.keyed([], ([, y]) => [6 * y * (1 - y), 0]),
      boundaries: {
        left: Flow.pressureInlet({ static: 12 * viscosity * length }),
        right: Flow.pressureInlet({ static: 0 }),
        bottom: Flow.wall(),
        top: Flow.wall(),
      },
    })
    const bottom = indentation(blockage)
    const motion = Motion.distortion({ exponent: 1, ideal: "initial" })
    const run = Pipeline.march(Coupling.movingMesh({ flow, moving: { bottom }, motion }), {
      timeStep: period / 2 / steps,
      endTime: period / 2,
    })
    return {
      inflow: Output.flux(run, "left"),
      outflow: Output.flux(run, "right"),
      invertedCells: Output.highest(Output.cellQuality(run).invertedCells),
      speed: Output.png(run, {
        field: "velocity",
        mesh: true,
        window: [
          [2, 0],
          [9, 1],
        ],
      }),
    }
  },
)
