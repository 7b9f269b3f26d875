import { readFileSync } from "node:fs"
import { test } from "uvu"
import * as assert from "uvu/assert"
import { readGmsh } from "../../src/formats/gmsh/read.ts"
import { meshFromArrays } from "../../src/mesh/from-arrays.ts"
import { facesOf, nodesOf, outerFaces } from "../../src/mesh/mesh.ts"
import { qualityOf } from "../../src/mesh/quality.ts"
import { regionOf } from "../../src/mesh/submesh.ts"
import { elasticMotion } from "../../src/motion/elastic.ts"
import { gathered } from "../../src/runtime/lists.ts"
import { step } from "../../src/solver/step.ts"
import { allNear, atMost } from "../support/assertions.ts"
import { clockAt } from "../support/channel.ts"
import { cubeArrays, jitter, squareArrays } from "../support/meshes.ts"
import { coarseFlag, inArena } from "../support/run.ts"

test(
  "with no stiffening, an affine motion of the boundary is affine inside, on polygons and polyhedra",
  inArena(() => {
    for (const arrays of [squareArrays(6, "polygons", jitter(6, 0.1)), cubeArrays(3, "polyhedra", jitter(3, 0.1))]) {
      const mesh = meshFromArrays(arrays)
      const { dimension, faceNodes } = mesh.topology
      const driven = nodesOf(faceNodes, outerFaces(mesh.topology))
      const affine = mesh.points.map(
        (x, i) => 0.1 + 0.2 * x - 0.3 * mesh.points[i - (i % dimension) + ((i + 1) % dimension)],
      )
      const { points } = elasticMotion({ stiffening: 0 })
        .coupled(mesh, driven)
        .initial(gathered(affine, driven, dimension))
      allNear(
        points,
        mesh.points.map((x, i) => x + affine[i]),
        1e-12,
      )
    }
  }),
)

test(
  "stiffening keeps the mesh valid round a flag bent by 85 mm, and it returns without drift",
  inArena(() => {
    const mesh = regionOf(readGmsh(readFileSync(coarseFlag), coarseFlag), "fluid")
    const driven = nodesOf(mesh.topology.faceNodes, facesOf(mesh.topology, ["interface"]))
    const places = gathered(mesh.points, driven, 2)
    const radius = 0.71
    const bent = places.map((value, i) => {
      const [along, across] = [places[i - (i % 2)] - 0.25, places[i - (i % 2) + 1] - 0.2]
      if (along < 0) return 0
      return (
        (i % 2
          ? 0.2 + radius - (radius - across) * Math.cos(along / radius)
          : 0.25 + (radius - across) * Math.sin(along / radius)) - value
      )
    })
    const motion = elasticMotion({}).coupled(mesh, driven)
    const deflected = motion.initial(bent)
    const quality = qualityOf({ ...mesh, points: deflected.points })
    assert.is(quality.invertedCells, 0)
    atMost(quality.maxNonOrthogonality, 65)
    assert.ok(
      qualityOf({ ...mesh, points: elasticMotion({ stiffening: 0 }).coupled(mesh, driven).initial(bent).points })
        .invertedCells > 0,
    )
    allNear(step(motion, deflected, new Float64Array(bent.length), clockAt(1, 0.1)).state.points, mesh.points, 0)
  }),
)

test.run()
