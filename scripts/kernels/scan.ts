/** Finds the entry points and structs that the `*.kernel.ts` files declare. */
import { readdirSync, readFileSync } from "node:fs"
import * as ast from "assemblyscript"

export interface Member {
  readonly name: string
  readonly type: string
}

export interface Kernel {
  readonly name: string
  readonly file: string
  /** Values of the type parameter to compile for; empty for a kernel that has none. */
  readonly sizes: readonly number[]
  /** The first parameters, `from, to` or `block`, of a kernel that runs once for each block. */
  readonly range: readonly Member[]
  readonly parameters: readonly Member[]
  readonly returns: string
}

export interface Declarations {
  readonly kernels: readonly Kernel[]
  readonly structs: ReadonlyMap<string, { readonly file: string; readonly fields: readonly Member[] }>
}

/** TypeScript rejects decorators on free functions, so the sources spell `@inline` in a doc comment. */
export const withDecorators = (source: string): string =>
  source.replace(/\/\*\*(?:(?!\*\/)[\s\S])*@inline\s*\*\//g, "$& @inline")

const sizesByTypeParameter: Record<string, readonly number[]> = { D: [2, 3], W: [1, 2, 3] }

const typeName = (node: ast.TypeNode | null): string => (node as ast.NamedTypeNode).name.identifier.text

const kernelOf = (declaration: ast.FunctionDeclaration, file: string): Kernel => {
  const name = declaration.name.text
  const parameters = declaration.signature.parameters.map((p) => ({ name: p.name.text, type: typeName(p.type) }))
  const [first, second] = parameters.map((parameter) => parameter.name)
  const range = parameters.slice(0, first === "from" && second === "to" ? 2 : first === "block" ? 1 : 0)
  const generic = declaration.typeParameters?.map((p) => p.name.text).join()
  const sizes = generic ? sizesByTypeParameter[generic] : []
  if (!sizes) throw new Error(`${file}: ${name} may be generic over D (dimension) or W (width) only`)
  const returns = typeName(declaration.signature.returnType)
  return { name, file, sizes, range, parameters: parameters.slice(range.length), returns }
}

/** Every exported function that is not inlined is an entry point; every exported class is a struct. */
export const scanKernels = (folder: string): Declarations => {
  const kernels: Kernel[] = []
  const structs = new Map<string, { file: string; fields: Member[] }>()
  const declaredIn = new Map<string, string>()
  const claim = (name: string, file: string): void => {
    if (declaredIn.has(name)) throw new Error(`${name} is exported by both ${declaredIn.get(name)} and ${file}`)
    declaredIn.set(name, file)
  }
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((f) => f.endsWith(".kernel.ts"))
  for (const file of names.map((name) => `${folder}/${name.replaceAll("\\", "/")}`).sort()) {
    const parser = new ast.Parser()
    parser.parseFile(withDecorators(readFileSync(file, "utf8")), file, true)
    for (const statement of parser.sources[0].statements) {
      if (!(statement instanceof ast.DeclarationStatement && statement.is(ast.CommonFlags.Export))) continue
      if (statement instanceof ast.FunctionDeclaration && !statement.decorators?.length) {
        claim(statement.name.text, file)
        kernels.push(kernelOf(statement, file))
      } else if (statement instanceof ast.ClassDeclaration) {
        claim(statement.name.text, file)
        const fields = statement.members.filter((member) => member instanceof ast.FieldDeclaration)
        structs.set(statement.name.text, {
          file,
          fields: fields.map((field) => ({ name: field.name.text, type: typeName(field.type) })),
        })
      }
    }
  }
  return { kernels, structs }
}
