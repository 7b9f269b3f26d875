/**
 * Typed calls into the WebAssembly kernels. A kernel that starts with `from, to` takes block boundaries instead: it
 * runs once for each block, on the active team, and returns the sum of its results in block order.
 * One that starts with `block` takes the boundaries 0, 1, 2, … and so gets each block's index.
 * A generic kernel is indexed by its dimension or width: `kernels.faceGeometry[2](blocks, …)`.
 */
import { marshal, type Signature } from "./arguments.ts"
import { type Kernels, signatures } from "./kernels.generated.ts"
import { compiling, machine } from "./module.ts"
import { activeTeam } from "./team.ts"

const runBlocks = (symbol: string, blocks: Int32Array, args: readonly number[]): number => {
  const shared = blocks.length > 2 ? activeTeam()?.run(symbol, blocks, args) : undefined
  if (shared !== undefined) return shared
  const kernel = machine().exports[symbol]
  let sum = 0
  for (let block = 0; block + 1 < blocks.length; block++) sum += kernel(blocks[block], blocks[block + 1], ...args) ?? 0
  return sum
}

const bind = ({ ranged, parameters }: Signature, symbol: string): unknown => {
  const run = (values: unknown[]): number =>
    ranged
      ? runBlocks(symbol, values.shift() as Int32Array, marshal(parameters, values))
      : machine().exports[symbol](...marshal(parameters, values))
  let compiled = false
  return (...values: unknown[]): number => {
    if (compiled) return run(values)
    compiled = true
    return compiling(() => run(values))
  }
}

const bindSizes = (signature: Signature): unknown =>
  signature.sizes.length === 0
    ? bind(signature, signature.name)
    : Object.fromEntries(signature.sizes.map((size) => [size, bind(signature, `${signature.name}${size}`)]))

export const kernels = Object.fromEntries(signatures.map((s) => [s.name, bindSizes(s)])) as unknown as Kernels
