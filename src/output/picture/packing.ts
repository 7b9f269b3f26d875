/**
 * Fields in one or two bytes a number. Each run of numbers has its own range, so an outlier costs only its neighbours
 * their precision. Codes are even in the signed square root, which resolves a wake beside a wall's large values.
 */

export type Packed = {
  readonly width: number
  /** One component after the other. */
  readonly codes: Uint8Array | Uint16Array
  /** For each run of a component, the root at code 0 and the step to the next code. */
  readonly runs: Float64Array
}

export type Precision = 8 | 16

const runLength = 128

export const pack = (values: Float64Array, width: number, bits: Precision, indices?: Int32Array): Packed => {
  const count = indices?.length ?? values.length / width
  const codes = bits === 8 ? new Uint8Array(count * width) : new Uint16Array(count * width)
  const runs = new Float64Array(2 * width * Math.ceil(count / runLength))
  const roots = new Float64Array(runLength)
  for (let k = 0, run = 0; k < width; k++) {
    for (let first = 0; first < count; first += runLength, run += 2) {
      const length = Math.min(runLength, count - first)
      let low = Infinity
      let high = -Infinity
      for (let i = 0; i < length; i++) {
        const value = values[(indices ? indices[first + i] : first + i) * width + k]
        const root = value < 0 ? -Math.sqrt(-value) : Math.sqrt(value)
        roots[i] = root
        if (root < low) low = root
        if (root > high) high = root
      }
      runs[run] = low
      runs[run + 1] = (high - low) / (2 ** bits - 1)
      const perRoot = high > low ? 1 / runs[run + 1] : 0
      for (let i = 0, at = k * count + first; i < length; i++) codes[at + i] = ((roots[i] - low) * perRoot + 0.5) | 0
    }
  }
  return { width, codes, runs }
}

export const unpack = ({ width, codes, runs }: Packed, component: number): Float64Array => {
  const values = new Float64Array(codes.length / width)
  const firstRun = (component * runs.length) / width
  for (let i = 0; i < values.length; i++) {
    const run = firstRun + 2 * Math.floor(i / runLength)
    const root = runs[run] + runs[run + 1] * codes[component * values.length + i]
    values[i] = root * Math.abs(root)
  }
  return values
}
