// A static 3D solid of 100 000 unknowns beside CalculiX. Both read one deck, and write displacements and stresses.
import { readFileSync, writeFileSync } from "node:fs"
import { availableParallelism } from "node:os"
import { join } from "node:path"
import { elementType } from "../../src/formats/abaqus/types.ts"
import { gridMesh } from "../../src/mesh/grid.ts"
import { withOrder } from "../../src/mesh/second-order.ts"
import { listAt, range, vectorAt } from "../../src/runtime/lists.ts"
import { isInstalled, measured, scratch, wakeline } from "./processes.ts"
import { cost, percentOff, show, skipped, target } from "./tables.ts"

const [size, cells] = [
  [4.25, 1, 1],
  [51, 12, 12],
]

const deckOf = ({ points, topology }, procedure) => {
  const places = Array.from(range(points.length / 3), (node) => vectorAt(points, node, 3))
  const nodesWhere = (holds) => places.flatMap((place, node) => (holds(place) ? [node + 1] : []))
  const { order } = elementType("C3D20")
  const elements = Array.from(range(topology.cellCount), (cell) => {
    const nodes = order.map((_, k) => listAt(topology.elements.nodes, cell)[order.indexOf(k)] + 1)
    return `${cell + 1}, ${nodes.slice(0, 15)},\n${nodes.slice(15)}`
  })
  return [
    ["*NODE, NSET=ALL", places.map((place, node) => `${node + 1}, ${place.map((x) => x.toFixed(14))}`)],
    ["*ELEMENT, TYPE=C3D20, ELSET=BLOCK", elements],
    ["*NSET, NSET=CLAMP", nodesWhere(([x]) => x === 0)],
    ["*NSET, NSET=TIP", nodesWhere((place) => place.every((x, axis) => x === size[axis]))],
    ["*MATERIAL, NAME=STEEL", "*ELASTIC", "2e11, 0.3", "*DENSITY", "7800"],
    ["*SOLID SECTION, ELSET=BLOCK, MATERIAL=STEEL", "*BOUNDARY", "CLAMP, 1, 3"],
    ["*STEP", procedure, "*DLOAD", "BLOCK, GRAV, 9.81, 0, -1, 0"],
    ["*NODE PRINT, NSET=TIP", "U", "*NODE FILE", "U", "*EL FILE", "S", "*END STEP", ""],
  ]
    .flat(2)
    .join("\n")
}

export const calculix = async () => {
  const { mesh } = withOrder(gridMesh({ size, cells }), "serendipity")
  const [folder, cores] = [scratch(), availableParallelism()]
  const written = (procedure) => {
    writeFileSync(join(folder, "block.inp"), deckOf(mesh, procedure))
    return join(folder, "block.inp")
  }
  const ours = async (solver) => {
    const run = await wakeline(
      "test/bench/clamped-block.ts",
      { deck: written("*STATIC"), length: size[0], solver },
      cores,
    )
    return { ...run, tip: run.results.tip }
  }
  const theirs = async (procedure) => {
    written(procedure)
    const run = await measured(["ccx", "block"], { cwd: folder, env: { OMP_NUM_THREADS: String(cores) } })
    console.log(run.stdout.match(/CalculiX Version [\d.]+|Using up to \d+ cpu\(s\) for spooles/g)?.join("; "))
    const [, , tip] = readFileSync(join(folder, "block.dat"), "utf8").trim().split("\n").at(-1).trim().split(/\s+/)
    return { ...run, tip: Number(tip) }
  }

  console.log(`${mesh.topology.cellCount} bricks of 20 nodes, ${mesh.points.length} unknowns, ${cores} cores`)
  const runs = { Wakeline: await ours("automatic"), "Wakeline, direct": await ours("direct") }
  if (isInstalled("ccx")) {
    runs.CalculiX = await theirs("*STATIC")
    runs["CalculiX, iterative"] = await theirs("*STATIC, SOLVER=ITERATIVE CHOLESKY")
  } else skipped("CalculiX", "ccx")
  const rows = Object.entries(runs).map(([name, run]) => [name, ...cost(run), run.tip.toExponential(6)])
  show([["", "time", "peak memory", "tip deflection"], ...rows])
  target("peak memory in GB", runs.Wakeline.bytes / 1e9, { atMost: 2 })
  if (!runs.CalculiX) return
  target("CalculiX's time over Wakeline's", runs.CalculiX.seconds / runs.Wakeline.seconds, { atLeast: 1 })
  target("difference of the answers in %", percentOff(runs.Wakeline.tip, runs.CalculiX.tip), { atMost: 0.001 })
}
