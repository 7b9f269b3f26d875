/** Codecs that several namespaces share. */
import type { Mesh } from "../mesh/mesh.ts"
import { byKind, type Codec, callable, chosen, finite, listOf, oneOf, options, positive } from "../pipeline/codecs.ts"
import { stageGiving } from "../pipeline/stage.ts"
import type { ScalarInput, Signal, VectorInput } from "../ports/signal.ts"

export const meshStage = stageGiving<Mesh>("a mesh, such as Mesh.read(file)", "mesh")

export const vectorOf = <A>(component: Codec<A>): Codec<readonly A[]> =>
  listOf(component, "a list of 2 or 3 components", 2, 3)

const signalRecord = byKind<Signal>("a number or a Signal", {
  ramp: options({ kind: oneOf("ramp"), to: finite, duration: positive }),
  sine: options({ kind: oneOf("sine"), amplitude: finite, frequency: positive }, { mean: finite }),
})

const signal = chosen<Signal>(signalRecord.name, (value) => (typeof value === "number" ? finite : signalRecord))

export const scalarInput = chosen<ScalarInput>("a number, a Signal or a function of place and time", (value) =>
  typeof value === "function" ? callable() : signal,
)

export const vectorInput = chosen<VectorInput>("a list of components or a function of place and time", (value) =>
  typeof value === "function" ? callable() : Array.isArray(value) ? vectorOf(signal) : undefined,
)
