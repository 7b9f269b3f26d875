/** A pipeline's typed parameters, and how values from the command line become them. */
import { resolve } from "node:path"
import * as Either from "fp-ts/lib/Either.js"
import type * as t from "io-ts"
import { finite, options, problemsWith, satisfying, text } from "./codecs.ts"
import { mapValues } from "./data.ts"

export interface ParameterDefinition<A> {
  readonly fallback: A
  readonly codec: t.Mixed
  readonly description?: string
  /** Gives back the text itself if it cannot be read, for the codec to refuse. */
  parse(text: string): unknown
  /** Makes a relative path absolute. */
  locate?(value: A, folder: string): A
}

export class Parameter<A> {
  readonly definition: ParameterDefinition<A>

  constructor(definition: ParameterDefinition<A>) {
    this.definition = definition
  }
}

/** A plain number, boolean or string stands for a parameter with that default. */
export type ParameterSet = Readonly<Record<string, Parameter<unknown> | number | boolean | string>>

export type ValuesOf<P extends ParameterSet> = {
  readonly [K in keyof P]: P[K] extends Parameter<infer A>
    ? A
    : P[K] extends number
      ? number
      : P[K] extends boolean
        ? boolean
        : string
}

export const parseNumber = (given: string): unknown =>
  given.trim() === "" || Number.isNaN(Number(given)) ? given : Number(given)

export const booleanParameter = (fallback: boolean, description?: string): Parameter<boolean> =>
  new Parameter({
    fallback,
    description,
    codec: satisfying("true or false", (value) => typeof value === "boolean"),
    parse: (given) => (given === "true" ? true : given === "false" ? false : given),
  })

export const fileParameter = (fallback: string, description?: string): Parameter<string> =>
  new Parameter({ fallback, description, codec: text, parse: String, locate: (path, folder) => resolve(folder, path) })

export const definitionOf = (entry: ParameterSet[string]): ParameterDefinition<unknown> => {
  if (entry instanceof Parameter) return entry.definition
  if (typeof entry === "boolean") return booleanParameter(entry).definition
  const [codec, parse] = typeof entry === "number" ? [finite, parseNumber] : [text, String]
  return { fallback: entry, codec, parse }
}

export type Values = Readonly<Record<string, unknown>>

/** Makes relative paths start at `folder`. Whatever is wrong passes, for `completeValues` to refuse. */
export const locateValues = (set: ParameterSet, values: Values, folder: string): Values =>
  mapValues(values, (value, name) => {
    const definition = Object.hasOwn(set, name) ? definitionOf(set[name]) : undefined
    return definition?.locate && definition.codec.is(value) ? definition.locate(value, folder) : value
  })

/** Values from `--set`, whose paths start in the working folder. */
export const parseValues = (
  set: ParameterSet,
  given: Readonly<Record<string, string>>,
  workingFolder: string,
): Values => {
  const parsed = mapValues(given, (written, name) =>
    Object.hasOwn(set, name) ? definitionOf(set[name]).parse(written) : written,
  )
  return locateValues(set, parsed, workingFolder)
}

/** All values: those given, over those that `defaults` derives from them, over each parameter's own default. */
export const completeValues = (
  set: ParameterSet,
  defaults: ((values: never) => Values) | undefined,
  given: Values,
  baseFolder: string,
): Either.Either<string[], Values> => {
  const definitions = mapValues(set, definitionOf)
  const codec = options(mapValues(definitions, (definition) => definition.codec))
  const checked = (values: Values): Either.Either<string[], Values> => {
    const problems = problemsWith(codec, values, "The parameter")
    return problems.length > 0 ? Either.left(problems) : Either.right(values)
  }
  const plain = checked({ ...mapValues(definitions, ({ fallback }) => fallback), ...given })
  const derived = Either.flatMap(plain, (values) => checked({ ...values, ...defaults?.(values as never), ...given }))
  return Either.map((values: Values) => locateValues(set, values, baseFolder))(derived)
}
