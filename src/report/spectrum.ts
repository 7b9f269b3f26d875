/** The amplitude spectrum of a history, whose steps may be uneven. */

export interface Spectrum {
  readonly frequencies: Float64Array
  /** A sine shows as a peak of its own amplitude. */
  readonly amplitudes: Float64Array
}

/** Zeros make the signal this many times longer, so that a peak between two frequencies is not missed. */
const padding = 8
const mostSamples = 2 ** 15

/** In place, for a length that is a power of two (Cooley and Tukey 1965). */
const transform = (real: Float64Array, imaginary: Float64Array): void => {
  const { length } = real
  for (let i = 1, reversed = 0; i < length; i++) {
    let bit = length >> 1
    for (; reversed & bit; bit >>= 1) reversed ^= bit
    reversed ^= bit
    if (i < reversed) for (const part of [real, imaginary]) [part[i], part[reversed]] = [part[reversed], part[i]]
  }
  for (let half = 1; half < length; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)]
      for (let even = k, odd = k + half; odd < length; even += 2 * half, odd += 2 * half) {
        const turnedReal = cos * real[odd] - sin * imaginary[odd]
        const turnedImaginary = sin * real[odd] + cos * imaginary[odd]
        real[odd] = real[even] - turnedReal
        imaginary[odd] = imaginary[even] - turnedImaginary
        real[even] += turnedReal
        imaginary[even] += turnedImaginary
      }
    }
  }
}

/** Of two or more points: resampled at even steps, without the mean, under a Hann window. */
export const spectrumOf = (times: ArrayLike<number>, values: ArrayLike<number>): Spectrum => {
  const count = Math.min(mostSamples, times.length)
  const step = (times[times.length - 1] - times[0]) / (count - 1)
  let after = 1
  const samples = Float64Array.from({ length: count }, (_, i) => {
    const time = times[0] + i * step
    while (after < times.length - 1 && times[after] < time) after++
    const share = (times[after] - time) / (times[after] - times[after - 1])
    return values[after] + share * (values[after - 1] - values[after])
  })
  const weights = samples.map((_, i) => (2 * Math.sin((Math.PI * (i + 0.5)) / count) ** 2) / count)
  const mean = samples.reduce((sum, value, i) => sum + weights[i] * value, 0)
  const length = 2 ** Math.ceil(Math.log2(padding * count))
  const [real, imaginary] = [new Float64Array(length), new Float64Array(length)]
  real.set(samples.map((value, i) => weights[i] * (value - mean)))
  transform(real, imaginary)
  const amplitudes = real.subarray(0, length / 2 + 1).map((part, k) => 2 * Math.hypot(part, imaginary[k]))
  return { frequencies: amplitudes.map((_, k) => k / (length * step)), amplitudes }
}
