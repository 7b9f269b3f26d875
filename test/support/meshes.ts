import { meshFromArrays } from "../../src/mesh/from-arrays.ts"

/** Uniform numbers in [−1, 1) from a seed (Park and Miller 1988). */
export const random = (seed) => {
  let state = 1 + seed * 7919
  return () => {
    state = (state * 48271) % 2147483647
    return (2 * state) / 2147483647 - 1
  }
}

const upTo = (count) => Array.from({ length: count }, (_, i) => i)

/** A smooth map of the unit square or cube onto itself, which skews the cells by up to about 35°. */
export const wavy = (point) => {
  const bump = point.reduce((product, x) => product * Math.sin(2 * Math.PI * x), 0.06)
  return point.map((x) => x + bump)
}

/** Moves interior nodes at random by a share of the cell size, so that refinement never smooths the mesh. */
export const jitter = (cells, share, seed = 1) => {
  const next = random(seed)
  return (point) => point.map((x) => (x > 1e-9 && x < 1 - 1e-9 ? x + (share * next()) / cells : x))
}

/** The unit square as quadrilaterals, triangles, both, or hexagons laid like bricks; for `Mesh.fromCells`. */
export const squareArrays = (n, kind = "quadrilaterals", move = (point) => point) => {
  const node = (i, j) => j * (n + 1) + i
  const zigzag = (i, j) => (kind === "polygons" && j > 0 && j < n ? (0.15 * (-1) ** (i + j)) / n : 0)
  const points = upTo((n + 1) ** 2).map((k) => {
    const [i, j] = [k % (n + 1), Math.floor(k / (n + 1))]
    return move([i / n, j / n + zigzag(i, j)])
  })
  const cells = upTo(n * n).flatMap((k) => {
    const [i, j] = [k % n, Math.floor(k / n)]
    const [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]
    if (kind === "polygons" && (i + j) % 2 === 1 && i > 0) return []
    if (kind === "polygons" && (i + j) % 2 === 0 && i + 1 < n) return [[a, b, b + 1, c + 1, c, d]]
    if (kind === "triangles" || (kind === "mixed" && i < n / 2))
      return [
        [a, b, c],
        [a, d, c],
      ]
    return [[a, b, c, d]]
  })
  const side = (at) => upTo(n).map((k) => [at(k), at(k + 1)])
  const boundaries = {
    left: side((k) => node(0, k)),
    right: side((k) => node(n, k)),
    bottom: side((k) => node(k, 0)),
    top: side((k) => node(k, n)),
  }
  return { points, cells, boundaries }
}

const pieces = {
  hexahedra: ["01234567"],
  tetrahedra: ["0126", "0236", "0376", "0746", "0456", "0516"],
  prisms: ["012456", "023467"],
  pyramids: ["01236", "01546", "03746"],
}
const hexahedronFaces = ["0123", "4567", "0154", "3267", "0374", "1265"]

/** The unit cube, with one boundary named `walls`. Polyhedra are hexahedra given by their faces. */
export const cubeArrays = (n, kind = "hexahedra", move = (point) => point) => {
  const indices = (k, size) => [k % size, Math.floor(k / size) % size, Math.floor(k / size ** 2)]
  const node = ([i, j, k]) => (k * (n + 1) + j) * (n + 1) + i
  const corners = ["000", "100", "110", "010", "001", "101", "111", "011"]
  const cubes = upTo(n ** 3).map(
    (k) => (digits) =>
      [...digits].map((corner) => node(indices(k, n).map((x, axis) => x + Number(corners[corner][axis])))),
  )
  const cells = cubes.flatMap((pick) => (kind === "polyhedra" ? [hexahedronFaces.map(pick)] : pieces[kind].map(pick)))
  const onSurface = (face) =>
    upTo(3).some((axis) => [0, n].some((end) => face.every((k) => indices(k, n + 1)[axis] === end)))
  const squares = cubes.flatMap((pick) => hexahedronFaces.map(pick)).filter(onSurface)
  const walls = squares.flatMap((square) => [
    square,
    ...square.map((_, skip) => square.filter((_node, k) => k !== skip)),
  ])
  return {
    points: upTo((n + 1) ** 3).map((k) => move(indices(k, n + 1).map((x) => x / n))),
    cells,
    boundaries: { walls },
  }
}

/** One distorted unit square or cube of every kind of cell, and whether its faces are flat. */
export const everyKindOfMesh = () => {
  const taper = ([x, y, z]) => [x + 0.6 * x * (1 - x) * (y - 0.5), y, z * z]
  return [
    ...["quadrilaterals", "triangles", "mixed", "polygons"].map((kind) => [
      kind,
      squareArrays(6, kind, jitter(6, 0.15)),
    ]),
    ...["hexahedra", "prisms", "polyhedra"].map((kind) => [kind, cubeArrays(4, kind, taper)]),
    ["tetrahedra", cubeArrays(4, "tetrahedra", jitter(4, 0.15))],
    ["pyramids", cubeArrays(1, "pyramids")],
    ["warped hexahedra", cubeArrays(4, "hexahedra", jitter(4, 0.15))],
  ].map(([kind, arrays]) => [kind, meshFromArrays(arrays), !kind.startsWith("warped")])
}

/** A rectangle of `columns` by `rows` cells from (0, 0), clamped on the left. */
export const beamArrays = (length, height, columns, rows, triangles = false) => {
  const node = (i, j) => j * (columns + 1) + i
  const points = upTo((columns + 1) * (rows + 1)).map((k) => [
    (length * (k % (columns + 1))) / columns,
    (height * Math.floor(k / (columns + 1))) / rows,
  ])
  const quads = upTo(columns * rows).map((k) =>
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ].map(([i, j]) => node((k % columns) + i, Math.floor(k / columns) + j)),
  )
  const upright = (i) => upTo(rows).map((j) => [node(i, j), node(i, j + 1)])
  const level = (j) => upTo(columns).map((i) => [node(i, j), node(i + 1, j)])
  return {
    points,
    cells: triangles
      ? quads.flatMap(([a, b, c, d]) => [
          [a, b, c],
          [a, c, d],
        ])
      : quads,
    boundaries: { clamp: upright(0), rest: [...upright(columns), ...level(0), ...level(rows)] },
  }
}
