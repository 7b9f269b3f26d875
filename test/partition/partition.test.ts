import { test } from "uvu"
import * as assert from "uvu/assert"
import { gridMesh } from "../../src/mesh/grid.ts"
import { qualityOf } from "../../src/mesh/quality.ts"
import { partition } from "../../src/partition/partition.ts"
import { atMost, near } from "../support/assertions.ts"
import { inArena } from "../support/run.ts"

test(
  "blocks hold 2 000 to 8 000 cells, cut few faces, and leave the mesh whole",
  inArena(() => {
    for (const cells of [
      [300, 70],
      [30, 30, 30],
    ]) {
      const original = gridMesh({ size: cells, cells })
      const { mesh, blocks } = partition(original)
      const { owner, neighbour } = mesh.topology
      const blockOf = (cell) => blocks.findLastIndex((start) => start <= cell)
      assert.is(blocks.length, 9)
      assert.ok(blocks.slice(1).every((end, block) => end - blocks[block] >= 2000 && end - blocks[block] <= 8000))
      assert.ok(neighbour.every((cell, face) => cell > owner[face] && (face === 0 || owner[face] >= owner[face - 1])))
      atMost(neighbour.filter((cell, face) => blockOf(cell) !== blockOf(owner[face])).length / neighbour.length, 0.04)
      near(qualityOf(mesh).measure, original.topology.cellCount, 1e-6)
      assert.is(qualityOf(mesh).invertedCells, 0)
      const sizes = ({ topology }) => topology.boundaries.map(({ name, members }) => [name, members.length])
      assert.equal(sizes(mesh), sizes(original))
    }
  }),
)

test.run()
