import { invalidInput, type WakelineError } from "../runtime/errors.ts"
import { type ByteOrder, decodeNumbers, type Numbers, type NumberType, sizeOf } from "./numbers.ts"

const [newline, carriageReturn, plus, minus, point, slash, zero] = Buffer.from("\n\r+-./0")
const [inWord, blank, punctuation, comment] = [0, 1, 2, 3]
const powersOfTen = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

export interface Syntax {
  /** Characters that count as white space. */
  readonly blanks?: string
  /** Characters that are words of their own. */
  readonly punctuation?: string
  /** Characters that start a comment to the end of the line. "/" stands for both comments of C++. */
  readonly comments?: string
}

/** A number as C or Fortran prints it, or nothing. */
export const parseReal = (word: string): number | undefined => {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word)) return Number(word)
  const fortran = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))d([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$/i.exec(word)
  if (fortran) return Number(`${fortran[1] ?? fortran[3]}e${fortran[2] ?? fortran[4]}`)
  return /^[+-]?nan/i.test(word) ? Number.NaN : /^[+-]?inf/i.test(word) ? Number.POSITIVE_INFINITY : undefined
}

/** Reads words, lines and binary numbers from a file's bytes, and says where a fault is. */
export class Scanner {
  readonly bytes: Buffer
  readonly file: string
  position = 0
  /** Set once the file turns out to be binary; places are then given as offsets, not lines. */
  byteOrder: ByteOrder | undefined
  private readonly view: DataView
  private readonly kinds = new Uint8Array(256).fill(blank, 0, 33)

  constructor(bytes: Buffer, file: string, syntax: Syntax = {}) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.file = file
    for (const byte of Buffer.from(syntax.blanks ?? "")) this.kinds[byte] = blank
    for (const byte of Buffer.from(syntax.punctuation ?? "")) this.kinds[byte] = punctuation
    for (const byte of Buffer.from(syntax.comments ?? "")) this.kinds[byte] = comment
    if (bytes.subarray(0, 3).equals(Buffer.from("\ufeff"))) this.position = 3
  }

  error(cause: string, at = this.position): WakelineError {
    let line = 1
    for (let i = 0; !this.byteOrder && i < at; i++) line += Number(this.endsLine(i))
    const cut = at >= this.bytes.length && !cause.includes("truncated") ? " The file may be truncated." : ""
    return invalidInput(`${this.file}, ${this.byteOrder ? `byte ${at}` : `line ${line}`}: ${cause}${cut}`)
  }

  truncated(): WakelineError {
    return this.error("the file ends too early; it is truncated.")
  }

  unexpected(word: string, wanted: string): WakelineError {
    return this.error(`expected ${wanted}, but found ${JSON.stringify(word.slice(0, 40))}.`)
  }

  private endsLine(at: number): boolean {
    return this.bytes[at] === newline || (this.bytes[at] === carriageReturn && this.bytes[at + 1] !== newline)
  }

  /** Skips white space and comments, and says whether anything is left. */
  hasMore(): boolean {
    const { bytes, kinds } = this
    for (;;) {
      let at = this.position
      while (at < bytes.length && kinds[bytes[at]] === blank) at++
      this.position = at
      if (at >= bytes.length) return false
      if (kinds[bytes[at]] !== comment) return true
      if (bytes[at] !== slash || bytes[at + 1] === slash) this.skipLine()
      else if (bytes[at + 1] === "*".charCodeAt(0)) this.skipPast("*/")
      else return true
    }
  }

  /** Skips white space within the line, and says whether the line holds more. */
  lineHasMore(): boolean {
    const { bytes, kinds } = this
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position]
      if (byte === newline || byte === carriageReturn) return false
      if (kinds[byte] !== blank) return kinds[byte] !== comment
    }
    return false
  }

  /** Whether the next word starts with this character. */
  sees(character: string): boolean {
    return this.hasMore() && this.bytes[this.position] === character.charCodeAt(0)
  }

  /** The same, and if so steps over the character. */
  takes(character: string): boolean {
    const found = this.sees(character)
    if (found) this.position++
    return found
  }

  /** Refuses a count of items, each of at least `size` bytes, that the rest of the file is too short to hold. */
  plausible(count: number, size = 1): number {
    if (count >= 0 && count * size <= this.bytes.length - this.position) return count
    throw this.error(`the count ${count} does not fit the rest of the file; it is truncated or damaged.`)
  }

  word(): string {
    if (!this.hasMore()) throw this.truncated()
    const { bytes, kinds } = this
    const first = this.position++
    if (kinds[bytes[first]] !== punctuation) {
      while (this.position < bytes.length && kinds[bytes[this.position]] === inWord) this.position++
    }
    return decodeText(bytes, first, this.position)
  }

  /** The next word, which is left to be read again; empty at the end of the file. */
  peek(): string {
    const { position } = this
    const word = this.hasMore() ? this.word() : ""
    this.position = position
    return word
  }

  skipLine(): void {
    while (this.position < this.bytes.length && !this.endsLine(this.position++));
  }

  /** The rest of the current line, trimmed. */
  line(): string {
    const first = this.position
    this.skipLine()
    return decodeText(this.bytes, first, this.position).trim()
  }

  expect(wanted: string): void {
    if (wanted.length === 1 && this.takes(wanted)) return
    const word = this.word()
    if (word !== wanted) throw this.unexpected(word, wanted)
  }

  skipPast(marker: string): void {
    const found = this.bytes.indexOf(marker, this.position, "latin1")
    this.position = found < 0 ? this.bytes.length : found + marker.length
    if (found < 0) throw this.truncated()
  }

  /** Any number, NaN included. Digits below 2⁵³ times a power of ten up to 10²² round correctly (Clinger 1990). */
  real(): number {
    if (!this.hasMore()) throw this.truncated()
    const { bytes } = this
    const first = this.position
    let at = bytes[first] === minus || bytes[first] === plus ? first + 1 : first
    let digits = 0
    let count = 0
    let pointAt = -1
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - zero
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit
        count++
      } else if (bytes[at] === point && pointAt < 0) pointAt = count
      else break
    }
    let power = pointAt < 0 ? 0 : pointAt - count
    if (at + 1 < bytes.length && (bytes[at] | 32) === "e".charCodeAt(0)) {
      const sign = bytes[++at] === minus ? -1 : 1
      if (bytes[at] === minus || bytes[at] === plus) at++
      let exponent = 0
      if (!(bytes[at] >= zero && bytes[at] <= zero + 9)) count = 0
      while (at < bytes.length && bytes[at] >= zero && bytes[at] <= zero + 9)
        exponent = 10 * exponent + bytes[at++] - zero
      power += sign * exponent
    }
    if (count === 0 || (at < bytes.length && this.kinds[bytes[at]] === inWord)) return this.unusualReal()
    this.position = at
    if (digits >= 2 ** 53 - 16 || Math.abs(power) > 22) return Number(bytes.toString("latin1", first, at))
    const value = power < 0 ? digits / powersOfTen[-power] : digits * powersOfTen[power]
    return bytes[first] === minus ? -value : value
  }

  private unusualReal(): number {
    const word = this.word()
    const value = parseReal(word)
    if (value === undefined) throw this.unexpected(word, "a number")
    return value
  }

  private wordSince(first: number): string {
    return decodeText(this.bytes, first, this.position).trim().split(/[\s,]/).at(-1) ?? ""
  }

  number(): number {
    const first = this.position
    const value = this.real()
    if (!Number.isFinite(value)) throw this.unexpected(this.wordSince(first), "a finite number")
    return value
  }

  integer(): number {
    const first = this.position
    const value = this.real()
    if (!Number.isSafeInteger(value)) throw this.unexpected(this.wordSince(first), "a whole number")
    return value
  }

  /** An array of binary numbers of `type`, or without one of numbers as text. */
  numbers(count: number, type?: NumberType): Numbers {
    const first = this.position
    this.plausible(count, type ? sizeOf(type) : 1)
    if (type) {
      const bytes = this.bytes.subarray(this.advance(count * sizeOf(type)), this.position)
      const values = decodeNumbers(bytes, type, this.byteOrder ?? "little")
      return { values, fault: (index, cause) => this.error(cause, first + index * sizeOf(type)) }
    }
    const values = new Float64Array(count)
    for (let i = 0; i < count; i++) values[i] = this.real()
    return { values, fault: (index, cause) => this.errorAtWord(first, index, cause) }
  }

  /** An error at the word that comes `index` words after `first`. */
  errorAtWord(first: number, index: number, cause: string): WakelineError {
    this.position = first
    for (let i = 0; i <= index && this.hasMore(); i++) this.word()
    return this.error(cause)
  }

  /** Steps over `size` bytes, and returns where they start. */
  advance(size: number): number {
    if (this.position + size > this.bytes.length) throw this.truncated()
    this.position += size
    return this.position - size
  }

  int32(): number {
    return this.view.getInt32(this.advance(4), this.byteOrder !== "big")
  }

  int64(): number {
    const first = this.int32()
    const second = this.int32()
    const low = this.byteOrder === "big" ? second : first
    const high = this.byteOrder === "big" ? first : second
    return high === low >> 31 ? low : (low >>> 0) + high * 2 ** 32
  }

  float64(): number {
    const value = this.view.getFloat64(this.advance(8), this.byteOrder !== "big")
    if (!Number.isFinite(value)) throw this.error(`expected a finite number, but found ${value}.`)
    return value
  }
}

/** UTF-8, or else Latin-1, as older Windows programs write. */
const decodeText = (bytes: Buffer, first: number, end: number): string => {
  const last = Math.min(end, first + 2 ** 20)
  const text = bytes.toString("utf8", first, last)
  return text.includes("\ufffd") ? bytes.toString("latin1", first, last) : text
}
