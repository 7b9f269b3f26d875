/** Pixels with a depth buffer. Edges are smoothed by drawing larger and then shrinking. */
import { black, type Colour, type ColourScale, colourAt, mixed, rgb, white } from "./colour.ts"

export interface Stroke {
  readonly colour: Colour
  /** In pixels. */
  readonly width: number
  readonly opacity: number
}

/** x, y, depth and value: the numbers of one corner of a polygon. */
export const cornerWidth = 4

export class Raster {
  readonly width: number
  readonly height: number
  readonly pixels: Uint32Array
  /** Larger is nearer. */
  private readonly depths: Float32Array
  private crossings = new Float64Array(0)

  constructor(width: number, height: number) {
    this.width = width
    this.height = height
    this.pixels = new Uint32Array(width * height).fill(white)
    this.depths = new Float32Array(width * height).fill(-Infinity)
  }

  blend(x: number, y: number, colour: Colour, opacity: number): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return
    this.pixels[y * this.width + x] = mixed(this.pixels[y * this.width + x], colour, opacity)
  }

  rectangle(left: number, top: number, width: number, height: number, colour: Colour): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) this.blend(Math.round(left) + x, Math.round(top) + y, colour, 1)
    }
  }

  /** Where the sides of a polygon cross the height `y`, as x, depth and value, from the left. Returns how many. */
  private cross(corners: Float64Array, count: number, y: number): number {
    const { crossings } = this
    let found = 0
    for (let b = 0, a = (count - 1) * cornerWidth; b < count * cornerWidth; a = b, b += cornerWidth) {
      if (corners[a + 1] <= y === corners[b + 1] <= y) continue
      // From the upper end, so that both polygons of a side round alike and leave no gap.
      const upper = corners[a + 1] <= y ? a : b
      const lower = a + b - upper
      const share = (y - corners[upper + 1]) / (corners[lower + 1] - corners[upper + 1])
      const x = corners[upper] + share * (corners[lower] - corners[upper])
      let at = 3 * found++
      for (; at > 0 && crossings[at - 3] > x; at -= 3)
        for (let k = 0; k < 3; k++) crossings[at + k] = crossings[at + k - 3]
      crossings[at] = x
      crossings[at + 1] = corners[upper + 2] + share * (corners[lower + 2] - corners[upper + 2])
      crossings[at + 2] = corners[upper + 3] + share * (corners[lower + 3] - corners[upper + 3])
    }
    return found
  }

  /** Fills any simple polygon with one colour, or with those of its corners' interpolated values, darkened by `shade`. */
  polygon(corners: Float64Array, count: number, fill: Colour | ColourScale, shade: number): void {
    if (this.crossings.length < 3 * count) this.crossings = new Float64Array(6 * count)
    const { crossings, depths, pixels, width } = this
    let top = Infinity
    let bottom = -Infinity
    for (let i = 0; i < count; i++) {
      top = Math.min(top, corners[i * cornerWidth + 1])
      bottom = Math.max(bottom, corners[i * cornerWidth + 1])
    }
    for (let y = Math.max(0, Math.ceil(top - 0.5)); y < this.height && y + 0.5 < bottom; y++) {
      const found = this.cross(corners, count, y + 0.5)
      for (let at = 0; at < 3 * found; at += 6) {
        const [left, right] = [crossings[at], crossings[at + 3]]
        for (let x = Math.max(0, Math.ceil(left - 0.5)); x < width && x + 0.5 < right; x++) {
          const share = (x + 0.5 - left) / (right - left)
          const depth = crossings[at + 1] + share * (crossings[at + 4] - crossings[at + 1])
          if (depth < depths[y * width + x]) continue
          depths[y * width + x] = depth
          const value = crossings[at + 2] + share * (crossings[at + 5] - crossings[at + 2])
          const colour = typeof fill === "number" ? fill : colourAt(fill, value)
          pixels[y * width + x] = shade > 0 ? mixed(colour, black, shade) : colour
        }
      }
    }
  }

  /** Between two of `points`, which are x, y and depth. It shows unless it is well behind what is there. */
  line(points: Float64Array, from: number, to: number, { colour, width, opacity }: Stroke): void {
    const steep = Math.abs(points[3 * to + 1] - points[3 * from + 1]) > Math.abs(points[3 * to] - points[3 * from])
    const along = steep ? 1 : 0
    const a = 3 * (points[3 * from + along] < points[3 * to + along] ? from : to)
    const b = 3 * (from + to) - a
    const run = points[b + along] - points[a + along]
    const slope = (points[b + 1 - along] - points[a + 1 - along]) / run
    const half = (width * Math.sqrt(1 + slope * slope)) / 2
    const end = Math.min(steep ? this.height : this.width, points[b + along] - 0.5)
    for (let i = Math.max(0, Math.ceil(points[a + along] - 0.5)); i < end; i++) {
      const travelled = i + 0.5 - points[a + along]
      const middle = points[a + 1 - along] + slope * travelled
      const depth = points[a + 2] + ((points[b + 2] - points[a + 2]) * travelled) / run + 4 + 2 * width
      const last = Math.min(steep ? this.width : this.height, middle + half)
      for (let j = Math.max(0, Math.floor(middle - half)); j < last; j++) {
        const at = steep ? i * this.width + j : j * this.width + i
        const covered = Math.min(j + 1, middle + half) - Math.max(j, middle - half)
        if (depth >= this.depths[at]) this.pixels[at] = mixed(this.pixels[at], colour, covered * opacity)
      }
    }
  }

  /** Copies another raster in, with each square of `factor` by `factor` pixels as their mean. */
  paste(source: Raster, left: number, top: number, factor: number): void {
    const area = factor * factor
    for (let y = 0; y < source.height / factor; y++) {
      for (let x = 0; x < source.width / factor; x++) {
        let redBlue = 0
        let green = 0
        for (let row = y * factor; row < (y + 1) * factor; row++) {
          for (let at = row * source.width + x * factor, end = at + factor; at < end; at++) {
            redBlue += source.pixels[at] & 0xff00ff
            green += (source.pixels[at] >> 8) & 255
          }
        }
        this.pixels[(top + y) * this.width + left + x] = rgb(
          (redBlue & 0xffff) / area,
          green / area,
          (redBlue >>> 16) / area,
        )
      }
    }
  }
}
