// A job with no flow in it: check the regions of a mesh before spending hours on it.
//   npx tsx examples/mesh-quality.ts fixtures/turek-hron.msh fluid solid
import { Engine, Mesh, WakelineError } from "wakeline"

const [file, ...regions] = process.argv.slice(2)
const mesh = Mesh.read(file)

try {
  const qualities = await Engine.evaluate(
    Object.fromEntries(regions.map((name) => [name, Mesh.quality(Mesh.region(mesh, name))])),
  )
  console.log(JSON.stringify(qualities, undefined, 2))
  const isFit = Object.values(qualities).every(
    (quality) => quality.invertedCells === 0 && quality.maxNonOrthogonality < 70,
  )
  process.exitCode = isFit ? 0 : 1
} catch (error) {
  if (!(error instanceof WakelineError)) throw error
  console.error(error.message)
  process.exitCode = 2
}
