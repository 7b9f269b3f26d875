/** Colours as the bytes R, G, B, A of one little-endian word, and scales from values to colours. */

export type Colour = number

export const rgb = (red: number, green: number, blue: number): Colour =>
  (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0

export const channelsOf = (colour: Colour): number[] => [colour & 255, (colour >> 8) & 255, (colour >> 16) & 255]

const hex = (digits: number): Colour => rgb(digits >> 16, (digits >> 8) & 255, digits & 255)

export const cssOf = (colour: Colour): string => `rgb(${channelsOf(colour).join()})`

export const [white, black, ink, grey, paleGrey, alarm] = [0xffffff, 0, 0x1f2933, 0x8a94a0, 0xe3e7ec, 0xe0162b].map(hex)

/** `share` of the way from one colour to another. Red and blue are weighted together, in one word. */
export const mixed = (from: Colour, to: Colour, share: number): Colour => {
  const weight = (share * 256) | 0
  const redBlue = (Math.imul(from & 0xff00ff, 256 - weight) + Math.imul(to & 0xff00ff, weight)) >>> 8
  const green = ((from & 0xff00) * (256 - weight) + (to & 0xff00) * weight) >>> 8
  return (0xff000000 | (redBlue & 0xff00ff) | (green & 0xff00)) >>> 0
}

const categories = [
  0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x7b3fa0, 0x8c564b, 0x9aa820, 0x1b3a57, 0xe7298a,
  0x17becf,
].map(hex)

/** Colours that tell groups apart. */
export const categoryColour = (index: number): Colour => categories[index % categories.length]

/** Oklab (Ottosson 2020), in which equal distances look equal, to sRGB. */
const fromOklab = (lightness: number, a: number, b: number): Colour => {
  const long = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3
  const medium = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3
  const short = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3
  const encoded = (linear: number): number =>
    Math.round(
      255 * Math.min(1, linear <= 0.0031308 ? 12.92 * Math.max(0, linear) : 1.055 * linear ** (1 / 2.4) - 0.055),
    )
  return rgb(
    encoded(4.0767416621 * long - 3.3077115913 * medium + 0.2309699292 * short),
    encoded(-1.2684380046 * long + 2.6097574011 * medium - 0.3413193965 * short),
    encoded(-0.0041960863 * long - 0.7034186147 * medium + 1.707614701 * short),
  )
}

/** Every sixteenth colour of viridis (Smith and van der Walt 2015, CC0). */
const viridis = [
  0x440154, 0x481769, 0x472c7a, 0x423f85, 0x3b518b, 0x33628d, 0x2c718e, 0x26818e, 0x21908d, 0x1f9f88, 0x27ad81,
  0x3dbc74, 0x5cc863, 0x81d34d, 0xaadc32, 0xd5e21a, 0xfde725,
].map(hex)

const maps = {
  sequential(share: number): Colour {
    const below = Math.min(15, Math.floor(16 * share))
    return mixed(viridis[below], viridis[below + 1], 16 * share - below)
  },
  /** Blue to red. Lightness falls evenly on both sides of the middle. */
  diverging(share: number): Colour {
    const away = Math.abs(2 * share - 1)
    const [chroma, hue] = [0.155 * Math.sin(1.9 * away), share < 0.5 ? 4.15 + 0.45 * away : 0.85 - 0.5 * away]
    return fromOklab(0.975 - 0.575 * away, chroma * Math.cos(hue), chroma * Math.sin(hue))
  },
}

export interface ColourScale {
  readonly low: number
  readonly high: number
  /** Equal shares of the range. Values beyond it take the colour of its end. */
  readonly colours: Uint32Array
}

/** A range that is symmetric about zero gets the diverging map. */
export const colourScale = ([low, high]: readonly number[], levels = 255): ColourScale => {
  const map = low === -high ? maps.diverging : maps.sequential
  return { low, high, colours: new Uint32Array(levels).map((_, level) => map(level / (levels - 1))) }
}

export const colourAt = ({ low, high, colours }: ColourScale, value: number): Colour =>
  colours[Math.max(0, Math.min(colours.length - 1, ((value - low) / (high - low)) * colours.length)) | 0]
