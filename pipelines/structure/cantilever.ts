// A cantilever of unit depth in plane stress, bent by a dead force at its tip, and its first natural frequency unloaded.
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

// With the default sizes EI = 1000, so PL²/EI is the load over 1000.
const elastica = { relative: 0.01, source: "The elastica (Bisshopp and Drucker 1945)" }
const beamTheory = { relative: 0.01, source: "Euler-Bernoulli beam theory" }

export default Pipeline.define(
  {
    name: "cantilever",
    parameters: {
      length: Parameter.positive(1),
      thickness: Parameter.positive(0.01),
      young: Parameter.positive(1.2e10),
      poisson: 0.3,
      density: Parameter.positive(1000),
      load: 1000,
    },
    checks: [
      Check.near("frequency1", (1.875104 ** 2 / (2 * Math.PI)) * Math.sqrt(1000 / 10), beamTheory),
      Check.near("tipDeflection", 0.30172, elastica),
      Check.near("tipDeflection", 0.71379, { ...elastica, parameters: { load: 5000 } }),
      Check.near("tipDeflection", 1 / 3000, { ...beamTheory, parameters: { load: 1 } }),
    ],
  },
  ({ length, thickness, young, poisson, density, load }) => {
    // A bent element cannot keep its length exactly. With this many, that strain is far below the bending strain.
    const columns = Math.min(2000, Math.max(40, Math.ceil(8 * Math.sqrt(length / thickness))))
    const mesh = Mesh.rectangle({ size: [length, thickness], cells: [columns, columns < 60 ? 4 : 2] })
    const beam = Structure.solid(mesh, {
      material: Material.stVenantKirchhoff({ density, young, poisson }),
      plane: "stress",
      boundaries: {
        left: Structure.fixed(),
        right: Structure.force([0, Math.abs(load)]),
        bottom: Structure.free(),
        top: Structure.free(),
      },
    })
    const bending = (12 * Math.abs(load) * length ** 2) / (young * thickness ** 3)
    const run = Pipeline.steady(beam, { loadSteps: Math.min(20, Math.max(1, Math.ceil(2 * bending) || 1)) })

    return {
      tipDeflection: Output.displacement(run, [length, thickness / 2]).y,
      frequency1: Output.frequency(Structure.modes(beam, { count: 1 }), 1),
      fields: Output.vtk(run, { fields: ["stress", "vonMises"] }),
    }
  },
)
