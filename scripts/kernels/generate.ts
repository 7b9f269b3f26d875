/** Writes the two sides of the boundary: the module's AssemblyScript entry file, and its TypeScript description. */
import type { Declarations, Kernel, Member } from "./scan.ts"

const markers = ["", "One", "Two", "Three"]
const scalars = ["i32", "f64"]
const arrays: Record<string, string> = { Doubles: "Float64Array", Ints: "Int32Array" }

const listed = (members: readonly Member[], typeOf: (type: string) => string): string =>
  members.map(({ name, type }) => `${name}: ${typeOf(type)}`).join(", ")

export const entrySource = ({ kernels, structs }: Declarations): string => {
  const from = (file: string): string => `from "./${file.replace(/\.ts$/, "")}"`
  const exportsOf = (kernel: Kernel): string[] => {
    if (kernel.sizes.length === 0) return [`export { ${kernel.name} } ${from(kernel.file)}`]
    const range = kernel.ranged ? ["from", "to"].map((name) => ({ name, type: "i32" })) : []
    const parameters = [...range, ...kernel.parameters]
    const instance = (size: number): string =>
      `export function ${kernel.name}${size}(${listed(parameters, String)}): ${kernel.returns} {
        ${kernel.returns === "void" ? "" : "return"} ${kernel.name}<${markers[size]}>(${parameters.map((p) => p.name)})
      }`
    return [`import { ${kernel.name} } ${from(kernel.file)}`, ...kernel.sizes.map(instance)]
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
    if (!struct) throw new Error(`${type} cannot cross into a kernel: use i32, f64, Doubles, Ints or an exported class`)
    return struct.fields
  }
  const typeOf = (type: string): string =>
    scalars.includes(type) ? "number" : (arrays[type] ?? `{ ${listed(fieldsOf(type), typeOf)} }`)
  const shapeOf = ({ name, type }: Member): object =>
    scalars.includes(type) || type in arrays
      ? { name, type }
      : { name, type: "struct", fields: fieldsOf(type).map(shapeOf) }
  const declaration = ({ name, sizes, ranged, parameters, returns }: Kernel): string => {
    const signature = `(${ranged ? "blocks: Int32Array, " : ""}${listed(parameters, typeOf)})`
    const call = `${signature} => ${returns === "void" ? "void" : "number"}`
    return `  readonly ${name}: ${sizes.length > 0 ? `Readonly<Record<number, ${call}>>` : call}`
  }
  const signature = ({ name, sizes, ranged, parameters }: Kernel): string =>
    `  ${JSON.stringify({ name, sizes, ranged, parameters: parameters.map(shapeOf) })},`
  return [
    "// Generated from the *.kernel.ts files by `npm run build`.",
    'import type { Signature } from "./arguments.ts"',
    `export interface Kernels {\n${kernels.map(declaration).join("\n")}\n}`,
    `export const signatures: readonly Signature[] = [\n${kernels.map(signature).join("\n")}\n]\n`,
  ].join("\n")
}
