import * as t from "io-ts"
import { convectionSchemes } from "../../discretisation/finite-volume/convection.ts"
import { gradientSchemes } from "../../discretisation/finite-volume/gradient-schemes.ts"
import { wallDistanceMethods } from "../../flow/turbulence/wall-distance.ts"
import {
  byKind,
  byName,
  chosen,
  finite,
  fraction,
  nonNegative,
  numberWhere,
  oneOf,
  options,
  positive,
  text,
  wholeFrom,
} from "../../pipeline/codecs.ts"
import { Stage, stageGiving } from "../../pipeline/stage.ts"
import { shape } from "../geometry/codecs.ts"
import { scalarInput, signal, vectorInput } from "../inputs.ts"

const inflowShape = oneOf("uniform", "parabolic")

const condition = byKind("a condition of incompressible flow, such as Flow.wall()", {
  inflow: options({ kind: oneOf("inflow"), meanSpeed: scalarInput }, { shape: inflowShape }),
  flowRate: options({ kind: oneOf("flowRate"), flowRate: scalarInput }, { shape: inflowShape }),
  velocity: options({ kind: oneOf("velocity"), velocity: vectorInput }),
  pressure: options({ kind: oneOf("pressure"), pressure: scalarInput }),
  staticInlet: options({ kind: oneOf("staticInlet"), static: scalarInput }),
  totalInlet: options({ kind: oneOf("totalInlet"), total: scalarInput }),
  outlet: options({ kind: oneOf("outlet"), pressure: scalarInput }),
  windkessel: options(
    { kind: oneOf("windkessel"), resistance: positive, compliance: nonNegative },
    { proximalResistance: nonNegative, distalPressure: signal, initialPressure: finite },
  ),
  wall: options({ kind: oneOf("wall") }, { velocity: vectorInput }),
  periodic: options({ kind: oneOf("periodic"), partner: text }, { pressureDrop: signal }),
  slip: options({ kind: oneOf("slip") }),
  symmetry: options({ kind: oneOf("symmetry") }),
})

const share = numberWhere("from 0 to 1", (value) => value >= 0 && value <= 1)

const convectionByName = oneOf(...convectionSchemes)
const tunedConvection = byKind('a scheme with its parameter, such as { kind: "gamma", beta: 0.1 }', {
  blended: options({ kind: oneOf("blended") }, { upwindShare: share }),
  gamma: options(
    { kind: oneOf("gamma") },
    { beta: numberWhere("above 0 and at most 0.5", (value) => value > 0 && value <= 0.5) },
  ),
  limitedLinear: options({ kind: oneOf("limitedLinear") }, { k: fraction }),
})

const convection = chosen(`${convectionByName.name}, or ${tunedConvection.name}`, (value) =>
  typeof value === "string" ? convectionByName : tunedConvection,
)

const averaged = {
  wallFunctions: oneOf(true, false),
  wallDistance: oneOf(...wallDistanceMethods),
  convection,
  viscosityRatio: positive,
}

const smagorinsky = options({ kind: oneOf("smagorinsky") }, { constant: positive, wallDamping: oneOf(true, false) })

const turbulence = byKind("a model, such as Flow.spalartAllmaras()", {
  smagorinsky,
  spalartAllmaras: options({ kind: oneOf("spalartAllmaras") }, averaged),
  kOmegaSst: options({ kind: oneOf("kOmegaSst") }, { ...averaged, intensity: fraction }),
})

/** What both cell-centred solvers take. */
export const cellCentredInputs = {
  turbulence,
  gradient: oneOf(...gradientSchemes),
  timeScheme: oneOf("bdf2", "euler", "crankNicolson"),
  offCentring: share,
  tolerance: fraction,
}

export const boundaries = byName(condition, "a record of conditions by boundary name")

const fluid = {
  density: positive,
  dynamicViscosity: nonNegative,
  boundaries,
}

export const solverNames = [
  "finite-volume",
  "side-centred",
  "high-order",
  "stabilised-fem",
  "edge-based",
  "smoothed-fem",
  "staggered",
  "immersed",
] as const
export type SolverName = (typeof solverNames)[number]

export const flowStateStage = stageGiving("Output.flowState(run)", "flow state")

const shared = {
  solver: oneOf(...solverNames),
  initialVelocity: chosen(`${vectorInput.name}, or a Float64Array`, (value) =>
    value instanceof Float64Array || value instanceof Stage ? t.unknown : vectorInput,
  ),
  initial: flowStateStage,
  bodyForce: vectorInput,
}

export const newtonInputs = {
  tolerance: fraction,
  linearSolver: oneOf("direct", "iterative"),
  fillLevel: wholeFrom(0),
  overlap: wholeFrom(0),
}

const implicitInputs = {
  ...shared,
  ...newtonInputs,
  stabilisation: numberWhere("from 0 to 2", (value) => value >= 0 && value <= 2),
  timeScheme: oneOf("blended", "bdf2", "euler"),
  spectralRadius: share,
}

export const implicitCodec = options(fluid, implicitInputs)

export const stabilisedCodec = options(fluid, {
  ...implicitInputs,
  turbulence: byKind('Flow.smagorinsky(); the other models need the solver "finite-volume"', { smagorinsky }),
})

const splitInputs = { ...shared, tolerance: fraction, pressureSolver: oneOf("cholesky", "multigrid", "diagonal") }

export const edgeCodec = options(fluid, {
  ...splitInputs,
  algorithm: oneOf("up-ac", "cnf-ac", "cbs-ac"),
  pressureSolver: oneOf("gmres", "jacobi", "cholesky", "multigrid"),
  pseudoTime: options({}, { courant: fraction }),
})

export const smoothedCodec = options(fluid, {
  ...splitInputs,
  stabilisation: share,
  projectedGradient: oneOf("lastStep", "lastIteration"),
})

export const staggeredCodec = options(fluid, {
  ...splitInputs,
  convection: oneOf("leastUpwind", "hybrid", "central"),
  krylovDegree: numberWhere(
    "a whole number from 1 to 8",
    (value) => Number.isInteger(value) && value >= 1 && value <= 8,
  ),
})

const surfaceStage = stageGiving("a surface", "surface")
const body = chosen(
  "a shape, such as Geometry.circle(…), or a surface, such as Mesh.readSurface(file) or Mesh.line(…)",
  (value) => (surfaceStage.is(value) ? surfaceStage : shape.is(value) ? shape : undefined),
)

export const immersedCodec = options(fluid, {
  ...splitInputs,
  immersed: byName(body, "a record of bodies by name"),
  corrections: wholeFrom(1),
})

export const cellCentredCodec = options(fluid, {
  ...shared,
  ...cellCentredInputs,
  convection,
  stencil: oneOf("compact", "wide"),
  rhieChow: oneOf("timeConsistent", "classic"),
  relaxation: options(
    {},
    { velocity: numberWhere("above 0 and below 1", (value) => value > 0 && value < 1), pressure: fraction },
  ),
  algorithm: oneOf("simplec", "simple", "pimple", "piso"),
  corrections: wholeFrom(2),
  pressureSolver: oneOf("cholesky", "multigrid", "incompleteCholesky"),
  momentumSolver: oneOf("bicgstab", "gmres"),
  momentumPreconditioner: oneOf("dilu", "ilu"),
})
