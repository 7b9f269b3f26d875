/** Undamped vibrations of a solid about its starting shape: K φ = ω² M φ. */
import { lowestEigenpairs } from "../../algebra/eigen/lanczos.ts"
import { dot } from "../../algebra/vector.ts"
import { zeroMatrix } from "../../discretisation/assembly.ts"
import type { NaturalModes } from "../../ports/models.ts"
import { resident, zeros } from "../../runtime/arena.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { timed } from "../../runtime/timers.ts"
import { axesOf } from "../free-motion.ts"
import { refuseInversion } from "./body.ts"
import type { FaceMatrix } from "./loads.ts"
import { addFaceMatrices, addMass, type Problem, stiffnessOf, weightOf } from "./problem.ts"
import { constrain } from "./supports.ts"

const symmetricPart = ({ nodes, entries }: FaceMatrix): FaceMatrix => {
  const width = Math.sqrt(entries.length)
  return { nodes, entries: entries.map((x, at) => (x + entries[(at % width) * width + Math.floor(at / width)]) / 2) }
}

/** A `preload` adds the stiffness of its stress, and the conservative part of that of the pressures at time 0. */
export const naturalModes = (problem: Problem, count: number, preload?: Float64Array): NaturalModes => {
  const { body, supports, loads } = problem
  const freedoms = body.points.length - supports.holds.flat().length
  if (count > freedoms) throw invalidInput(`The solid has only ${freedoms} modes, but ${count} are asked for.`)
  const displacement = preload ? resident(preload) : zeros(body.points.length)
  refuseInversion(body, displacement, "check initialDisplacement")
  const following =
    preload && !body.smallStrain ? loads.followingStiffness(loads.pressuresAt({ time: 0 }, 1), displacement) : []
  const pencil = timed("solid tangent", () => ({
    stiffness: constrain(
      problem,
      addFaceMatrices(problem, stiffnessOf(problem, displacement), following.map(symmetricPart)),
    ),
    mass: constrain(problem, addMass(problem, zeroMatrix(body.assembly), 1), 0),
  }))
  const { values, vectors } = timed("solid modes", () => lowestEigenpairs(pencil, count))
  const weights = axesOf(body.dimension).map((axis) => weightOf(problem, axis))
  return {
    mesh: body.space.mesh,
    faceNodes: body.space.faceNodes,
    frequencies: values.map((value) => (Math.sign(value) * Math.sqrt(Math.abs(value))) / (2 * Math.PI)),
    shapes: vectors.map((vector) => vector.slice()),
    participations: vectors.map((vector) => weights.map((weight) => dot(vector, weight))),
  }
}
