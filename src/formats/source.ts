/** What every reader is given. */
import { constants, gunzipSync } from "node:zlib"
import type { FileSet } from "../pipeline/stage.ts"
import { invalidInput, messageOf, WakelineError } from "../runtime/errors.ts"
import { ifPossible } from "../runtime/files.ts"

export interface ReadOptions {
  /** For VTK: the cell array whose values number the regions, or false for none. */
  readonly regionArray?: string | false
  /** For VTK: whether points in the same place are one. By default they are, unless the file names its groups. */
  readonly mergePoints?: boolean
  /** Takes 2D cells for a surface in space, even if they lie in one plane. */
  readonly asSurface?: boolean
}

const mebibyte = 2 ** 20

/** The most that files of this size may expand to: 100 times as much, but at least 256 MiB and at most 2 GiB. */
const expansionLimit = (size: number): number => Math.min(2048 * mebibyte - 1, Math.max(256 * mebibyte, 100 * size))

const isGzipped = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

const asUtf8 = (bytes: Buffer): Buffer => {
  const mark = bytes.toString("hex", 0, 2)
  if (mark !== "fffe" && mark !== "feff") return bytes
  return Buffer.from(new TextDecoder(mark === "fffe" ? "utf-16le" : "utf-16be").decode(bytes))
}

/** The start of a file's content as text, from its first word. */
export const headOf = (stored: Buffer): string => {
  const unpacked = isGzipped(stored)
    ? ifPossible(() => gunzipSync(stored.subarray(0, 2 ** 13), { finishFlush: constants.Z_SYNC_FLUSH }))
    : stored
  return asUtf8((unpacked ?? stored).subarray(0, 2 ** 16))
    .toString()
    .trimStart()
}

/** The files of one input, the account of what they expand to, and the notes on what was ignored in them. */
export class Source {
  readonly path: string
  readonly files: FileSet["files"]
  readonly options: ReadOptions
  readonly notes = new Set<string>()
  private readonly limit: number
  private expanded = 0

  constructor({ path, files }: FileSet, options: ReadOptions = {}) {
    this.path = path
    this.files = files
    this.options = options
    this.limit = expansionLimit([...files.values()].reduce((size, bytes) => size + bytes.length, 0))
  }

  /** Of one file. */
  static of(bytes: Buffer, path: string, options?: ReadOptions): Source {
    return new Source({ path, files: new Map([[path, bytes]]) }, options)
  }

  /** Notes some things that the reader passed over, if there are any. */
  ignored(what: string, names: Iterable<string>): void {
    const all = [...new Set(names)]
    const more = all.length > 20 ? ` and ${all.length - 20} more` : ""
    if (all.length > 0) this.notes.add(`Ignored ${what}: ${all.slice(0, 20).join(", ")}${more}.`)
  }

  /** To be called before making `bytes` of data that the files do not hold as such. */
  expand(bytes: number, fault: (cause: string) => WakelineError): void {
    this.expanded += bytes
    if (!(this.expanded <= this.limit)) throw fault(this.pastLimit())
  }

  private pastLimit(): string {
    return `the data expands past the limit of ${Math.round(this.limit / mebibyte)} MiB for an input of this size.`
  }

  /** A file's content, unpacked if it is gzipped, and as UTF-8 if it is UTF-16. */
  content(file: string): Buffer {
    const stored = this.files.get(file)
    if (!stored) throw invalidInput(`Cannot read ${file}: it does not exist.`)
    return asUtf8(isGzipped(stored) ? this.gunzip(stored, file) : stored)
  }

  private gunzip(packed: Buffer, file: string): Buffer {
    const fault = (cause: string): WakelineError => invalidInput(`${file}: ${cause}`)
    const room = Math.max(1, this.limit - this.expanded)
    // The last four bytes give the size, unless the file is cut or lies; one chunk of that size saves a copy.
    const claimed = packed.length > 4 ? packed.readUInt32LE(packed.length - 4) : 0
    const chunkSize = Math.min(Math.max(claimed + 1, 2 ** 16), 64 * mebibyte)
    try {
      const bytes = gunzipSync(packed, { maxOutputLength: room, chunkSize })
      this.expanded += bytes.length
      return bytes
    } catch (thrown) {
      if (thrown instanceof RangeError) throw fault(this.pastLimit())
      throw fault(`the gzipped data is truncated or damaged before byte ${packed.length} (${messageOf(thrown)}).`)
    }
  }

  /** Runs what builds a mesh from data that has been read, and names the file in its errors. */
  building<A>(build: () => A): A {
    try {
      return build()
    } catch (thrown) {
      if (!(thrown instanceof WakelineError)) throw thrown
      throw new WakelineError("InvalidInput", `${this.path}: ${thrown.reason}`, thrown.context)
    }
  }
}
