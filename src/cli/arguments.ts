import { availableParallelism } from "node:os"
import { parseArgs } from "node:util"
import { numberWhere, problemsWith, unknownName } from "../pipeline/codecs.ts"
import { parseNumber } from "../pipeline/parameters.ts"
import { invalidInputs } from "../runtime/errors.ts"
import { mostMembers } from "../runtime/job-board.ts"

export interface RunArguments {
  readonly file: string
  readonly settings: Readonly<Record<string, string>>
  readonly workers: number
  readonly out?: string
}

const flags = {
  set: { type: "string", multiple: true },
  workers: { type: "string" },
  out: { type: "string" },
  "no-cache": { type: "boolean" },
  json: { type: "boolean" },
} as const

const workerCount = numberWhere(
  `a whole number from 1 to ${mostMembers}`,
  (n) => Number.isInteger(n) && n >= 1 && n <= mostMembers,
)

/** Throws one error with every problem. */
export const parseRunArguments = (args: string[]): RunArguments => {
  const { values, positionals, tokens } = parseArgs({
    args,
    options: flags,
    strict: false,
    allowPositionals: true,
    tokens: true,
  })
  const [command, file, ...extra] = positionals
  if (command !== "run") throw invalidInputs([`The command ${command ?? ""} ${unknownName(command ?? "", ["run"])}.`])

  const problems = tokens.flatMap((token) => {
    if (token.kind !== "option") return []
    if (!Object.hasOwn(flags, token.name)) {
      return [
        `The option ${token.rawName} ${unknownName(
          token.rawName,
          Object.keys(flags).map((name) => `--${name}`),
        )}.`,
      ]
    }
    const takesValue = flags[token.name as keyof typeof flags].type === "string"
    if (!takesValue) return token.value === undefined ? [] : [`${token.rawName} takes no value.`]
    return token.value && !token.value.startsWith("--") ? [] : [`${token.rawName} needs a value.`]
  })
  if (file === undefined) problems.push("Name the pipeline to run: wakeline run FILE.")
  if (extra.length > 0) problems.push(`Only one file can be run, but there is also: ${extra.join(" ")}`)

  const assignments = [values.set ?? []].flat().filter((text) => typeof text === "string")
  const settings = assignments.flatMap((text) => {
    const match = /^([^=]+)=(.*)$/s.exec(text)
    if (!match) problems.push(`--set needs NAME=VALUE, but got ${JSON.stringify(text)}.`)
    return match ? [[match[1], match[2]]] : []
  })
  const workers = typeof values.workers === "string" ? parseNumber(values.workers) : Math.min(8, availableParallelism())
  problems.push(...problemsWith(workerCount, workers, "--workers"))
  if (problems.length > 0) throw invalidInputs(problems)
  return {
    file,
    settings: Object.fromEntries(settings),
    workers: workers as number,
    out: values.out as string | undefined,
  }
}
