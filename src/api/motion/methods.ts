/** The ways in which a mesh follows its boundaries. */
import { type DiffusivityOptions, diffusivities } from "../../motion/linear/diffusivity.ts"
import type { EquationOptions } from "../../motion/linear/equation.ts"
import { type CellLaplaceOptions, cellLaplaceMotion } from "../../motion/methods/cell-laplace.ts"
import { type DistortionOptions, distortionMotion } from "../../motion/methods/distortion/distortion.ts"
import { type ElasticOptions, elasticMotion, stiffenings } from "../../motion/methods/elastic.ts"
import { type LaplaceOptions, laplaceMotion } from "../../motion/methods/laplace.ts"
import * as nearest from "../../motion/methods/nearest-nodes.ts"
import { type RadialOptions, radialMotion } from "../../motion/methods/radial.ts"
import { rigidMotion } from "../../motion/methods/rigid.ts"
import { type SubmeshOptions, submeshMotion } from "../../motion/methods/submesh/submesh.ts"
import { transfiniteMotion } from "../../motion/methods/transfinite/transfinite.ts"
import type { MotionOptions } from "../../motion/model.ts"
import { nonNegative, numberWhere, oneOf, options, positive, wholeFrom } from "../../pipeline/codecs.ts"
import { declare, type Stage } from "../../pipeline/stage.ts"
import type { MotionModel } from "../../ports/models.ts"
import { method } from "./declare.ts"

const from = (least: number, most: number) => numberWhere(`from ${least} to ${most}`, (x) => x >= least && x <= most)
const countFrom = (least: number, most: number) =>
  numberWhere(`a whole number from ${least} to ${most}`, (n) => wholeFrom(least).is(n) && n <= most)

const strainTolerance = from(0, 0.2)
const solving = { strainTolerance, incremental: oneOf(true, false) }
const equation = { ...solving, exponent: from(0, 6) }
const diffusion = { ...equation, diffusivity: oneOf(...diffusivities), length: positive }

/** Options that the others would leave with no effect. */
const idleIn = (given: EquationOptions & DiffusivityOptions): string[] =>
  [
    given?.incremental && given.strainTolerance !== undefined && "an incremental motion takes no strainTolerance.",
    given?.length !== undefined &&
      given.diffusivity !== "exponential" &&
      'only the diffusivity "exponential" takes a length.',
    given?.exponent !== undefined &&
      (given.diffusivity === "uniform" || given.diffusivity === "exponential") &&
      `the diffusivity "${given.diffusivity}" takes no exponent.`,
  ].filter((problem) => typeof problem === "string")

/** Moves the mesh as a linear elastic body, by default one that is stiffest beside the bodies in it. */
export const elastic = (given: ElasticOptions = {}): Stage<MotionModel> =>
  method(
    "elastic",
    { ...equation, stiffening: oneOf(...stiffenings), poisson: from(0, 0.49), quadrilateralPoints: oneOf(1, 4) },
    given,
    elasticMotion,
    idleIn(given),
  )

/** Solves Laplace's equation for the displacement, by finite elements at the nodes. */
export const laplace = (given: LaplaceOptions = {}): Stage<MotionModel> =>
  method("laplace", { ...diffusion, split: oneOf("cells", "faces") }, given, laplaceMotion, idleIn(given))

/** Solves Laplace's equation for the displacement, by finite volumes in the cells, from which the nodes are reconstructed. */
export const cellLaplace = (given: CellLaplaceOptions = {}): Stage<MotionModel> =>
  method("cellLaplace", diffusion, given, cellLaplaceMotion, idleIn(given))

/** Minimises the cells' distortion. It costs the most, and keeps the mesh valid the longest. */
export const distortion = (given: DistortionOptions = {}): Stage<MotionModel> =>
  method(
    "distortion",
    {
      ideal: oneOf("regular", "initial"),
      exponent: from(1, 8),
      volumeWeight: nonNegative,
      volumeExponent: oneOf(2, 4, 6, 8),
    },
    given,
    distortionMotion,
    given?.volumeExponent !== undefined && given.volumeWeight === undefined
      ? ["volumeExponent needs a volumeWeight."]
      : [],
  )

/** Interpolates the boundary's displacement by radial basis functions. */
export const radialBasis = (given: RadialOptions = {}): Stage<MotionModel> =>
  method("radialBasis", { strainTolerance, radius: positive, controlPoints: countFrom(4, 6000) }, given, radialMotion)

/** Moves each node between its nearest driven node and its nearest other boundary node. */
export const twoDistance = (given: nearest.TwoDistanceOptions = {}): Stage<MotionModel> =>
  method("twoDistance", { exponent: positive }, given, nearest.twoDistanceMotion)

/** Moves each node as its nearest driven node, damped exponentially with the distance. */
export const exponential = (given: nearest.ExponentialOptions = {}): Stage<MotionModel> =>
  method("exponential", { length: positive }, given, nearest.exponentialMotion)

/** Moves a coarse mesh of springs, which carries the nodes. */
export const submesh = (given: SubmeshOptions = {}): Stage<MotionModel> =>
  method("submesh", { ...solving, nodes: countFrom(20, 3000) }, given, submeshMotion, idleIn(given))

/** Interpolates across each structured block of a mesh of quadrilaterals or hexahedra. */
export const transfinite = (given: MotionOptions = {}): Stage<MotionModel> =>
  method("transfinite", {}, given, transfiniteMotion)

/** Moves the whole mesh, its far boundaries too, with one rigid body. */
export const rigid = (given: Record<string, never> = {}): Stage<MotionModel> =>
  declare({ name: "motion", method: "Motion.rigid", gives: "motion", codec: options({}) }, given, rigidMotion)
