/** Arrays of numbers as files store them, and the checks that make them coordinates or indices. */
import type { WakelineError } from "../runtime/errors.ts"

const arrayTypes = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Float32: Float32Array,
  Float64: Float64Array,
}

export type NumberType = keyof typeof arrayTypes
export type ByteOrder = "little" | "big"

export const isNumberType = (name: string): name is NumberType => Object.hasOwn(arrayTypes, name)

export const sizeOf = (type: NumberType): number => arrayTypes[type].BYTES_PER_ELEMENT

/** Numbers that know where in their file each one came from. */
export interface Numbers {
  readonly values: ArrayLike<number>
  fault(index: number, cause: string): WakelineError
}

/** 64-bit integers, given as pairs of halves, in the smallest array that holds them. */
const narrowed = (halves: Int32Array): Int32Array | Float64Array => {
  const values = new Int32Array(halves.length / 2)
  for (let i = 0; i < values.length; i++) {
    values[i] = halves[2 * i]
    if (halves[2 * i + 1] !== values[i] >> 31) {
      return new Float64Array(values.length).map((_, k) => (halves[2 * k] >>> 0) + halves[2 * k + 1] * 2 ** 32)
    }
  }
  return values
}

/** May share memory with `bytes`, which it leaves as they are. */
export const decodeNumbers = (bytes: Uint8Array, type: NumberType, order: ByteOrder): ArrayLike<number> => {
  const size = sizeOf(type)
  const count = Math.floor(bytes.length / size)
  const swapped = order === "big" && size > 1
  const { buffer, byteOffset } = swapped || bytes.byteOffset % size !== 0 ? new Uint8Array(bytes) : bytes
  if (swapped) Buffer.from(buffer, 0, count * size)[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]()
  if (type === "Int64" || type === "UInt64") return narrowed(new Int32Array(buffer, byteOffset, 2 * count))
  return new arrayTypes[type](buffer as ArrayBuffer, byteOffset, count)
}

const ownsItsMemory = (array: ArrayBufferView): boolean => array.byteLength === array.buffer.byteLength

export const coordinatesIn = ({ values, fault }: Numbers): Float64Array => {
  const points = values instanceof Float64Array && ownsItsMemory(values) ? values : new Float64Array(values)
  for (let i = 0; i < points.length; i++) {
    if (!Number.isFinite(points[i])) throw fault(i, `a coordinate is ${points[i]}, not a finite number.`)
  }
  return points
}

export const outOfRange = (what: string, index: number, count: number, first = 0): string =>
  `${what} ${index} is out of range: there are ${count}, numbered from ${first}.`

/** Whole numbers from `least` up to, but without, `count`. They index things called `what`. */
export const indicesIn = ({ values, fault }: Numbers, count: number, what: string, least = 0): Int32Array => {
  const indices = values instanceof Int32Array && ownsItsMemory(values) ? values : new Int32Array(values)
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i]
    if (index < least || index >= count || index !== values[i]) throw fault(i, outOfRange(what, values[i], count))
  }
  return indices
}

/** Where each of some lists starts, and where the last one ends: rising by at least `least` from 0 to `total`. */
export const startsIn = (numbers: Numbers, total: number, least: number): Int32Array => {
  const start = indicesIn(numbers, total + 1, "offset")
  for (let i = 1; i < start.length; i++) {
    if (start[i] - start[i - 1] < least) throw numbers.fault(i, `the offsets must rise by at least ${least}.`)
  }
  if (start.length > 0 && start[start.length - 1] !== total)
    throw numbers.fault(start.length - 1, `the offsets must end at ${total}, the number of entries.`)
  if (start[0] !== 0) throw numbers.fault(0, "the offsets must start at 0.")
  return start
}
