/** Animated PNG with a palette, which loops for ever. A viewer that knows only PNG shows the first frame. */
import { createRequire } from "node:module"
import { deflateSync } from "node:zlib"
import type { Image } from "./png.ts"

const signature = Buffer.from("89504e470d0a1a0a", "hex")

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32()

const chunk = (type: string, ...parts: Uint8Array[]): Buffer => {
  const body = Buffer.concat([Buffer.from(type), ...parts])
  // Node's zlib has a CRC only from version 20.15.
  const { crc32 } = createRequire(import.meta.url)("pngjs/lib/crc.js")
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))])
}

const nearestIn = (palette: readonly number[]): ((colour: number) => number) => {
  const known = new Map<number, number>()
  const search = (colour: number): number => {
    const distances = palette.map((other) =>
      [0, 8, 16].reduce((sum, shift) => sum + (((colour >> shift) & 255) - ((other >> shift) & 255)) ** 2, 0),
    )
    known.set(colour, distances.indexOf(Math.min(...distances)))
    return known.get(colour) as number
  }
  return (colour) => known.get(colour) ?? search(colour)
}

/** Each row starts with its filter, which is none. */
const rowsOf = ({ width, height, pixels }: Image, nearest: (colour: number) => number): Uint8Array => {
  const rows = new Uint8Array((width + 1) * height)
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) rows[y * (width + 1) + 1 + x] = nearest(pixels[y * width + x] & 0xffffff)
  }
  return deflateSync(rows, { level: 9 })
}

/** The images are asked for one at a time, and have one size. The palette has at most 256 colours. */
export const encodeAnimation = (
  count: number,
  imageAt: (index: number) => Image,
  palette: readonly number[],
  framesPerSecond: number,
): Buffer => {
  const nearest = nearestIn(palette)
  const delay = (Math.round(1000 / framesPerSecond) << 16) | 1000
  const chunks: Buffer[] = [signature]
  for (let index = 0, sequence = 0; index < count; index++) {
    const image = imageAt(index)
    if (index === 0) {
      const colours = Uint8Array.from(palette.flatMap((colour) => [colour, colour >> 8, colour >> 16]))
      const header = chunk("IHDR", words(image.width, image.height), Uint8Array.of(8, 3, 0, 0, 0))
      chunks.push(header, chunk("acTL", words(count, 0)), chunk("PLTE", colours))
    }
    chunks.push(chunk("fcTL", words(sequence++, image.width, image.height, 0, 0, delay), Uint8Array.of(0, 0)))
    const rows = rowsOf(image, nearest)
    chunks.push(index === 0 ? chunk("IDAT", rows) : chunk("fdAT", words(sequence++), rows))
  }
  return Buffer.concat([...chunks, chunk("IEND")])
}
