/** Compiles all kernels into one WebAssembly module, once for speed and once with bounds checks for the tests. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { resolve } from "node:path"
import asc from "assemblyscript/asc"
import { bindingSource, entrySource } from "./generate.ts"
import { scanKernels, withDecorators } from "./scan.ts"

const entry = "kernels.entry.ts"
const declarations = scanKernels("src")

const readFile = (name: string, folder: string): string | null => {
  if (name === entry) return entrySource(declarations)
  const path = resolve(folder, name)
  return existsSync(path) ? withDecorators(readFileSync(path, "utf8")) : null
}

const compile = async (outFile: string, flags: string): Promise<void> => {
  const common = "--runtime stub --enable simd,threads --importMemory --sharedMemory --maximumMemory 65536 --debug -O3"
  const args = [entry, "--outFile", outFile, ...`${common} ${flags}`.split(" ")]
  const { error } = await asc.main(args, { readFile, stderr: process.stderr })
  if (error) process.exit(1)
}

mkdirSync("dist", { recursive: true })
writeFileSync("src/runtime/kernels.generated.ts", bindingSource(declarations))
await compile("dist/kernels.wasm", "--noAssert --use abort=")
await compile("dist/kernels.checked.wasm", "--use abort=")
