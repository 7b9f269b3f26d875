import type { SweepPreconditioner } from "../../algebra/coupled/coupled.ts"
import type { GradientScheme } from "../../discretisation/finite-volume/gradient-schemes.ts"
import type { FlowSolution } from "../../ports/models.ts"
import type { GasCondition, GasState } from "../conditions.ts"
import type { Turbulence } from "../turbulence/models.ts"

/** μ = coefficient T^1.5 / (T + temperature) */
export type Sutherland = { readonly kind: "sutherland"; readonly coefficient: number; readonly temperature: number }

/** The order of each list is that of its values in the kernels. */
export const fluxSchemes = ["ausm+up", "hllc"] as const
export const reconstructions = ["vanLeer", "vanAlbada", "linear", "constant"] as const
export const jacobians = ["upwind", "laxFriedrichs"] as const

export interface PseudoTime {
  /** The Courant number at the start: 5 by default, or 1000 in a march. It then follows the residual. */
  readonly courant?: number
  /** Its limits: 0.1 and 1e5 by default. */
  readonly minCourant?: number
  readonly maxCourant?: number
  /** Whether each cell has a step of its own, as by default, or all take the shortest. */
  readonly local?: boolean
  /** Whether each time step starts at `courant` again. By default it keeps a higher one that the step before reached. */
  readonly reset?: boolean
}

export interface Refinement {
  /** How often a cell may be halved. */
  readonly levels: number
  /** `"pressure"`, the default, finds shocks; `"density"` finds contacts too. */
  readonly sensor?: "pressure" | "density"
  /** The relative jump between two cells that splits them: 0.02 by default. They merge below a quarter of it. */
  readonly threshold?: number
  /** In a march, the steps between changes of the mesh: 4 by default. */
  readonly every?: number
}

export interface CompressibleOptions {
  /** 0 gives the Euler equations, in which all walls slip. */
  readonly dynamicViscosity: number | Sutherland
  /** The ratio of specific heats: 1.4 by default. */
  readonly gamma?: number
  /** p / (ρ T): 287.05, that of air, by default. */
  readonly gasConstant?: number
  /** μ cₚ / k: 0.72 by default. */
  readonly prandtl?: number
  /** That of the eddies: 0.9 by default. */
  readonly turbulentPrandtl?: number
  readonly boundaries: Readonly<Record<string, GasCondition>>
  /** By default, the state of the first far field or supersonic inlet. */
  readonly initial?: GasState | FlowSolution
  /** None by default. */
  readonly turbulence?: Turbulence
  /** `"ausm+up"` by default. */
  readonly flux?: (typeof fluxSchemes)[number]
  /** The Mach number below which AUSM+-up stops scaling its dissipation: by default the stream's, or 1 in still gas. */
  readonly referenceMach?: number
  /** The limiter, `"vanLeer"` by default; or `"linear"` with none, or `"constant"` for first order. */
  readonly reconstruction?: (typeof reconstructions)[number]
  /** How much more is damped inside strong shocks: 1 by default, and 0 for the flux and the limiter alone. */
  readonly shockDissipation?: number
  /** `"leastSquares"` by default. */
  readonly gradient?: GradientScheme
  /** `"bdf2"` by default. */
  readonly timeScheme?: "bdf2" | "euler" | "crankNicolson"
  /** Of Crank-Nicolson, from 0 for the trapezoidal rule to 1 for Euler: 0.1 by default. */
  readonly offCentring?: number
  readonly pseudoTime?: PseudoTime
  /** Of the matrix: `"upwind"`, the default, damps each wave by its own speed, and `"laxFriedrichs"` all by the fastest. */
  readonly jacobian?: (typeof jacobians)[number]
  /** Of GMRES: `"dilu"`, the default, takes fewer iterations than `"lu-sgs"`, above all in thin cells. */
  readonly preconditioner?: SweepPreconditioner
  /** Transient: a sweep's change over the step's, 1e-3 by default. Steady: the scaled residual, 1e-6 by default. */
  readonly tolerance?: number
  readonly refine?: Refinement
}
