// A channel whose wall moves in by 38 % of its height and out again, at Re 507 and St 0.037 (Pedley and Stephanoff 1985).
import { Check, Coupling, Flow, Mesh, Motion, Output, Parameter, Pipeline } from "wakeline"
import { indentation, period } from "../../fixtures/indented-channel.ts"
import { solvers } from "../../fixtures/solvers.ts"

const depth = 0.38
const balance = { absolute: 1e-3, source: "Conservation of volume" }
const peak = { source: "Engel and Griebel (2005); Demirdžić and Perić (1990) have 2.645", tier: "standard" } as const

export default Pipeline.define(
  {
    name: "indentation",
    parameters: {
      asPublished: Parameter.boolean(false, {
        description: "López's stabilised elements, eddy viscosity and least distortion",
      }),
      solver: Parameter.choice("finite-volume", solvers),
      cells: Parameter.count(40, { description: "across the channel" }),
      steps: Parameter.count(400, { description: "in a period" }),
      periods: Parameter.positive(1),
    },
    defaults: ({ asPublished }) =>
      asPublished ? { solver: "stabilised-fem" as const, cells: 20, steps: 200, periods: 0.5 } : {},
    numerics: ["cells", "steps"],
    checks: [
      ...[
        {},
        { asPublished: true },
        ...["staggered", "stabilised-fem"].map((solver) => ({ solver, periods: 0.5 })),
      ].flatMap((parameters) => [
        Check.near("speed.peak", 2.6603, { absolute: 0.16, ...peak, parameters }),
        Check.near("speed.timeOfPeak", 0.4 * period, { absolute: 0.05 * period, ...peak, parameters }),
      ]),
      Check.near("imbalance", 0, { ...balance, tier: "standard" }),
      Check.near("imbalance", 0, { ...balance, parameters: { cells: 10, steps: 200, periods: 0.1 } }),
    ],
  },
  ({ asPublished, solver, cells, steps, periods }) => {
    const mesh = Mesh.rectangle({ origin: [-9.85, 0], size: [27.85, 1], cells: [8 * cells, cells] })
    const flow = Flow.incompressible(mesh, {
      solver,
      ...(asPublished && { turbulence: Flow.smagorinsky({ constant: 0.18 }) }),
      density: 1,
      dynamicViscosity: 1 / 507,
      initialVelocity: Pipeline.keyed([], ([, y]) => [6 * y * (1 - y), 0]),
      boundaries: {
        left: Flow.inflow({ shape: "parabolic", meanSpeed: 1 }),
        right: Flow.outlet(0),
        bottom: Flow.wall(),
        top: Flow.wall(),
      },
    })
    const bottom = indentation(depth)
    const motion = asPublished ? Motion.distortion({ exponent: 1, ideal: "initial" }) : undefined
    const run = Pipeline.march(Coupling.movingMesh({ flow, moving: { bottom }, motion }), {
      timeStep: period / steps,
      endTime: periods * period,
    })
    // The wall displaces 10.5 times its height. The first step is of first order, and gives its own mean.
    const exact = (time: number) => 1 + ((10.5 * depth * Math.PI) / period) * Math.sin((2 * Math.PI * time) / period)
    const worst = Pipeline.keyed([depth, period], ({ times, values }: Record<"times" | "values", readonly number[]>) =>
      Math.max(...times.map((time, step) => (step < 2 ? 0 : Math.abs(values[step] / exact(time) - 1)))),
    )
    return {
      speed: Output.peak(Output.peakSpeed(run)),
      imbalance: Pipeline.stage("imbalance", Output.flux(run, "right"), worst),
      vorticity: Output.png(run, {
        field: "vorticity",
        every: period / 10,
        window: [
          [2, 0],
          [16, 1],
        ],
        range: [-20, 20],
      }),
    }
  },
)
