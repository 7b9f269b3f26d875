// Lindholm's steel cantilever plates in vacuum, on one layer of incompatible-mode bricks.
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const [width, thickness] = [0.2032, 0.00483616]
const steel = { density: 7830, young: 206.8e9, poisson: 0.3 }
const source = "Morales, Silveira Neto and Cavallini, computed"

// The length in widths, and the five lowest Ω = ω a² √(ρ h / D).
const plates = {
  5: { aspect: 1, published: [3.36, 8.436, 21.121, 27.575, 31.287] },
  6: { aspect: 2, published: [3.409, 14.695, 21.266, 47.856, 59.796] },
  7: { aspect: 3, published: [3.41, 21.002, 21.324, 59.988, 65.998] },
  8: { aspect: 5, published: [3.39, 21.275, 33.763, 59.995, 103.462] },
}

export default Pipeline.define(
  {
    name: "lindholm",
    parameters: {
      plate: Parameter.choice(5, [5, 6, 7, 8]),
      cells: Parameter.count(20, { description: "across the width" }),
    },
    numerics: ["cells"],
    checks: ([5, 6, 7, 8] as const).flatMap((plate) =>
      plates[plate].published.map((value, i) =>
        Check.near(`omega${i + 1}`, value, {
          relative: plate === 5 ? 0.05 : 0.03,
          source,
          parameters: { plate },
          tier: plate === 5 ? "quick" : "standard",
        }),
      ),
    ),
  },
  ({ plate, cells }) => {
    const { aspect } = plates[plate]
    const free = Structure.free()
    const solid = Structure.solid(
      Mesh.box({ size: [aspect * width, width, thickness], cells: [aspect * cells, cells, 1] }),
      {
        material: Material.linear(steel),
        element: "incompatibleModes",
        boundaries: { left: Structure.fixed(), right: free, bottom: free, top: free, back: free, front: free },
      },
    )
    const modes = Structure.modes(solid, { count: 5 })

    const rigidity = (steel.young * thickness ** 3) / (12 * (1 - steel.poisson ** 2))
    const scale = 2 * Math.PI * (aspect * width) ** 2 * Math.sqrt((steel.density * thickness) / rigidity)
    const results = [1, 2, 3, 4, 5].flatMap((mode) => {
      const frequency = Output.frequency(modes, mode)
      const scaled = Pipeline.keyed(
        "product",
        (given: { frequency: number; scale: number }) => given.frequency * given.scale,
      )
      return [
        [`frequency${mode}`, frequency],
        [`omega${mode}`, Pipeline.stage("omega", { frequency, scale }, scaled)],
      ]
    })
    return { ...Object.fromEntries(results), shapes: Output.modeShapes(modes) }
  },
)
