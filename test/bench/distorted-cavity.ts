// The lid-driven cube at Re 100, on a mesh from a file.
import { Flow, Mesh, Output, Parameter, Pipeline } from "wakeline"

export default Pipeline.define(
  { name: "distorted-cavity", parameters: { mesh: Parameter.file("."), timeStep: 0.005, endTime: 0.2 } },
  ({ mesh, ...steps }) => {
    const boundaries = { lid: Flow.movingWall([1, 0, 0]), walls: Flow.wall() }
    const run = Pipeline.march(
      Flow.incompressible(Mesh.read(mesh), { density: 1, dynamicViscosity: 0.01, boundaries }),
      steps,
    )
    return { kineticEnergy: Output.kineticEnergy(run), fields: Output.vtk(run) }
  },
)
