import { invalidInput, type WakelineError } from "../runtime/errors.ts"

const [newline, carriageReturn] = [10, 13]
const isSpace = (byte: number): boolean => byte <= 32

/** Reads words, lines and binary numbers from a file's bytes, and says where a fault is. */
export class Scanner {
  private readonly bytes: Buffer
  private readonly view: DataView
  private readonly file: string
  private position = 0
  /** Set once the file turns out to be binary; places are then given as offsets, not lines. */
  byteOrder: "little" | "big" | undefined

  constructor(bytes: Buffer, file: string) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.file = file
    if (bytes.subarray(0, 3).equals(Buffer.from("\ufeff"))) this.position = 3
  }

  error(cause: string): WakelineError {
    const read = this.bytes.subarray(0, this.position)
    const place = this.byteOrder
      ? `byte ${this.position}`
      : `line ${read.reduce((lines, _, at) => lines + Number(this.endsLine(at)), 1)}`
    return invalidInput(`${this.file}, ${place}: ${cause}`)
  }

  private endsLine(at: number): boolean {
    return this.bytes[at] === newline || (this.bytes[at] === carriageReturn && this.bytes[at + 1] !== newline)
  }

  private truncated(): WakelineError {
    return this.error("the file ends too early; it is truncated.")
  }

  /** Skips white space, and says whether anything is left. */
  hasMore(): boolean {
    while (this.position < this.bytes.length && isSpace(this.bytes[this.position])) this.position++
    return this.position < this.bytes.length
  }

  /** Refuses a count of items that the rest of the file is too short to hold. */
  plausible(count: number): number {
    if (count >= 0 && count <= this.bytes.length - this.position) return count
    throw this.error(`the count ${count} does not fit the rest of the file; it is truncated or damaged.`)
  }

  word(): string {
    if (!this.hasMore()) throw this.truncated()
    const first = this.position
    while (this.position < this.bytes.length && !isSpace(this.bytes[this.position])) this.position++
    return this.bytes.toString("latin1", first, this.position)
  }

  /** The rest of the current line, trimmed. */
  line(): string {
    const first = this.position
    while (this.position < this.bytes.length && !this.endsLine(this.position++));
    return this.bytes.toString("utf8", first, this.position).trim()
  }

  expect(wanted: string): void {
    const word = this.word()
    if (word !== wanted) throw this.unexpected(word, wanted)
  }

  private unexpected(word: string, wanted: string): WakelineError {
    if (this.position === this.bytes.length) return this.truncated()
    return this.error(`expected ${wanted}, but found ${JSON.stringify(word.slice(0, 40))}.`)
  }

  skipPast(marker: string): void {
    const found = this.bytes.indexOf(marker, this.position, "latin1")
    this.position = found < 0 ? this.bytes.length : found + marker.length
    if (found < 0) throw this.truncated()
  }

  number(): number {
    const word = this.word()
    const value = Number(word)
    if (!Number.isFinite(value)) throw this.unexpected(word, "a finite number")
    return value
  }

  integer(): number {
    const word = this.word()
    const value = Number(word)
    // A file never ends on a number, so one that it does end on may have lost digits.
    if (!Number.isSafeInteger(value) || this.position === this.bytes.length)
      throw this.unexpected(word, "a whole number")
    return value
  }

  private advance(size: number): number {
    if (this.position + size > this.bytes.length) throw this.truncated()
    this.position += size
    return this.position - size
  }

  int32(): number {
    return this.view.getInt32(this.advance(4), this.byteOrder === "little")
  }

  int64(): number {
    const [first, second] = [this.int32(), this.int32()]
    return this.byteOrder === "little" ? (first >>> 0) + second * 2 ** 32 : (second >>> 0) + first * 2 ** 32
  }

  float64(): number {
    const value = this.view.getFloat64(this.advance(8), this.byteOrder === "little")
    if (!Number.isFinite(value)) throw this.error(`expected a finite number, but found ${value}.`)
    return value
  }
}
