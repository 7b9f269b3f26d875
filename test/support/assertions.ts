import * as assert from "uvu/assert"

export const near = (actual, expected, tolerance, what = "value") =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not within ${tolerance} of ${expected}`)

export const nearRelative = (actual, expected, share, what) => near(actual, expected, share * Math.abs(expected), what)

export const allNear = (actual, expected, tolerance, what = "entry") => {
  assert.is(actual.length, expected.length)
  for (let i = 0; i < actual.length; i++) near(actual[i], expected[i], tolerance, `${what} ${i}`)
}

export const atLeast = (actual, least, what = "value") =>
  assert.ok(actual >= least, `${what} is ${actual}, below ${least}`)

export const atMost = (actual, most, what = "value") => assert.ok(actual <= most, `${what} is ${actual}, above ${most}`)

/** From the errors at two resolutions, the second twice as fine. */
export const orderOf = (coarse, fine) => Math.log2(Math.abs(coarse / fine))

/** From three values, each twice as fine as the one before. */
export const observedOrder = ([a, b, c]) => orderOf(a - b, b - c)

const matchError = (error, tag, patterns) => {
  assert.is(error?._tag, tag, `expected ${tag}, but got ${error?.stack ?? "no error"}`)
  for (const pattern of patterns) assert.match(error.message, pattern, `${pattern} is not in: ${error.message}`)
}

export const throwsTagged = (body, tag, ...patterns) => {
  let error: unknown
  try {
    body()
  } catch (thrown) {
    error = thrown
  }
  matchError(error, tag, patterns)
}

export const rejectsTagged = async (promise, tag, ...patterns) =>
  matchError(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    tag,
    patterns,
  )
