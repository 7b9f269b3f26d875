/** Writes the two sides of the boundary: the module's AssemblyScript entry file, and its TypeScript description. */
import type { Declarations, Kernel, Member } from "./scan.ts"

const markers = ["", "One", "Two", "Three"]
const scalars = ["i32", "f64"]
const arrays: Record<string, string> = { Doubles: "Float64Array", Singles: "Float32Array", Ints: "Int32Array" }

const listed = (members: readonly Member[], typeOf: (type: string) => string): string =>
  members.map(({ name, type }) => `${name}: ${typeOf(type)}`).join(", ")

export const entrySource = ({ kernels, structs }: Declarations): string => {
  const from = (file: string): string => `from "./${file.replace(/\.ts$/, "")}"`
  const exportsOf = (kernel: Kernel): string[] => {
    const { name, sizes, range, parameters, returns } = kernel
    // Every block's call starts with two numbers, of which a kernel that takes the block's index reads the first.
    const taken = range.length === 1 ? [...range, { name: "nextBlock", type: "i32" }] : range
    const instance = (suffix: number | string, generic: string): string =>
      `export function ${name}${suffix}(${listed([...taken, ...parameters], String)}): ${returns} {
        ${returns === "void" ? "" : "return"} ${name}Body${generic}(${[...range, ...parameters].map((p) => p.name)})
      }`
    const instances = sizes.length > 0 ? sizes.map((size) => instance(size, `<${markers[size]}>`)) : [instance("", "")]
    return [`import { ${name} as ${name}Body } ${from(kernel.file)}`, ...instances]
  }
  return [
    ...[...structs].map(([name, { file }]) => `import { ${name} } ${from(file)}`),
    ...kernels.flatMap(exportsOf),
    "export function heapBase(): usize { return __heap_base }",
  ].join("\n")
}

export const bindingSource = ({ kernels, structs }: Declarations): string => {
  const fieldsOf = (type: string): readonly Member[] => {
    const struct = structs.get(type)
    if (!struct) throw new Error(`${type} cannot cross into a kernel: use i32, f64, an array type or an exported class`)
    return struct.fields
  }
  const typeOf = (type: string): string =>
    scalars.includes(type) ? "number" : (arrays[type] ?? `{ ${listed(fieldsOf(type), typeOf)} }`)
  const shapeOf = ({ name, type }: Member): object =>
    scalars.includes(type) || type in arrays
      ? { name, type }
      : { name, type: "struct", fields: fieldsOf(type).map(shapeOf) }
  const declaration = ({ name, sizes, range, parameters, returns }: Kernel): string => {
    const signature = `(${range.length > 0 ? "blocks: Int32Array, " : ""}${listed(parameters, typeOf)})`
    const call = `${signature} => ${returns === "void" ? "void" : "number"}`
    return `  readonly ${name}: ${sizes.length > 0 ? `Readonly<Record<number, ${call}>>` : call}`
  }
  const signature = ({ name, sizes, range, parameters }: Kernel): string =>
    `  ${JSON.stringify({ name, sizes, ranged: range.length > 0, parameters: parameters.map(shapeOf) })},`
  return [
    "// Generated from the *.kernel.ts files by `npm run build`.",
    'import type { Signature } from "./arguments.ts"',
    `export interface Kernels {\n${kernels.map(declaration).join("\n")}\n}`,
    `export const signatures: readonly Signature[] = [\n${kernels.map(signature).join("\n")}\n]\n`,
  ].join("\n")
}
