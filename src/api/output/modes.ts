/** Natural frequencies and mode shapes. */
import { vtuPieces } from "../../formats/vtk/write.ts"
import { options, wholeFrom } from "../../pipeline/codecs.ts"
import { declare, Stage, stageGiving } from "../../pipeline/stage.ts"
import type { NaturalModes } from "../../ports/models.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { safeFileName } from "../../runtime/files.ts"

const modesStage = stageGiving("natural modes, from Structure.modes", "modes")

/** The natural frequency of one mode, counted from 1, in cycles per unit of time. */
export const frequency = (modes: Stage<NaturalModes>, mode: number): Stage<number> =>
  declare(
    { name: "frequency", method: "Output.frequency", codec: options({ modes: modesStage, mode: wholeFrom(1) }) },
    { modes, mode },
    ({ modes: { frequencies } }) => {
      if (mode <= frequencies.length) return frequencies[mode - 1]
      throw invalidInput(
        `There is no mode ${mode}: ${frequencies.length} were found.`,
        "a higher count in Structure.modes",
      )
    },
  )

/** For ParaView: one `.vtu` file of the mesh at rest, with the shapes as the vectors `mode1`, `mode2` and so on. */
export const modeShapes = (modes: Stage<NaturalModes>): Stage<undefined> => {
  const method = "Output.modeShapes"
  const writer = declare(
    {
      name: "mode shapes",
      method: `${method} (file)`,
      codec: options({ modes: modesStage }),
      collects: "independently",
    },
    { modes },
    ({ modes: { mesh, shapes } }, { offers }) => {
      const nodeFields = Object.fromEntries(shapes.map((shape, i) => [`mode${i + 1}`, shape]))
      return offers.map(({ label, files }) =>
        files.write(`${safeFileName(label)}.vtu`, () => vtuPieces({ mesh, cellFields: {}, nodeFields })),
      )
    },
  )
  return new Stage({
    name: "modeShapes",
    method,
    inputs: {},
    offer: { to: writer, value: undefined },
    run: () => undefined,
  })
}
