/**
 * Typed calls into the WebAssembly kernels. A kernel that starts with `from, to` takes block boundaries instead: it
 * runs once for each block, on the active team, and returns the sum of its results in block order.
 * A generic kernel is indexed by its dimension or width: `kernels.faceGeometry[2](blocks, …)`.
 */
import { marshal, type Signature } from "./arguments.ts"
import { type Kernels, signatures } from "./kernels.generated.ts"
import { machine } from "./module.ts"
import { activeTeam } from "./team.ts"

const runBlocks = (symbol: string, blocks: Int32Array, args: readonly number[]): number => {
  const shared = blocks.length > 2 ? activeTeam()?.run(symbol, blocks, args) : undefined
  if (shared !== undefined) return shared
  const kernel = machine().exports[symbol]
  let sum = 0
  for (let block = 0; block + 1 < blocks.length; block++) sum += kernel(blocks[block], blocks[block + 1], ...args) ?? 0
  return sum
}

const bind = ({ ranged, parameters }: Signature, symbol: string): unknown =>
  ranged
    ? (blocks: Int32Array, ...values: unknown[]) => runBlocks(symbol, blocks, marshal(parameters, values))
    : (...values: unknown[]) => machine().exports[symbol](...marshal(parameters, values))

const bindSizes = (signature: Signature): unknown =>
  signature.sizes.length === 0
    ? bind(signature, signature.name)
    : Object.fromEntries(signature.sizes.map((size) => [size, bind(signature, `${signature.name}${size}`)]))

export const kernels = Object.fromEntries(signatures.map((s) => [s.name, bindSizes(s)])) as unknown as Kernels
