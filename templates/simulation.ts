// A pulsing flow along a channel whose floor is an elastic plate. Units are SI.
//
//   npx wakeline run simulation.ts                    run it; the files go to out/simulation/
//   npx wakeline run simulation.ts --help             list the parameters
//   npx wakeline run simulation.ts --set young=4e6    change one
//   npx wakeline run simulation.ts --watch            run it again whenever you save
import { Coupling, Flow, Material, Mesh, Output, Parameter, Pipeline, Signal, Structure } from "wakeline"

export default Pipeline.define(
  {
    name: "simulation",
    parameters: {
      speed: Parameter.positive(0.1, { description: "the peak of the mean inflow speed, m/s" }),
      young: Parameter.positive(2e6, { description: "the plate's Young's modulus, Pa" }),
      cells: Parameter.count(16, { atLeast: 4, description: "across the channel" }),
      timeStep: Parameter.positive(0.01),
      endTime: Parameter.positive(5),
    },
  },
  // This function only declares stages. Wakeline computes those that the results need and the cache lacks.
  ({ speed, young, cells, timeStep, endTime }) => {
    // For a shape of your own, use Mesh.read("case.msh") on a Gmsh file, and Mesh.region to pick each part.
    const channel = Mesh.rectangle({ size: [0.2, 0.05], cells: [3 * cells, cells], grading: [1, { middle: 2 }] })
    const floor = Mesh.rectangle({ origin: [0, -0.01], size: [0.2, 0.01], cells: [2 * cells, 2] })

    // Every boundary needs a condition, except the interface between the two.
    const flow = Flow.incompressible(channel, {
      density: 1260,
      dynamicViscosity: 1.4,
      boundaries: {
        left: Flow.inflow({ shape: "parabolic", meanSpeed: Signal.sine({ amplitude: speed, frequency: 1 }) }),
        right: Flow.pressure(0),
        top: Flow.wall(),
      },
    })
    const plate = Structure.solid(floor, {
      material: Material.stVenantKirchhoff({ density: 1100, young, poisson: 0.45 }),
      plane: "strain",
      boundaries: { left: Structure.fixed(), right: Structure.fixed(), bottom: Structure.free() },
    })

    // The flow's floor is the plate's top. The two meshes need not match.
    const coupled = Coupling.partitioned({ flow, structure: plate, interface: [{ flow: "bottom", structure: "top" }] })
    const run = Pipeline.march(coupled, { timeStep, endTime })

    // Each result is printed, and its history is saved as CSV. Open fields.pvd in ParaView.
    return {
      deflection: Output.periodic(Output.displacement(run, [0.1, 0]).y),
      load: Output.periodic(Output.force(run, "bottom").y),
      fields: Output.vtk(run, { every: 0.05 }),
    }
  },
)
