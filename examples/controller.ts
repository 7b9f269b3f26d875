// A controller that finds the inlet pressure at which a channel's centre line runs at a wanted speed.
//   npx wakeline run examples/controller.ts
import { Check, Control, Flow, Mesh, Output, Pipeline, Signal } from "wakeline"

export default Pipeline.define(
  {
    name: "controller",
    parameters: { wanted: 1, endTime: 20 },
    checks: [Check.near("pressure", 8, { relative: 0.005, source: "Poiseuille flow: 8 μ U x / H²" })],
  },
  ({ wanted, endTime }) => {
    const drive = Signal.controlled("drive", 0)
    const flow = Flow.incompressible(Mesh.rectangle({ size: [2, 1], cells: [8, 41] }), {
      density: 1,
      dynamicViscosity: 1,
      boundaries: { left: Flow.pressure(drive), right: Flow.pressure(0), bottom: Flow.wall(), top: Flow.wall() },
    })

    const run = Pipeline.march(flow, {
      timeStep: 0.02,
      endTime,
      controllers: [
        Control.loop({
          reads: (self) => Output.velocity(self, [1, 0.5]).x,
          sets: drive,
          initial: { integral: 0 },
          // Proportional and integral action. The key holds what the function captures, so the run can be cached.
          update: Pipeline.keyed({ wanted }, (state, { value, dt }) => {
            const integral = state.integral + (wanted - value) * dt
            return { state: { integral }, output: 8 * (wanted - value) + 60 * integral }
          }),
        }),
      ],
      until: Control.untilSteady((self) => Output.pressure(self, [1, 0.5]), { over: 0.5, tolerance: 1e-6 }),
    })
    return { speed: Output.velocity(run, [1, 0.5]).x, pressure: Output.pressure(run, [1, 0.5]) }
  },
)
