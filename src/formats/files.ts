/** File access whose failures name the file and the cause. */
import { appendFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { dirname } from "node:path"
import { invalidInput, messageOf, WakelineError } from "../runtime/errors.ts"

const causes: Record<string, string> = {
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
}

const causeOf = (thrown: unknown): string => causes[(thrown as NodeJS.ErrnoException).code ?? ""] ?? messageOf(thrown)

export const readInput = (path: string, what: string): Buffer => {
  try {
    return readFileSync(path)
  } catch (thrown) {
    throw invalidInput(`Cannot read the ${what} ${path}: ${causeOf(thrown)}.`)
  }
}

const writing = (path: string, write: () => void): void => {
  try {
    write()
  } catch (thrown) {
    throw new WakelineError("OutputFailed", `Cannot write ${path}: ${causeOf(thrown)}.`, {
      advice: "free some space, or choose another folder with --out",
    })
  }
}

/** A reader sees the old file or the new one, never a part. */
export const writeWhole = (path: string, content: string | Uint8Array): void =>
  writing(path, () => {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(`${path}.partial`, content)
    renameSync(`${path}.partial`, path)
  })

export const append = (path: string, text: string): void => writing(path, () => appendFileSync(path, text))

/** A user's name as one file name on any system. Different names stay different. */
export const safeFileName = (name: string): string =>
  name.replace(/^\.|[^\p{L}\p{N}_.-]/gu, (unsafe) => Buffer.from(unsafe).toString("hex").replace(/../g, "%$&"))
