/** Numbers for people to read. */

/** With a true minus sign, and an exponent only where the number is very large or small. */
export const numberLabel = (value: number, digits = 4): string => {
  const rounded = Number(value.toPrecision(digits))
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7)
  return (isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replaceAll("-", "−")
}

export const durationLabel = (seconds: number): string => {
  if (seconds < 0.995) return seconds < 1e-3 ? "< 1 ms" : `${numberLabel(1000 * seconds, 2)} ms`
  const whole = Math.round(seconds)
  return seconds < 90 ? `${numberLabel(seconds, 2)} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`
}

/** The least of 1, 2 and 5 times a power of ten that is not below `size`. */
export const roundStep = (size: number): number => {
  const power = 10 ** Math.floor(Math.log10(size))
  return power * ([1, 2, 5].find((factor) => factor * power >= size * (1 - 1e-9)) ?? 10)
}

/** Round values in a range, in at most `most` intervals. */
export const ticksIn = (low: number, high: number, most: number): number[] => {
  const step = roundStep((high - low) / Math.max(2, most))
  const first = Math.ceil(low / step - 1e-9)
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step)
}
