import { finite, nonNegative, oneOf, options, problemsWith, satisfying, text } from "../pipeline/codecs.ts"
import { isPlain } from "../pipeline/data.ts"
import { invalidInputs } from "../runtime/errors.ts"
import { type Check, type Tier, tiers } from "../verification/check.ts"

interface NearOptions {
  /** The publication or exact solution that the reference comes from. */
  readonly source: string
  readonly relative?: number
  readonly absolute?: number
  /** The quickest tier of `wakeline verify` that runs it: `"quick"` by default. */
  readonly tier?: Tier
  /** The parameters that the reference is for, where they differ from the defaults. */
  readonly parameters?: Readonly<Record<string, unknown>>
}

const codec = options(
  { quantity: text, reference: finite, source: text },
  {
    relative: nonNegative,
    absolute: nonNegative,
    tier: oneOf(...tiers),
    parameters: satisfying("a record of parameter values", isPlain),
  },
)

/** A result's reference value. The larger tolerance counts; with none, the reference is shown but not judged. */
export const near = (quantity: string, reference: number, given: NearOptions): Check => {
  const problems = problemsWith(codec, { ...given, quantity, reference }, "Check.near:")
  if (problems.length > 0) throw invalidInputs(problems)
  const { relative, absolute, source, parameters = {}, tier = "quick" } = given
  const tolerance =
    (relative ?? absolute) === undefined ? undefined : Math.max((relative ?? 0) * Math.abs(reference), absolute ?? 0)
  return { quantity, reference, tolerance, source, parameters, tier }
}
