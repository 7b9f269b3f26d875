// NAFEMS FV16: the six lowest natural frequencies of a thin, square cantilever plate, as one layer of bricks.
import { Check, Material, Mesh, Output, Parameter, Pipeline, Structure } from "wakeline"

const published = [0.421, 1.029, 2.582, 3.306, 3.753, 6.555]
const elements = ["quadratic", "serendipity", "incompatibleModes"] as const

export default Pipeline.define(
  {
    name: "nafems-fv16",
    parameters: {
      element: Parameter.choice("quadratic", elements),
      cells: Parameter.count(24, { description: "along each side" }),
    },
    numerics: ["element", "cells"],
    checks: elements.flatMap((element) =>
      published.map((value, i) =>
        Check.near(`frequency${i + 1}`, value, {
          relative: 0.03,
          source: "NAFEMS FV16",
          parameters: { element },
          tier: element === "incompatibleModes" ? "quick" : "standard",
        }),
      ),
    ),
  },
  ({ element, cells }) => {
    const free = Structure.free()
    const plate = Structure.solid(Mesh.box({ size: [10, 10, 0.05], cells: [cells, cells, 1] }), {
      material: Material.linear({ density: 8000, young: 200e9, poisson: 0.3 }),
      element,
      boundaries: { left: Structure.fixed(), right: free, bottom: free, top: free, back: free, front: free },
    })
    const modes = Structure.modes(plate, { count: published.length })
    return {
      ...Object.fromEntries(published.map((_, i) => [`frequency${i + 1}`, Output.frequency(modes, i + 1)])),
      shapes: Output.modeShapes(modes),
    }
  },
)
