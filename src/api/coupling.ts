import type { Accelerator } from "../coupling/accelerators/accelerator.ts"
import * as aitkenMethod from "../coupling/accelerators/aitken.ts"
import * as iqnIlsMethod from "../coupling/accelerators/iqn-ils.ts"
import { flowOnMovingMesh } from "../coupling/moving-mesh.ts"
import * as scheme from "../coupling/partitioned.ts"
import { prescribedMotion } from "../motion/prescribed.ts"
import { chosen, fraction, listOf, oneOf, options, text, wholeFrom } from "../pipeline/codecs.ts"
import { declare, type Stage, stageGiving } from "../pipeline/stage.ts"
import {
  type FlowModel,
  type FlowView,
  type MotionModel,
  type Setting,
  type Simulation,
  type StructureModel,
  viewedAs,
} from "../ports/models.ts"
import type { VectorInput } from "../ports/signal.ts"
import { vectorInput } from "./inputs.ts"
import { elastic } from "./motion.ts"

/** Relaxation with a factor that adapts in each iteration. */
export const aitken = (given: aitkenMethod.AitkenOptions = {}): Stage<Accelerator> =>
  declare(
    {
      name: "accelerator",
      method: "Coupling.aitken",
      gives: "accelerator",
      codec: options({}, { initialRelaxation: fraction }),
    },
    given,
    aitkenMethod.aitken,
  )

/** A quasi-Newton method that learns the interface's response from the iterations of this step and earlier ones. */
export const iqnIls = (given: iqnIlsMethod.IqnIlsOptions = {}): Stage<Accelerator> => {
  const codec = options({}, { initialRelaxation: fraction, reusedSteps: wholeFrom(0), filter: fraction })
  return declare(
    { name: "accelerator", method: "Coupling.iqnIls", gives: "accelerator", codec },
    given,
    iqnIlsMethod.iqnIls,
  )
}

interface PartitionedInputs extends Pick<scheme.PartitionedOptions, "interface" | "predictorOrder" | "tolerance"> {
  readonly flow: Stage<FlowModel>
  readonly structure: Stage<StructureModel>
  /** `Coupling.iqnIls()` by default. */
  readonly accelerator?: Stage<Accelerator>
  /** `Motion.elastic()` by default. */
  readonly motion?: Stage<MotionModel>
}

const flowStage = stageGiving("a flow, such as Flow.incompressible(…)", "flow")

const interfaceDescription = "a boundary's name, or a list of { flow, structure } names"

const partitionedCodec = options(
  {
    flow: flowStage,
    structure: stageGiving("a structure, such as Structure.solid(…)", "structure"),
    interface: chosen(interfaceDescription, (value) =>
      typeof value === "string" ? text : listOf(options({ flow: text, structure: text }), interfaceDescription),
    ),
  },
  {
    accelerator: stageGiving("an accelerator, such as Coupling.aitken()", "accelerator"),
    motion: stageGiving("a mesh motion, such as Motion.elastic()", "motion"),
    predictorOrder: oneOf(0, 1, 2),
    tolerance: fraction,
  },
)

/** A flow and a structure, solved in turn until they agree. The interface takes no boundary condition on either side. */
export const partitioned = (given: PartitionedInputs): Stage<Simulation<scheme.CoupledView>> => {
  const inputs = { ...given, accelerator: given?.accelerator ?? iqnIls(), motion: given?.motion ?? elastic() }
  return declare(
    { name: "coupling", method: "Coupling.partitioned", gives: "simulation", codec: partitionedCodec },
    inputs,
    scheme.partitioned,
  )
}

/** A flow whose every mesh node is displaced by a function of its reference position and time. */
export const movingMesh = (given: {
  readonly flow: Stage<FlowModel>
  readonly displacement: VectorInput
}): Stage<Simulation<{ readonly flow: FlowView }>> => {
  const codec = options({ flow: flowStage, displacement: vectorInput })
  return declare(
    { name: "motion", method: "Coupling.movingMesh", gives: "simulation", codec },
    given,
    ({ flow, displacement }) => ({
      cells: flow.cells,
      start: (setting: Setting) =>
        viewedAs("flow", flowOnMovingMesh(flow.coupled(setting, []), prescribedMotion(flow.mesh, displacement))),
    }),
  )
}
