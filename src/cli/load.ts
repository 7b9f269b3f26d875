import { createJiti } from "jiti"
import { readInput } from "../formats/files.ts"
import * as library from "../index.ts"
import { invalidInput, messageOf, WakelineError } from "../runtime/errors.ts"
import { PipelineDefinition } from "../verification/case.ts"

/** The file's `import … from "wakeline"` gets this very library, wherever the file is and whatever is installed there. */
export const loadPipeline = async (path: string): Promise<PipelineDefinition> => {
  readInput(path, "pipeline file")
  const jiti = createJiti(import.meta.url, { interopDefault: false, virtualModules: { wakeline: library } })
  const exported = await jiti.import<{ default?: unknown }>(path).catch((thrown: unknown) => {
    if (thrown instanceof WakelineError) throw thrown
    throw invalidInput(
      `Cannot load ${path}: ${messageOf(thrown)
        .replace(/\s*Require stack:.*/s, "")
        .replace(/\s+/g, " ")}`,
    )
  })
  if (exported.default instanceof PipelineDefinition) return exported.default
  throw invalidInput(`${path} exports no pipeline.`, "write `export default Pipeline.define(…)`")
}
