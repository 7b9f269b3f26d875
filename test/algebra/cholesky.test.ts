import fc from "fast-check"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { analyse } from "../../src/algebra/cholesky/analysis.ts"
import { factorise, NotPositiveDefinite, solve } from "../../src/algebra/cholesky/cholesky.ts"
import { compressed } from "../../src/algebra/ordering/graph.ts"
import { multiply } from "../../src/algebra/sparse.ts"
import { assemblyOf, zeroMatrix } from "../../src/discretisation/assembly.ts"
import { gridMesh } from "../../src/mesh/grid.ts"
import { Lifetime, resident, scoped } from "../../src/runtime/arena.ts"
import { kernels } from "../../src/runtime/kernels.ts"
import { listAt, listCount, range } from "../../src/runtime/lists.ts"
import { allNear, atLeast, atMost } from "../support/assertions.ts"
import { random } from "../support/meshes.ts"
import { fingerprint, inArena } from "../support/run.ts"
import { untilWorkersHelp, withTeam } from "../support/team.ts"

/** Symmetric and diagonally dominant, with the pattern of bricks that have `width` unknowns at a node. */
const brickMatrix = (cells, width) => {
  const { topology, points } = gridMesh({ size: cells, cells })
  const matrix = zeroMatrix(assemblyOf(topology.elements.nodes, points.length / 3, width))
  const { start, items } = matrix.pattern
  matrix.diagonal.forEach((_, row) => {
    for (let at = start[row]; at < start[row + 1]; at++) matrix.offDiagonal[at] = Math.sin(row * items[at])
    matrix.diagonal[row] = start[row + 1] - start[row]
  })
  return matrix
}

test("the tiled product is the plain one, for any sizes and scattered columns", () => {
  const size = fc.integer({ min: 1, max: 13 })
  fc.assert(
    fc.property(size, size, size, fc.integer({ min: 1, max: 2 }), (rows, columns, depth, gap) =>
      inArena(() => {
        const [b, c] = [rows * depth, (rows + columns) * depth]
        const values = resident(new Float64Array(c + rows * columns * gap).map(random(1)))
        const places = [...range(columns).map((j) => gap * j), ...range(rows).map((i) => c + i * columns * gap)]
        const expected = values.slice()
        for (const i of range(rows))
          for (const j of range(columns))
            for (const k of range(depth))
              expected[places[columns + i] + places[j]] -= values[i * depth + k] * values[b + j * depth + k]
        const tiles = resident({ packed: new Float64Array(16 * depth), places: Int32Array.from(places) })
        kernels.packColumns(tiles.packed, 0, values, b, depth, 1, columns, depth)
        kernels.subtractProduct(values, 0, depth, rows, columns, depth, columns, tiles, 0, 0)
        allNear(values, expected, 1e-14)
      })(),
    ),
  )
})

test(
  "the rows of a node become one vertex",
  inArena(() => {
    const { graph, members } = compressed(brickMatrix([3, 4, 5], 3).pattern)
    assert.is(listCount(graph), 4 * 5 * 6)
    assert.equal([...listAt(members, 7)], [21, 22, 23])
    assert.is(listAt(graph, 0).length, 7)
  }),
)

test(
  "a cube is cut about as well as by planes",
  inArena(() => {
    // Each plane's rows are joined to each other and to the planes around its box.
    const fillOf = (sides, walls) => {
      const axis = sides.indexOf(Math.max(...sides))
      const volume = (counts) => counts.reduce((a, b) => a * b)
      if (volume(sides) === 0) return 0
      const [plane, near] = [volume(sides) / sides[axis], sides[axis] >> 1]
      const around = volume(sides.map((n, k) => n + walls[k][0] + walls[k][1])) - volume(sides)
      const half = (n, own) => fillOf(sides.with(axis, n), walls.with(axis, own))
      const halves = half(near, [walls[axis][0], 1]) + half(sides[axis] - near - 1, [1, walls[axis][1]])
      return plane * ((plane + 1) / 2 + around) + halves
    }
    const { rows, firstColumn } = analyse(brickMatrix([18, 18, 18], 1).pattern)
    let entries = 0
    for (let panel = 0; panel < listCount(rows); panel++) {
      const width = firstColumn[panel + 1] - firstColumn[panel]
      entries += width * (listAt(rows, panel).length - (width - 1) / 2)
    }
    atMost(entries, 1.1 * fillOf([19, 19, 19], Array(3).fill([0, 0])), "entries")
  }),
)

test("a 3D factor is right, has the same bits on a team, and names a bad pivot in a branch or the trunk", async () => {
  const lifetime = new Lifetime()
  const matrix = lifetime.keepAll(() => brickMatrix([11, 11, 11], 3))
  const exact = new Float64Array(matrix.diagonal.length).map(random(5))
  const solved = () => scoped(() => solve(factorise(matrix), multiply(matrix, resident(exact))).slice())
  const alone = solved()
  allNear(alone, exact, 1e-12)
  await withTeam(3, (team) =>
    untilWorkersHelp(team, solved, (shared) => assert.is(fingerprint(shared), fingerprint(alone))),
  )

  const { analysis, schedule } = lifetime.keepAll(() => factorise(matrix))
  atLeast(schedule.tallest, 400, "rows of the tallest panel, which must be sliced")
  for (const row of [analysis.order.at(-300), analysis.order[5]]) {
    matrix.diagonal[row] = -1
    assert.throws(solved, (error) => error instanceof NotPositiveDefinite && error.row === row)
  }
  lifetime.release()
})

test.run()
