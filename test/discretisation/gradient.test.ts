import { test } from "uvu"
import { inner } from "../../src/algebra/small.ts"
import {
  BoundaryRole,
  conservativeGradient,
  gradientOf,
  stencilOf,
} from "../../src/discretisation/finite-volume/gradient.ts"
import { connectivityOf } from "../../src/mesh/connectivity.ts"
import { geometryOf } from "../../src/mesh/geometry.ts"
import { resident } from "../../src/runtime/arena.ts"
import { vectorAt } from "../../src/runtime/lists.ts"
import { singleRank } from "../../src/runtime/ranks.ts"
import { near } from "../support/assertions.ts"
import { everyKindOfMesh } from "../support/meshes.ts"
import { inArena } from "../support/run.ts"

const slopes = [
  [2, -3, 5],
  [7, 1, -4],
  [-6, 8, 9],
]

for (const [kind, { topology, points }, flat] of everyKindOfMesh().filter(([name]) => name !== "pyramids")) {
  test(
    `${kind}: gradients of linear fields are exact, from given or extrapolated boundaries`,
    inArena(() => {
      const { dimension, owner, neighbour } = topology
      const mesh = connectivityOf(topology)
      const geometry = geometryOf(mesh, resident(points))
      const linear = (places, width) =>
        resident(
          Float64Array.from(
            { length: (places.length / dimension) * width },
            (_, i) => 4 + inner(vectorAt(places, Math.floor(i / width), dimension), slopes[i % width]),
          ),
        )
      for (const role of [BoundaryRole.given, BoundaryRole.extrapolated]) {
        const stencil = stencilOf(mesh, singleRank, new Int32Array(owner.length - neighbour.length).fill(role))
        const fields = (width) => [
          linear(geometry.cellCentre, width),
          linear(geometry.faceCentre.slice(neighbour.length * dimension), width),
        ]
        for (const width of [1, dimension]) {
          gradientOf(stencil, geometry, ...fields(width)).forEach((value, i) => {
            near(value, slopes[i % width][Math.floor(i / width) % dimension], 1e-10)
          })
        }
        // One point on a warped face does not integrate a linear field exactly.
        if (!flat) continue
        conservativeGradient(stencil, geometry, ...fields(1)).gradient.forEach((value, i) => {
          near(value, slopes[0][i % dimension], 1e-10)
        })
      }
    }),
  )
}

test.run()
