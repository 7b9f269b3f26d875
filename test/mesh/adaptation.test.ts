import { test } from "uvu"
import * as assert from "uvu/assert"
import { Mesh } from "../../src/index.ts"
import { calibrate } from "../../src/mesh/adaptation/calibration.ts"
import { censusOf } from "../../src/mesh/adaptation/census.ts"
import { Draft } from "../../src/mesh/adaptation/draft.ts"
import { bestTriangulation } from "../../src/mesh/adaptation/reconnection.ts"
import { remesh } from "../../src/mesh/adaptation/remesh.ts"
import { scopeOf } from "../../src/mesh/adaptation/scope.ts"
import { ownSizes, travellingSizes } from "../../src/mesh/adaptation/sizes.ts"
import { kindOf, publishedThresholds, remedy, sliverMeasures } from "../../src/mesh/adaptation/slivers.ts"
import { meshFromArrays } from "../../src/mesh/from-arrays.ts"
import { outerFaces, placeOfNode } from "../../src/mesh/mesh.ts"
import { qualityOf } from "../../src/mesh/quality.ts"
import { simplexQuality } from "../../src/mesh/simplices.ts"
import { regionOf } from "../../src/mesh/submesh.ts"
import { gathered, listAt } from "../../src/runtime/lists.ts"
import { atLeast, atMost, near, nearRelative, rejectsTagged, throwsTagged } from "../support/assertions.ts"
import { cubeArrays, jitter, random, squareArrays } from "../support/meshes.ts"
import { evaluated, fingerprint } from "../support/run.ts"

const remeshed = (mesh, options = {}) => {
  const scope = scopeOf(mesh.topology, options.keep)
  return remesh(mesh, scope, ownSizes(mesh, scope), options).mesh
}
const facesAsPlaces = (mesh, faces) =>
  Array.from(faces, (face) => Array.from(listAt(mesh.topology.faceNodes, face), (node) => placeOfNode(mesh, node)))

const keepsItsOutside = (before, after) => {
  const [old, now] = [qualityOf(before), qualityOf(after)]
  assert.is(now.invertedCells, 0)
  nearRelative(now.measure, old.measure, 1e-12)
  assert.is(outerFaces(after.topology).length, outerFaces(before.topology).length)
  assert.equal(
    ...[after, before].map((mesh) => mesh.topology.boundaries.map(({ members }) => facesAsPlaces(mesh, members))),
  )
}

const base = [
  [0, 0, 0],
  [1, 0, 0],
  [0.5, Math.sqrt(3) / 2, 0],
]
const regularApex = [0.5, Math.sqrt(3) / 6, Math.sqrt(2 / 3)]

/** An apex, and then the quality, the three distances and the kind. */
const slivers = [
  [regularApex, 1, Math.SQRT1_2, 0.866, 1, undefined],
  [[0.5, -0.6, 0.05], 0.0435, 0.0294, 0.4982, 0.7785, "crossingEdges"],
  [[0.5, -0.05, 0.05], 0.0883, 0.0575, 0.0861, 0.6149, "nodeNearEdge"],
  [[0.5, Math.sqrt(3) / 6, 0.05], 0.1393, 0.0946, 0.371, 0.7338, "nodeNearFace"],
  [[0.05, 0.05, 0.05], 0.0509, 0.0615, 0.0642, 0.1045, "shortEdge"],
]

test("flat tetrahedra have their measures and kinds", () => {
  for (const [apex, quality, crossingEdges, nodeNearEdge, shortEdge, kind] of slivers) {
    near(simplexQuality([...base, apex].flat(), [0, 1, 2, 3]), quality, 1e-4)
    near(simplexQuality([...base, apex].flat(), [1, 0, 2, 3]), -quality, 1e-4)
    const measures = sliverMeasures([...base, apex])
    for (const [name, value] of Object.entries({ crossingEdges, nodeNearEdge, shortEdge }))
      near(measures[name], value, 1e-4, name)
    assert.is(kindOf(measures, publishedThresholds), kind)
  }
  near(simplexQuality([0, 0, 1, 0, 0, 1], [0, 1, 2]), Math.sqrt(3) / 2, 1e-15)
})

test("a simplex has its quality by each metric", async () => {
  const worst = async (points, metric) =>
    (await evaluated(Mesh.simplexQuality(Mesh.fromCells({ points, cells: [[...points.keys()]] }), { metric }))).worst
  const exact = {
    angles: [0.75, 1, 0.0435, 0.0883, 0.1393, 0.0509],
    meanRatio: [Math.sqrt(3) / 2, 1, 0.1462, 0.2142, 0.2326, 0.1948],
    radiusRatio: [2 * Math.SQRT2 - 2, 1, 0.0096, 0.0312, 0.0222, 0.0791],
  }
  const halfSquare = [0, 1, 2].map((k) => [k & 1, k >> 1])
  for (const [k, points] of [halfSquare, ...slivers.map(([apex]) => [...base, apex])].entries())
    for (const metric in exact) near(await worst(points, metric), exact[metric][k], 1e-4, metric)
  near(await worst(halfSquare, "volumeOverEdges"), 1 / 8, 1e-15)
  near(await worst([...base, regularApex], "volumeOverEdges"), Math.SQRT2 / 72, 1e-8)
})

test("three tetrahedra round a long edge become two regular ones, unless the gain asked for is more", () => {
  const points = [...base, regularApex, regularApex.with(2, -regularApex[2])]
  const mesh = meshFromArrays({ points, cells: [0, 1, 2].map((k) => [3, 4, k, (k + 1) % 3]) })
  near(censusOf(mesh, { below: 1 }).worst, 0.3557, 1e-4)
  const { simplices, worst } = censusOf(remeshed(mesh, { operations: ["reconnect"] }), { below: 1 })
  assert.is(simplices, 2)
  near(worst, 1, 1e-7)
  assert.is(
    remesh(mesh, scopeOf(mesh.topology), () => 1, { operations: ["reconnect"], leastGain: 0.7 }),
    undefined,
  )
})

test("the best triangulation of a ring is that of brute force", () => {
  const all = (i, j) =>
    j - i < 2
      ? [[]]
      : Array.from({ length: j - i - 1 }, (_, k) => i + 1 + k).flatMap((k) =>
          all(i, k).flatMap((left) => all(k, j).map((right) => [[i, k, j], ...left, ...right])),
        )
  assert.is(all(0, 7).length, 132)
  for (let size = 3; size <= 8; size++) {
    const table = Array.from({ length: 512 }, random(size))
    const quality = (i, k, j) => table[64 * i + 8 * k + j]
    const worst = (triangles) => Math.min(...triangles.map((corners) => quality(...corners)))
    const best = Math.max(...all(0, size - 1).map(worst))
    const found = bestTriangulation(size, quality, -2)
    assert.equal([found.quality, worst(found.triangles), found.triangles.length], [best, best, size - 2])
    assert.is(bestTriangulation(size, quality, best), undefined)
  }
})

const roughCube = meshFromArrays(cubeArrays(4, "tetrahedra", jitter(4, 0.3)))
const sheared = { ...roughCube, points: roughCube.points.map((x, i, all) => (i % 3 === 2 ? x - 1.5 * all[i - 1] : x)) }

test("each remedy removes its cell, and changes the number of nodes as it should", () => {
  const added = { shortEdge: -1, nodeNearEdge: 0, nodeNearFace: -1, crossingEdges: 1 }
  for (const [kind, change] of Object.entries(added)) {
    const draft = new Draft(sheared, scopeOf(sheared.topology))
    const nodesInUse = () => new Set(draft.cells.flatMap(({ alive, nodes }) => (alive ? nodes : []))).size
    const before = nodesInUse()
    const inner = draft.cells.filter(({ nodes }) => !nodes.some((node) => draft.isFrozen(node)))
    const mended = inner.find(({ nodes }) =>
      draft.attempt(
        () => remedy(draft, nodes, kind) !== undefined,
        () => true,
      ),
    )
    assert.equal([mended.alive, nodesInUse() - before], [false, change], kind)
  }
})

test("each operation helps a sheared cube, and together they leave no flat tetrahedron, to the bit", () => {
  const given = censusOf(sheared, { below: 0.2 })
  atLeast(given.poor, 15)
  for (const operation of ["reconnect", "slivers", "smooth", "addOrRemove"]) {
    const mesh = remeshed(sheared, { operations: [operation], goal: 0.35 })
    keepsItsOutside(sheared, mesh)
    atLeast(censusOf(mesh, { below: 0.2 }).worst, given.worst, operation)
    atMost(censusOf(mesh, { below: 0.2 }).poor, 0.8 * given.poor, operation)
    if (operation === "reconnect") assert.equal(mesh.points, sheared.points)
  }
  const mesh = remeshed(sheared, { goal: 0.35 })
  keepsItsOutside(sheared, mesh)
  atLeast(censusOf(mesh, { below: 0.2 }).worst, 0.2)
  assert.is(fingerprint(remeshed(sheared, { goal: 0.35 })), fingerprint(mesh))
})

test("calibration lowers the penalty, and its thresholds steer the remedies", async () => {
  const { penalty, publishedPenalty, slivers: tried } = calibrate([sheared])
  assert.is(tried, censusOf(sheared, { below: 0.2 }).poor)
  assert.ok(penalty >= 0 && penalty < publishedPenalty)
  const cube = Mesh.scale(Mesh.fromCells(cubeArrays(3, "tetrahedra", jitter(3, 0.3))), [1, 1, 0.4])
  const withThresholds = (thresholds) => evaluated(Mesh.remesh(cube, { operations: ["slivers"], thresholds }))
  const none = { shortEdge: 0, nodeNearEdge: 0, nodeNearFace: 0, crossingEdges: 0 }
  const calibration = Mesh.calibrateSlivers([cube])
  const [untouched, calibrated] = [await withThresholds(none), await withThresholds(calibration)]
  assert.equal(untouched, await evaluated(cube))
  assert.not.equal(calibrated, untouched)
  assert.equal(calibrated, await withThresholds((await evaluated(calibration)).thresholds))
})

const swirl = ([x, y]) => {
  const turn = 1.2 * Math.max(0, 1 - 4.2 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)) ** 2
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)]
  return turn > 0 ? [0.5 + cos * (x - 0.5) - sin * (y - 0.5), 0.5 + sin * (x - 0.5) + cos * (y - 0.5)] : [x, y]
}

test("twisted triangles are mended at their own size, and quadrilaterals, kept regions and interfaces stay", () => {
  const arrays = squareArrays(12, "mixed", swirl)
  const indices = arrays.cells.map((_, cell) => cell)
  const regions = { low: indices.slice(0, 54), middle: indices.slice(54, 162), high: indices.slice(162) }
  const given = meshFromArrays({ ...arrays, regions })
  const mesh = remeshed(given, { keep: ["low"] })
  keepsItsOutside(given, mesh)
  const cellsOf = (whole, wanted) =>
    Array.from(whole.topology.elements.shapes, (_, cell) => listAt(whole.topology.elements.nodes, cell))
      .filter(wanted)
      .map((nodes) => [...gathered(whole.points, nodes, 2)].join())
      .sort()
  assert.equal(...[mesh, given].map((own) => cellsOf(own, (nodes) => nodes.length === 4)))
  assert.equal(...[mesh, given].map((own) => cellsOf(regionOf(own, ["low"]), () => true)))
  near(...[mesh, given].map((own) => qualityOf(regionOf(own, ["middle"])).measure), 1e-14)
  assert.ok(censusOf(mesh, { below: 0.6 }).poor < censusOf(given, { below: 0.6 }).poor / 2)

  const twisted = meshFromArrays(squareArrays(12, "triangles", swirl))
  const { worst, simplices } = censusOf(remeshed(twisted), { below: 0 })
  assert.ok(censusOf(twisted, { below: 0 }).worst < 0.3 && worst > 0.7, `${worst}`)
  nearRelative(simplices, 288, 0.1)
})

test("a polyhedron among tetrahedra stays", () => {
  const { cells, ...arrays } = cubeArrays(3, "tetrahedra", jitter(3, 0.3))
  const [[a, b, c, d], [, , e]] = cells.slice(-6)
  const pair = [
    [a, b, c],
    [a, b, d],
    [b, c, d],
    [a, c, e],
    [a, d, e],
    [c, d, e],
  ]
  const given = meshFromArrays({ ...arrays, cells: [pair, ...cells.slice(0, -6), ...cells.slice(-4)] })
  const mesh = remeshed(given)
  keepsItsOutside(given, mesh)
  assert.equal(
    ...[mesh, given].map(({ topology }) => [topology.elements.shapes[0], topology.owner.filter((cell) => cell === 0)]),
  )
})

test("splits and collapses reach a given size", () => {
  const given = meshFromArrays(squareArrays(10, "triangles"))
  const countAt = (size) => remesh(given, scopeOf(given.topology), () => size, {}).mesh.topology.cellCount
  assert.ok(countAt(0.05) > 500 && countAt(0.25) < 110, `${countAt(0.05)} ${countAt(0.25)}`)
})

test("the grading of a moving wall travels with it, and other refinement stays", () => {
  const graded = ([x, y]) => [x * x * 0.8 + 0.2 * x, y]
  const mesh = meshFromArrays(squareArrays(16, "triangles", graded))
  const scope = scopeOf(mesh.topology)
  const onLeft = (node) => mesh.points[2 * node] === 0
  const sizes = travellingSizes(mesh, scope, onLeft)
  const wall = gathered(mesh.points, sizes.carriers, 2)
  const [atFirst, later, own] = [sizes.at(wall), sizes.at(wall.map((x, i) => (i % 2 ? x : 0.6))), ownSizes(mesh, scope)]
  for (const x of [0.02, 0.3, 0.7]) nearRelative(atFirst([x, 0.5]), own([x, 0.5]), 0.15)
  nearRelative(later([0.62, 0.5]), own([0.02, 0.5]), 0.15)
  atLeast(later([0.02, 0.5]), 2 * own([0.02, 0.5]))
  nearRelative(later([0.02, 0]), own([0.02, 0]), 0.15)
})

test("a mesh that cannot be remeshed is refused with the reason", async () => {
  const refuses = (stage, ...patterns) => rejectsTagged(evaluated(stage), "InvalidInput", ...patterns)
  const triangles = Mesh.nameRegions(Mesh.fromCells(squareArrays(2, "triangles")), { all: "rest" })
  await refuses(Mesh.remesh(Mesh.box({ size: [1, 1, 1], cells: [2, 2, 2] })), /only tetrahedra, and this mesh has none/)
  await refuses(Mesh.remesh(triangles, { keep: ["all"] }), /none outside the kept regions/)
  await refuses(Mesh.remesh(triangles, { keep: ["layers"] }), /no region named "layers"/)
  await refuses(
    Mesh.remesh(triangles, { goal: 2, operations: ["flip"] }),
    /goal must be/,
    /operations.0 must be one of/,
  )
  const quadratic = { dimension: 2, elements: { shapes: Uint8Array.of(0), nodes: { start: [0, 6] } } }
  throwsTagged(() => scopeOf(quadratic), "InvalidInput", /without second-order nodes/)
  await refuses(Mesh.calibrateSlivers([triangles]), /this mesh is 2D/)
  await refuses(Mesh.calibrateSlivers([Mesh.fromCells(cubeArrays(1, "tetrahedra"))]), /nothing to calibrate/)
})

test.run()
