// The lid-driven cube at Re 100, for 40 steps of 0.005 s.
import { createHash } from "node:crypto"
import { readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { converterTo } from "../../src/formats/convert.ts"
import { gridMesh } from "../../src/mesh/grid.ts"
import { foamCase, measured, wakeline } from "./processes.ts"
import { cost, error, percentOff, show, skipped, target } from "./tables.ts"

const steps = { timeStep: 0.005, endTime: 0.2 }

const cube = (cells, workers, more = {}) =>
  wakeline("pipelines/flow/cavity.ts", { dimension: 3, cells, ...steps, ...more }, workers)

/** Of equal cells, from the binary field that icoFoam writes. */
const foamEnergy = (folder) => {
  const bytes = readFileSync(join(folder, "0.2/U"))
  const { 0: header, 1: count, index } = bytes.toString("latin1", 0, 4096).match(/List<vector>\s*(\d+)\s*\(/)
  let squares = 0
  for (let i = 0; i < 3 * count; i++) squares += bytes.readDoubleLE(index + header.length + 8 * i) ** 2
  return squares / 2 / count
}

const bitsOf = ({ folder }) =>
  createHash("sha256")
    .update(readFileSync(join(folder, "fields/flow-00000.vtu")))
    .digest("hex")

export const cavity = async () => {
  const peerCase = await foamCase("cavity-3d")
  const peer = peerCase ? await measured(["icoFoam"], { cwd: peerCase, oneCore: true }) : skipped("icoFoam", "OpenFOAM")
  const runs = [await cube(100, "one core"), await cube(100, 1), await cube(100, 2), await cube(100, 4)]
  const tight = (await cube(100, 2, { tolerance: 1e-6 })).results.kineticEnergy
  const [pinned, one, two, four] = runs
  const names = ["1 core", "1 worker", "2 workers", "4 workers"]
  show([
    ["Cavity, 100³ cells", "Time", "Memory", "Kinetic energy (from a tolerance of 1e-6)"],
    ...(peer ? [["icoFoam, 1 core", ...cost(peer), error(foamEnergy(peerCase), tight, 4)]] : []),
    ...runs.map((run, i) => [`Wakeline, ${names[i]}`, ...cost(run), error(run.results.kineticEnergy, tight, 4)]),
  ])
  if (peer) target("times faster than icoFoam", peer.seconds / pinned.seconds, { atLeast: 3 })
  if (peer?.bytes) target("memory over icoFoam's", pinned.bytes / peer.bytes, { atMost: 1 })
  target("kinetic energy, % off", percentOff(one.results.kineticEnergy, tight), { atMost: 1 })
  target("times faster on two workers", one.seconds / two.seconds, { atLeast: 1.6 })
  target("time on four workers over two", four.seconds / two.seconds, { atMost: 1.3 })
  target("different field files among the runs", new Set(runs.map(bitsOf)).size, { atMost: 1 })
}

export const scaling = async () => {
  const rows = []
  for (const cells of [22, 46, 100]) {
    const [one, two] = [await cube(cells, 1), cells < 100 && (await cube(cells, 2))]
    const { seconds, phases, tallies } = one.march
    rows.push({
      one,
      two,
      micros: (1e6 * (seconds - phases.outputs - phases.checkpoints)) / one.cells / one.steps,
      iterations: tallies["pressure iterations"] / tallies["pressure solves"],
    })
  }
  show([
    ["Cavity cells", "1 worker", "2 workers", "µs per cell and step", "Sweeps a step", "Pressure iterations a solve"],
    ...rows.map(({ one, two, micros, iterations }) => [
      String(one.cells),
      cost(one)[0],
      two ? cost(two)[0] : "",
      ...[micros, one.iterations / one.steps, iterations].map((value) => value.toFixed(2)),
    ]),
  ])
  target("growth of time per cell and step", rows[2].micros / rows[0].micros, { atMost: 2.5 })
  target("growth of pressure iterations", rows[2].iterations / rows[0].iterations, { atMost: 1.5 })
  for (const { one, two } of rows.slice(0, 2))
    target(`time on two workers over one, ${one.cells} cells`, two.seconds / one.seconds, { atMost: 1 })
}

/** Every face is skewed and oblique, so both programs make all their corrections. */
export const distorted = async () => {
  const folder = await foamCase("cavity-3d")
  if (!folder) return skipped("the distorted cavity", "OpenFOAM")
  const { topology, points } = gridMesh({ size: [1, 1, 1], cells: [64, 64, 64] })
  const bulge = (node) => [0, 1, 2].reduce((product, k) => product * Math.sin(2 * Math.PI * points[3 * node + k]), 0.04)
  const [lid, walls] = [true, false].map((top) => topology.boundaries.filter(({ name }) => (name === "top") === top))
  const boundaries = Object.entries({ lid, walls }).map(([name, groups]) => ({
    name,
    members: Int32Array.from(groups.flatMap(({ members }) => [...members])),
  }))
  rmSync(join(folder, "constant/polyMesh"), { recursive: true })
  converterTo(`${folder}/`).write({
    topology: { ...topology, boundaries },
    points: points.map((x, i) => x + bulge(Math.floor(i / 3))),
  })
  const schemes = join(folder, "system/fvSchemes")
  writeFileSync(schemes, readFileSync(schemes, "utf8").replaceAll("orthogonal", "corrected"))
  const peer = await measured(["icoFoam"], { cwd: folder, oneCore: true })
  const own = await wakeline("test/bench/distorted-cavity.ts", { mesh: folder, ...steps }, "one core")
  show([
    ["Distorted cavity, 64³ cells, 1 core", "Time", "Memory", "Times faster"],
    ["icoFoam", ...cost(peer)],
    ["Wakeline", ...cost(own), (peer.seconds / own.seconds).toFixed(2)],
  ])
}
