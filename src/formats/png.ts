import { createRequire } from "node:module"
import type { PNG } from "pngjs"

/** Rows from the top, with the bytes R, G, B and A for each pixel. */
export interface Image {
  readonly width: number
  readonly height: number
  readonly pixels: Uint32Array
}

/** Loaded when first used, which most runs never do. */
const codec = (): typeof PNG.sync => createRequire(import.meta.url)("pngjs").PNG.sync

export const encodePng = ({ width, height, pixels }: Image): Buffer => {
  const data = Buffer.from(pixels.buffer, pixels.byteOffset, pixels.byteLength)
  return codec().write({ width, height, data } as PNG, {
    colorType: 2,
    filterType: 1,
    deflateLevel: 6,
    deflateStrategy: 0,
  })
}

export const decodePng = (bytes: Buffer): Image => {
  const { width, height, data } = codec().read(bytes)
  return { width, height, pixels: new Uint32Array(Uint8Array.from(data).buffer) }
}
