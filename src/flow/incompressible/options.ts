import type { Convection } from "../../discretisation/finite-volume/convection.ts"
import type { GradientScheme } from "../../discretisation/finite-volume/gradient-schemes.ts"
import type { Setting } from "../../ports/models.ts"
import { invalidInput } from "../../runtime/errors.ts"
import type { FluidOptions } from "../options.ts"
import { requireViscosityIfSteady } from "../options.ts"
import type { Turbulence } from "../turbulence/models.ts"

export interface IncompressibleOptions extends FluidOptions {
  /** None by default. */
  readonly turbulence?: Turbulence
  /** `"central"` by default. */
  readonly convection?: Convection
  /** Of the velocity: `"leastSquares"` by default. */
  readonly gradient?: GradientScheme
  /** `"wide"` fits gradients in triangles and tetrahedra to their neighbours' neighbours too. It is the default on a mesh with tetrahedra. */
  readonly stencil?: "compact" | "wide"
  /** The face flux: `"timeConsistent"` by default. With `"classic"` the answer depends on the step, even when steady. */
  readonly rhieChow?: "timeConsistent" | "classic"
  /** `"bdf2"` by default. */
  readonly timeScheme?: "bdf2" | "euler" | "crankNicolson"
  /** Of Crank-Nicolson, from 0 for the trapezoidal rule to 1 for Euler: by default 0, or 0.1 on a mesh that moves. */
  readonly offCentring?: number
  /**
   * `"simplec"`, the default, iterates with one consistent pressure correction a sweep, and `"simple"` with a relaxed
   * one. For transient flow, `"pimple"` iterates with PISO correctors, and `"piso"` takes one such sweep a step, which
   * needs a Courant number below about 1.
   */
  readonly algorithm?: "simplec" | "simple" | "pimple" | "piso"
  /** Of SIMPLE: by default 0.7 for the velocity, and what that leaves of 1 for the pressure. */
  readonly relaxation?: { readonly velocity?: number; readonly pressure?: number }
  /** Pressure corrections in each sweep: by default 2, and in PIMPLE as many more as the pressure needs to settle. */
  readonly corrections?: number
  /**
   * Transient: a sweep's change of velocity over the step's, 1e-3 by default.
   * Steady: the summed momentum imbalance over the flow's force scale, 1e-6 by default.
   */
  readonly tolerance?: number
  /** How conjugate gradients is preconditioned: by default a lagged Cholesky factor in 2D, and multigrid in 3D. */
  readonly pressureSolver?: "cholesky" | "multigrid" | "incompleteCholesky"
  /** The Krylov method that takes over where plain iterations are slow: BiCGStab by default. */
  readonly momentumSolver?: "bicgstab" | "gmres"
  /** Incomplete LU with no fill, or by default its cheaper form that changes only the diagonal. */
  readonly momentumPreconditioner?: "dilu" | "ilu"
}

/** Whether the momentum equation is other than central and laminar. */
export const isModelled = ({ convection = "central", turbulence }: IncompressibleOptions): boolean =>
  convection !== "central" || turbulence !== undefined

/** SIMPLE's factors, if that is the algorithm. */
export const relaxationOf = ({
  algorithm,
  relaxation = {},
}: IncompressibleOptions): Record<"velocity" | "pressure", number> | undefined => {
  const { velocity = 0.7, pressure = 1 - velocity } = relaxation
  return algorithm === "simple" ? { velocity, pressure } : undefined
}

/** Refuses options that contradict each other or the run. */
export const checkOptions = (options: IncompressibleOptions, setting: Setting): void => {
  const { algorithm = "simplec", relaxation, corrections, timeScheme, offCentring } = options
  if (setting.steady && (algorithm === "piso" || algorithm === "pimple"))
    throw invalidInput(`The algorithm "${algorithm}" is for transient flow.`, "leave `algorithm` out")
  requireViscosityIfSteady(options, setting)
  if (relaxation && algorithm !== "simple") throw invalidInput('`relaxation` is for the algorithm "simple" alone.')
  if (corrections !== undefined && algorithm !== "piso" && algorithm !== "pimple")
    throw invalidInput('`corrections` is for the algorithms "piso" and "pimple" alone.')
  if (offCentring !== undefined && timeScheme !== "crankNicolson")
    throw invalidInput('`offCentring` is for the time scheme "crankNicolson" alone.')
}
