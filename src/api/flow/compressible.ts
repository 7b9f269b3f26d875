import { sweepPreconditioners } from "../../algebra/coupled/coupled.ts"
import { compressibleFlow } from "../../flow/compressible/model.ts"
import {
  type CompressibleOptions,
  fluxSchemes,
  jacobians,
  reconstructions,
  type Sutherland,
} from "../../flow/compressible/options.ts"
import type { GasState } from "../../flow/conditions.ts"
import type { Mesh } from "../../mesh/mesh.ts"
import {
  byKind,
  byName,
  chosen,
  fraction,
  nonNegative,
  numberWhere,
  oneOf,
  options,
  positive,
  text,
  wholeFrom,
} from "../../pipeline/codecs.ts"
import { declare, Stage } from "../../pipeline/stage.ts"
import type { HeatableModel } from "../../ports/heat.ts"
import type { FlowSolution } from "../../ports/models.ts"
import { absoluteInput, scalarInput, vectorInput } from "../inputs.ts"
import { sharesOut } from "../ranks.ts"
import { orderOfCells, partitionInOrder } from "./cells.ts"
import { cellCentredInputs, flowStateStage } from "./codecs.ts"
import { besides, dynamicViscosity, gasConditions, gasInputs, gasState, has } from "./gas.ts"

/** A viscosity of `coefficient` T^1.5 / (T + `temperature`): by default that of air, in SI units. */
export const sutherland = (given: Partial<Omit<Sutherland, "kind">> = {}): Sutherland => ({
  coefficient: 1.4584e-6,
  temperature: 110.33,
  ...given,
  kind: "sutherland",
})

const wall = chosen("a wall", (value) =>
  options(
    { kind: oneOf("wall") },
    {
      velocity: vectorInput,
      temperature: absoluteInput,
      heatFlux: has(value, "temperature") ? besides("temperature") : scalarInput,
    },
  ),
)

const condition = byKind(
  "one of Flow.farField, supersonicInlet, inflow({ velocity, temperature }), pressureInlet({ total, temperature }), outlet, supersonicOutlet, wall, movingWall, slip, symmetry and periodic",
  {
    ...gasConditions,
    velocity: options({ kind: oneOf("velocity"), velocity: vectorInput, temperature: absoluteInput }),
    totalInlet: options({ kind: oneOf("totalInlet"), total: absoluteInput, temperature: absoluteInput }),
    outlet: options({ kind: oneOf("outlet"), pressure: absoluteInput }),
    supersonicOutlet: options({ kind: oneOf("supersonicOutlet") }),
    wall,
    periodic: options({ kind: oneOf("periodic"), partner: text }),
  },
)

const codec = options(
  {
    dynamicViscosity,
    boundaries: byName(condition, "a record of conditions by boundary name"),
  },
  {
    ...cellCentredInputs,
    ...gasInputs,
    turbulentPrandtl: positive,
    initial: chosen("{ pressure, temperature, velocity }, or Output.flowState(run)", (value) =>
      value instanceof Stage ? flowStateStage : gasState({}, { velocity: vectorInput }),
    ),
    flux: oneOf(...fluxSchemes),
    referenceMach: fraction,
    shockDissipation: nonNegative,
    reconstruction: oneOf(...reconstructions),
    pseudoTime: options(
      {},
      {
        courant: positive,
        minCourant: positive,
        maxCourant: positive,
        local: oneOf(true, false),
        reset: oneOf(true, false),
      },
    ),
    jacobian: oneOf(...jacobians),
    preconditioner: oneOf(...sweepPreconditioners),
    refine: options(
      {
        levels: numberWhere(
          "a whole number from 1 to 8",
          (value) => Number.isInteger(value) && value >= 1 && value <= 8,
        ),
      },
      { sensor: oneOf("pressure", "density"), threshold: fraction, every: wholeFrom(1) },
    ),
  },
)

type Inputs = Omit<CompressibleOptions, "initial"> & {
  /** A state, or `Output.flowState(run)` on any mesh. By default, the state of the first far field or supersonic inlet. */
  readonly initial?: GasState | Stage<FlowSolution>
}

const method = "Flow.compressible"

const contradictions = ({
  turbulence,
  dynamicViscosity,
  offCentring,
  timeScheme,
  pseudoTime,
  referenceMach,
  flux,
}: Inputs): string[] =>
  [
    turbulence && dynamicViscosity === 0 && "a model of turbulence needs a positive dynamicViscosity",
    offCentring !== undefined &&
      timeScheme !== "crankNicolson" &&
      'offCentring is for the time scheme "crankNicolson" alone',
    referenceMach !== undefined && flux === "hllc" && 'referenceMach is for the flux "ausm+up" alone',
    (pseudoTime?.minCourant ?? 0) > (pseudoTime?.maxCourant ?? Infinity) &&
      "pseudoTime.minCourant is above its maxCourant",
  ].flatMap((problem) => (problem ? `${method}: ${problem}.` : []))

/** A perfect gas at any Mach number above about 0.1, in 2D or 3D. Pressures and temperatures are absolute. */
export const compressible = (mesh: Stage<Mesh>, given: Inputs): Stage<HeatableModel> => {
  const { cells, problems } = orderOfCells(mesh, "compressible")
  const stage = declare(
    {
      name: "flow",
      method,
      gives: "flow",
      codec,
      checks: given,
      problems: [...problems, ...(given ? contradictions(given) : [])],
    },
    { ...(given as object), mesh, cells },
    ({ mesh: whole, cells: order, ...settings }) =>
      compressibleFlow(partitionInOrder(whole, order), settings as CompressibleOptions),
  )
  return sharesOut(stage, Boolean(given?.refine) && "refine")
}
