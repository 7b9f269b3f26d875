import { test } from "uvu"
import { judgeOf } from "../../src/mesh/cell-quality.ts"
import { meshFromArrays } from "../../src/mesh/from-arrays.ts"
import { gridMesh } from "../../src/mesh/grid.ts"
import { cellLaplaceMotion } from "../../src/motion/methods/cell-laplace.ts"
import { distortionMotion } from "../../src/motion/methods/distortion/distortion.ts"
import { elasticMotion } from "../../src/motion/methods/elastic.ts"
import { laplaceMotion } from "../../src/motion/methods/laplace.ts"
import { exponentialMotion, twoDistanceMotion } from "../../src/motion/methods/nearest-nodes.ts"
import { radialMotion } from "../../src/motion/methods/radial.ts"
import { rigidMotion } from "../../src/motion/methods/rigid.ts"
import { submeshMotion } from "../../src/motion/methods/submesh/submesh.ts"
import { transfiniteMotion } from "../../src/motion/methods/transfinite/transfinite.ts"
import { vectorAt } from "../../src/runtime/lists.ts"
import { allNear, atLeast, near, throwsTagged } from "../support/assertions.ts"
import { cubeArrays, jitter, squareArrays } from "../support/meshes.ts"
import { moved, placesOn, ringMesh, squaresMesh } from "../support/motion.ts"
import { inArena } from "../support/run.ts"

const { sin, cos, PI, hypot, exp } = Math
const namesOf = (mesh) => mesh.topology.boundaries.map(({ name }) => name)
const judged = (mesh, points) => judgeOf(mesh).summary(points)
const placesIn = ({ points, topology: { dimension } }) =>
  Array.from({ length: points.length / dimension }, (_, node) => vectorAt(points, node, dimension))
const mapped = (mesh, shift) => placesIn(mesh).flatMap((place) => shift(place, 1).map((x, k) => x + place[k]))
const turn = (degrees) => (place, time) => {
  const [[x, y], angle] = [place, (time * degrees * PI) / 180]
  return [x * cos(angle) - y * sin(angle) - x, x * sin(angle) + y * cos(angle) - y, 0].slice(0, place.length)
}

const methods = {
  elastic: elasticMotion({}),
  "elastic by distance": elasticMotion({ stiffening: "distance" }),
  "incremental elastic": elasticMotion({ stiffening: "jacobian", incremental: true }),
  laplace: laplaceMotion({}),
  "laplace with split faces": laplaceMotion({ split: "faces", diffusivity: "exponential" }),
  "laplace by strain energy": laplaceMotion({ diffusivity: "strainEnergy", exponent: 1 }),
  "incremental laplace": laplaceMotion({ diffusivity: "distortionEnergy", exponent: 1, incremental: true }),
  cellLaplace: cellLaplaceMotion({}),
  distortion: distortionMotion({ ideal: "initial" }),
  rbf: radialMotion({}),
  "thinned rbf": radialMotion({ controlPoints: 12 }),
  twoDistance: twoDistanceMotion({}),
  exponential: exponentialMotion({}),
  submesh: submeshMotion({ nodes: 30 }),
  transfinite: transfiniteMotion({}),
}

/** A lid that bulges and tilts between oblique sliding walls. */
const lidCases = [
  [4, 4],
  [3, 3, 3],
].map((cells) => {
  const grid = gridMesh({ size: cells.map(() => 1), cells })
  const mesh = { ...grid, points: Float64Array.from(mapped(grid, turn(30))) }
  const [across, up] = [
    [cos(PI / 6), sin(PI / 6)],
    [-sin(PI / 6), cos(PI / 6)],
  ].map(
    (axis) =>
      ([x, y]) =>
        axis[0] * x + axis[1] * y,
  )
  const lift = (place, time) => time * (0.1 + 0.1 * across(place) ** 2)
  const push = (place, time) => [-sin(PI / 6), cos(PI / 6), 0].slice(0, cells.length).map((x) => x * lift(place, time))
  return { mesh, across, up, push }
})

for (const [name, model] of Object.entries(methods)) {
  test(
    `${name} meets the boundary, slides on oblique walls and keeps cells valid, in 2D and 3D`,
    inArena(() => {
      for (const { mesh, across, up, push } of lidCases) {
        const [start, , points] = moved(model, { mesh, driven: ["bottom"] }, push, 2)
        allNear(start, mesh.points, 1e-12)
        const wanted = Float64Array.from(mapped(mesh, push))
        allNear(placesOn(mesh, points, "bottom").flat(), placesOn(mesh, wanted, "bottom").flat(), 1e-12)
        allNear(placesOn(mesh, points, "top").flat(), placesOn(mesh, mesh.points, "top").flat(), 1e-12)
        const [before, after] = [mesh.points, points].map((all) => placesOn(mesh, all, "right"))
        for (const place of after) near(across(place), 1, 1e-12)
        for (const [i, place] of after.entries()) if (up(before[i]) < 0.99) atLeast(up(place) - up(before[i]), 1e-3)
        atLeast(judged(mesh, points).minQuality, 0.6)
      }
    }),
  )
}

test(
  "uniform equations and radial functions reproduce an affine motion, on every kind of cell",
  inArena(() => {
    const affine = (place, time) => place.map((x, k) => time * (0.1 + 0.2 * x - 0.3 * place[(k + 1) % place.length]))
    const uniform = { diffusivity: "uniform" }
    const models = [
      elasticMotion({ exponent: 0, poisson: 0.4 }),
      laplaceMotion(uniform),
      laplaceMotion({ ...uniform, split: "faces" }),
      cellLaplaceMotion(uniform),
      radialMotion({ radius: 0.6 }),
    ]
    const plane = ["mixed", "polygons"].map((kind) => squareArrays(4, kind, jitter(4, 0.1)))
    // Finite volumes are exact only where faces are flat.
    const taper = ([x, y, z]) => [x + 0.6 * x * (1 - x) * (y - 0.2), y, z * z]
    const solid = ["prisms", "tetrahedra", "polyhedra"].map((kind) => cubeArrays(2, kind, taper))
    for (const mesh of [...plane, ...solid].map(meshFromArrays))
      for (const model of models)
        allNear(moved(model, { mesh, driven: namesOf(mesh) }, affine)[1], mapped(mesh, affine), 1e-8)
  }),
)

test(
  "each diffusivity gives its own exact profile before a piston",
  inArena(() => {
    const mesh = gridMesh({ size: [1, 0.025], cells: [40, 1] })
    // The displacement falls as ∫ dx / γ.
    const profiles = [
      [{ diffusivity: "distance", exponent: 1 }, (x) => x ** 2],
      [{}, (x) => x ** 3],
      [{ diffusivity: "exponential", length: 0.5 }, (x) => (exp(2 * x) - 1) / (exp(2) - 1)],
    ]
    for (const [options, spent] of profiles) {
      for (const method of [laplaceMotion, cellLaplaceMotion]) {
        const [, points] = moved(method(options), { mesh, driven: ["left"] }, (_, time) => [0.1 * time, 0])
        allNear(
          points,
          mapped(mesh, ([x]) => [0.1 * (1 - spent(x)), 0]),
          1e-3,
        )
      }
    }
    const wide = gridMesh({ size: [1, 1], cells: [4, 2] })
    const byShare = (model, share) =>
      allNear(
        placesOn(wide, moved(model, { mesh: wide, driven: ["left"] }, (_, time) => [0.1 * time, 0])[1], "top").flat(),
        placesOn(wide, wide.points, "top").flatMap(([x, y]) => [x + 0.1 * share(x), y]),
        1e-12,
      )
    byShare(twoDistanceMotion({}), (x) => (1 - x) ** 1.5 / (x ** 1.5 + (1 - x) ** 1.5))
    byShare(exponentialMotion({ length: 0.2 }), (x) => (exp(-5 * x) - exp(-5)) / (1 - exp(-5)))
  }),
)

test(
  "Jacobian stiffening spares small cells: a graded bar's cells shrink as their size squared",
  inArena(() => {
    const mesh = gridMesh({ size: [1, 1], cells: [2, 1], grading: [3, 1] })
    const [, points] = moved(elasticMotion({ stiffening: "jacobian" }), { mesh, driven: ["left"] }, (_, t) => [
      0.1 * t,
      0,
    ])
    allNear(
      points,
      mapped(mesh, ([x]) => [x === 0 ? 0.1 : x < 1 ? 0.09 : 0, 0]),
      1e-12,
    )
  }),
)

test(
  "with one Gauss point an hourglass mode costs nothing, so the boundary's zigzag runs through the mesh",
  inArena(() => {
    const mesh = gridMesh({ size: [4, 4], cells: [4, 4] })
    const zigzag = ([x, y], time) => [0.1 * time * cos(PI * (x + y)), 0]
    const by = (quadrilateralPoints) =>
      moved(elasticMotion({ quadrilateralPoints }), { mesh, driven: namesOf(mesh) }, zigzag)[1]
    allNear(by(1), mapped(mesh, zigzag), 1e-12)
    near(by(4)[2 * 12], 2, 0.02, "the middle node")
  }),
)

test(
  "transfinite interpolation is exact for a field that is linear along one axis, and cuts a ring open",
  inArena(() => {
    const mesh = gridMesh({ size: [1, 1, 1], cells: [4, 3, 3], grading: [3, 1, 0.5] })
    const wavy = ([x, y, z], time) => [0, x * sin(3 * y) * z * z, z * exp(x * y)].map((own) => 0.05 * time * own)
    allNear(moved(transfiniteMotion({}), { mesh, driven: namesOf(mesh) }, wavy)[1], mapped(mesh, wavy), 1e-14)
    const ring = ringMesh(6, 4)
    const [, points] = moved(transfiniteMotion({}), { mesh: ring, driven: ["inner"] }, (_, time) => [0.5 * time, 0])
    allNear(
      points,
      mapped(ring, (place) => [0.5 * (2 - hypot(...place)), 0]),
      0.03,
    )
    const triangles = meshFromArrays(squareArrays(2, "triangles"))
    throwsTagged(
      () => transfiniteMotion({}).coupled({ mesh: triangles, driven: ["left"] }),
      "InvalidInput",
      /quadrilaterals/,
    )
  }),
)

test(
  "nodes slide round a curved wall that is named",
  inArena(() => {
    const mesh = ringMesh(10, 3)
    for (const model of [
      elasticMotion({ slide: ["outer"] }),
      distortionMotion({ slide: ["outer"], ideal: "initial" }),
    ]) {
      const points = moved(model, { mesh, driven: ["inner"] }, turn(20), 2)[2]
      const before = placesOn(mesh, mesh.points, "outer")
      placesOn(mesh, points, "outer").forEach(([x, y], i) => {
        near(hypot(x, y), 1.997, 0.0035)
        atLeast((before[i][0] * y - before[i][1] * x) / 4, sin(PI / 12))
      })
    }
  }),
)

test(
  "rigid layers turn with their wall, and a rigid mesh as a whole",
  inArena(() => {
    const mesh = squaresMesh(3)
    const [, points] = moved(laplaceMotion({ rigidLayers: 2 }), { mesh, driven: ["inner"] }, turn(8))
    const turned = mapped(mesh, turn(8))
    placesIn(mesh).forEach((place, node) => {
      const wanted = Math.max(...place.map(Math.abs)) < 1.4 ? turned.slice(2 * node, 2 * node + 2) : place
      allNear(vectorAt(points, node, 2), wanted, 1e-12)
    })
    const cube = gridMesh({ size: [1, 1, 1], cells: [2, 2, 2] })
    for (const [whole, name] of [
      [mesh, "inner"],
      [cube, "right"],
    ])
      allNear(moved(rigidMotion(), { mesh: whole, driven: [name] }, turn(170))[1], mapped(whole, turn(170)), 1e-12)
    throwsTagged(
      () => moved(rigidMotion(), { mesh, driven: ["inner"] }, ([x], t) => [0.3 * x * t, 0]),
      "InvertedCell",
      /one body/,
    )
  }),
)

test.run()
