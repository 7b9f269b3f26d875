/** An xz stream of one block with the LZMA2 filter alone, as VTK and meshio write it. */

/** Decodes bits, each with an adaptive probability in units of 1/2048. */
class RangeDecoder {
  private readonly bytes: Buffer
  private position = 5
  private range = 0xffffffff
  private code: number

  constructor(bytes: Buffer) {
    this.bytes = bytes
    this.code = bytes.readUInt32BE(1)
  }

  private refill(): void {
    if (this.range >= 2 ** 24) return
    this.range *= 256
    this.code = (this.code * 256 + this.bytes.readUInt8(this.position++)) >>> 0
  }

  bit(chances: Uint16Array, index: number): number {
    this.refill()
    const bound = (this.range >>> 11) * chances[index]
    if (this.code < bound) {
      this.range = bound
      chances[index] += (2048 - chances[index]) >> 5
      return 0
    }
    this.range -= bound
    this.code -= bound
    chances[index] -= chances[index] >> 5
    return 1
  }

  /** Bits that are as likely to be 0 as 1. */
  plain(bits: number): number {
    let value = 0
    for (let k = 0; k < bits; k++) {
      this.refill()
      this.range >>>= 1
      const bit = Number(this.code >= this.range)
      this.code -= bit * this.range
      value = 2 * value + bit
    }
    return value
  }

  /** A number, highest bit first, in which each bit's probability depends on those before it. */
  tree(chances: Uint16Array, first: number, bits: number): number {
    let node = 1
    for (let k = 0; k < bits; k++) node = 2 * node + this.bit(chances, first + node)
    return node - (1 << bits)
  }

  /** The same, lowest bit first. */
  reversedTree(chances: Uint16Array, first: number, bits: number): number {
    const value = this.tree(chances, first, bits)
    let reversed = 0
    for (let k = 0; k < bits; k++) reversed |= ((value >> k) & 1) << (bits - 1 - k)
    return reversed
  }
}

const evenChances = (count: number): Uint16Array => new Uint16Array(count).fill(1024)

const copyLength = (input: RangeDecoder, chances: Uint16Array, phase: number): number => {
  if (!input.bit(chances, 0)) return 2 + input.tree(chances, 2 + 8 * phase, 3)
  if (!input.bit(chances, 1)) return 10 + input.tree(chances, 130 + 8 * phase, 3)
  return 18 + input.tree(chances, 258, 8)
}

/** The adaptive model. `state` sums up the last few items, and is below 7 after a literal. */
class Lzma {
  private state = 0
  /** The last four distances, less one. */
  private readonly recent = [0, 0, 0, 0]
  private readonly contextBits: number
  private readonly literalMask: number
  private readonly phaseMask: number
  private readonly literals: Uint16Array
  private readonly isCopy = evenChances(192)
  private readonly isRecent = evenChances(48)
  private readonly isLong = evenChances(192)
  private readonly newLengths = evenChances(514)
  private readonly recentLengths = evenChances(514)
  private readonly slots = evenChances(256)
  private readonly nearBits = evenChances(128)
  private readonly lowBits = evenChances(16)

  constructor(properties: number) {
    const positionBits = Math.floor(properties / 9) % 5
    this.contextBits = properties % 9
    if (properties >= 225 || this.contextBits + positionBits > 4) throw new Error("bad properties")
    this.literalMask = (1 << positionBits) - 1
    this.phaseMask = (1 << Math.floor(properties / 45)) - 1
    this.literals = evenChances(768 << (this.contextBits + positionBits))
  }

  private literal(input: RangeDecoder, out: Uint8Array, at: number): number {
    const first = 768 * (((at & this.literalMask) << this.contextBits) + ((out[at - 1] ?? 0) >> (8 - this.contextBits)))
    let [node, agrees] = [1, this.state >= 7]
    for (let shift = 7; shift >= 0; shift--) {
      const expected = agrees ? (out[at - this.recent[0] - 1] >> shift) & 1 : -1
      const bit = input.bit(this.literals, first + 256 * (1 + expected) + node)
      agrees = bit === expected
      node = 2 * node + bit
    }
    this.state = this.state < 4 ? 0 : this.state < 10 ? this.state - 3 : this.state - 6
    return node & 255
  }

  private distance(input: RangeDecoder, length: number): number {
    const slot = input.tree(this.slots, 64 * Math.min(length - 2, 3), 6)
    if (slot < 4) return slot
    const bits = (slot >> 1) - 1
    const base = (2 + (slot & 1)) * 2 ** bits
    if (slot < 14) return base + input.reversedTree(this.nearBits, base - slot, bits)
    return base + 16 * input.plain(bits - 4) + input.reversedTree(this.lowBits, 0, 4)
  }

  /** Puts the copy's distance first in `recent`, and gives its length. */
  private copy(input: RangeDecoder, phase: number): number {
    const { state, recent, isRecent } = this
    if (!input.bit(isRecent, state)) {
      const length = copyLength(input, this.newLengths, phase)
      recent.unshift(this.distance(input, length))
      recent.pop()
      this.state = state < 7 ? 7 : 10
      return length
    }
    let age = 0
    while (age < 3 && input.bit(isRecent, 12 * (age + 1) + state)) age++
    if (age === 0 && !input.bit(this.isLong, 16 * state + phase)) {
      this.state = state < 7 ? 9 : 11
      return 1
    }
    recent.unshift(...recent.splice(age, 1))
    this.state = state < 7 ? 8 : 11
    return copyLength(input, this.recentLengths, phase)
  }

  decode(input: RangeDecoder, out: Uint8Array, first: number, end: number): void {
    for (let at = first; at < end; ) {
      const phase = at & this.phaseMask
      if (!input.bit(this.isCopy, 16 * this.state + phase)) {
        out[at] = this.literal(input, out, at++)
        continue
      }
      const stop = at + this.copy(input, phase)
      if (this.recent[0] >= at || stop > end) throw new Error("a copy is out of range")
      for (; at < stop; at++) out[at] = out[at - this.recent[0] - 1]
    }
  }
}

/** Fills `out` exactly. Each chunk starts with a byte that says whether it is packed, and what it resets. */
export const decodeXz = (packed: Buffer, out: Uint8Array): void => {
  if (packed.toString("latin1", 1, 5) !== "7zXZ" || packed[13] & 3) throw new Error("not a plain xz stream")
  let [from, to, properties] = [12 + 4 * (packed[12] + 1), 0, 255]
  let model: Lzma | undefined
  for (let control = packed.readUInt8(from); control !== 0; control = packed.readUInt8(from)) {
    const size = (control >= 128 ? (control & 31) << 16 : 0) + packed.readUInt16BE(from + 1) + 1
    if (to + size > out.length) throw new Error("too long")
    if (control < 128) {
      out.set(packed.subarray(from + 3, from + 3 + size), to)
      from += 3 + size
    } else {
      const start = from + (control >= 192 ? 6 : 5)
      if (control >= 192) properties = packed[from + 5]
      if (control >= 160 || !model) model = new Lzma(properties)
      from = start + packed.readUInt16BE(from + 3) + 1
      model.decode(new RangeDecoder(packed.subarray(start, from)), out, to, to + size)
    }
    to += size
  }
  if (to < out.length) throw new Error("too short")
}
