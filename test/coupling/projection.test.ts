import { test } from "uvu"
import { product } from "../../src/algebra/sparse.ts"
import { dot } from "../../src/algebra/vector.ts"
import { projectionMapping } from "../../src/coupling/mappings/projection.ts"
import { resident } from "../../src/runtime/arena.ts"
import { listsOf } from "../../src/runtime/lists.ts"
import { allNear, near, throwsTagged } from "../support/assertions.ts"
import { random } from "../support/meshes.ts"
import { inArena } from "../support/run.ts"

/** The faces of one square of a 3 × 3 block of nodes, which are numbered by rows. */
const layouts = {
  "linear triangles": { faces: ["028", "086"] },
  "bilinear quadrilaterals": { faces: ["0286"] },
  hexagons: { faces: ["012876"], polygonal: true },
  "quadratic triangles": { faces: ["028154", "086473"], curved: true },
  "eight-node quadrilaterals": { faces: ["02861573"], curved: true },
  "nine-node quadrilaterals": { faces: ["028615734"], curved: true },
}

const squares = 3
const side = 2 * squares + 1

for (const [name, { faces, curved, polygonal }] of Object.entries(layouts)) {
  const lifted = (x, y) => [x + 0.2 * y, y, 0.4 * x - 0.3 * y + (curved ? 0.3 * x * x - 0.4 * x * y : 0)]
  const field = (x, y) => [1 + x, y - 2 * x, curved ? x * y + y * y : y]
  const grid = Array.from({ length: side ** 2 }, (_, i) => [(i % side) / (side - 1), Math.floor(i / side) / (side - 1)])
  const over = (places, at) => Float64Array.from(places.flatMap(([x, y]) => at(x, y)))
  const blocks = Array.from({ length: squares ** 2 }, (_, i) => 2 * (i % squares) + 2 * side * Math.floor(i / squares))
  const nodesOf = (first, face) => [...face].map((k) => first + (k % 3) + side * Math.floor(k / 3))
  const surface = {
    dimension: 3,
    points: over(grid, lifted),
    faces: listsOf(blocks.flatMap((first) => faces.map((face) => nodesOf(first, face)))),
    polygonal,
  }

  test(
    `projection on ${name} is exact for the fields that they hold, and conserves work`,
    inArena(() => {
      const next = random(3)
      const places = [...grid, ...Array.from({ length: 60 }, () => [Math.abs(next()) % 1, Math.abs(next()) % 1])]
      const { toPoints, toSurface } = projectionMapping(surface, over(places, lifted))
      const [here, there] = resident([over(grid, field), over(places, field)])
      allNear(product(toPoints, here, 3), there, 1e-10)
      const forces = resident(there.map(next))
      near(dot(product(toSurface, forces, 3), here), dot(forces, there), 1e-10)

      const beyond = projectionMapping(surface, Float64Array.from(lifted(1.02, 1.05)))
      allNear(product(beyond.toPoints, here, 3), field(1, 1), 1e-12)
      throwsTagged(() => projectionMapping(surface, Float64Array.of(0.5, 0.5, 2)), "InvalidInput", /do not meet/)
    }),
  )
}

test.run()
