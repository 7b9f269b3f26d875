// A search for the Young's modulus at which a cantilever sags by 10 mm under its own weight.
//   npx tsx examples/find-stiffness.ts
import { Engine, Material, Mesh, Output, Pipeline, Structure } from "wakeline"

const cantilever = Pipeline.define({ name: "cantilever", parameters: { young: 1e9 } }, ({ young }) => {
  const beam = Structure.solid(Mesh.rectangle({ size: [1, 0.02], cells: [100, 4] }), {
    material: Material.stVenantKirchhoff({ density: 1000, young, poisson: 0.3 }),
    plane: "stress",
    boundaries: { left: Structure.fixed(), right: Structure.free(), bottom: Structure.free(), top: Structure.free() },
  })
  return { tip: Output.displacement(Pipeline.steady(beam, { gravity: [0, -9.81] }), [1, 0.01]).y }
})

const wanted = -0.01
// The context keeps its workers from one run to the next.
const context = Engine.context()
try {
  let young = 1e8
  for (let runs = 1; runs <= 20; runs++) {
    const { tip } = (await context.run(cantilever, { parameters: { young } })).results
    if (Math.abs(tip / wanted - 1) < 1e-6) {
      console.log(JSON.stringify({ young, tip, runs }))
      break
    }
    // The sag is nearly inversely proportional to the modulus.
    young *= tip / wanted
  }
} finally {
  await context.dispose()
}
