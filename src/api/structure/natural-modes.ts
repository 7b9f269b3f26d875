import { options, wholeFrom } from "../../pipeline/codecs.ts"
import { declare, type Stage, stageGiving } from "../../pipeline/stage.ts"
import type { NaturalModes, StructureModel } from "../../ports/models.ts"
import { invalidInput } from "../../runtime/errors.ts"

const codec = options({ structure: stageGiving("a structure, from Structure.solid", "structure"), count: wholeFrom(1) })

/** The `count` lowest natural modes of a solid in vacuum, about its `initialDisplacement`. */
export const modes = (structure: Stage<StructureModel>, given: { readonly count: number }): Stage<NaturalModes> =>
  declare(
    { name: "modes", method: "Structure.modes", gives: "modes", codec },
    { ...given, structure },
    (inputs, context) => {
      const { modes: find } = inputs.structure
      if (!find) throw invalidInput("Structure.modes needs a structure from Structure.solid.")
      return context.compute(() => find(inputs.count))
    },
  )
