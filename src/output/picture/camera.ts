/** An orthographic view of 2D or 3D points. */

export interface Box {
  readonly low: readonly number[]
  readonly high: readonly number[]
}

/** The directions to the right, upwards and towards the viewer. */
export type Axes = readonly (readonly number[])[]

export interface Camera {
  readonly axes: Axes
  /** The place in the middle of the picture. */
  readonly centre: readonly number[]
  /** Pixels for a unit of length. */
  readonly zoom: number
}

export interface Size {
  readonly width: number
  readonly height: number
}

/** From the front, turned about y and then tilted, in radians. */
export const turned = (turn: number, tilt: number): Axes => {
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)]
  return [
    [cosTurn, 0, -sinTurn],
    [-sinTilt * sinTurn, cosTilt, -sinTilt * cosTurn],
    [cosTilt * sinTurn, sinTilt, cosTilt * cosTurn],
  ]
}

/** The turn and tilt that look along x, y and z. */
export const squareAngles = [
  [Math.PI / 2, 0],
  [0, Math.PI / 2],
  [0, 0],
] as const

export const obliqueAngles = [0.6, 0.42] as const

/** Always with three coordinates. */
export const boxOf = (clouds: readonly ArrayLike<number>[], dimension: number): Box => {
  const [low, high] = [Infinity, -Infinity].map((far) => [0, 1, 2].map((axis) => (axis < dimension ? far : 0)))
  for (const points of clouds) {
    for (let axis = 0; axis < dimension; axis++) {
      let [least, most] = [low[axis], high[axis]]
      for (let i = axis; i < points.length; i += dimension) {
        if (points[i] < least) least = points[i]
        if (points[i] > most) most = points[i]
      }
      low[axis] = least
      high[axis] = most
    }
  }
  return { low, high }
}

export const middleOf = ({ low, high }: Box): number[] => low.map((from, axis) => (from + high[axis]) / 2)

/** How far a box reaches across and up the picture. */
export const spanOf = ({ low, high }: Box, axes: Axes): Size => {
  const [width, height] = axes.map((to) => to.reduce((sum, part, k) => sum + Math.abs(part) * (high[k] - low[k]), 0))
  return { width, height }
}

/** Shows all of a box, as large as fits. */
export const framing = (box: Box, axes: Axes, { width, height }: Size, margin: number): Camera => {
  const span = spanOf(box, axes)
  const zoom = Math.min((width - 2 * margin) / span.width, (height - 2 * margin) / span.height)
  return { axes, centre: middleOf(box), zoom: Number.isFinite(zoom) ? zoom : 1 }
}

/** x from the left, y from the top and depth of each point, all in pixels. */
export const projected = (points: ArrayLike<number>, dimension: number, camera: Camera, size: Size): Float64Array => {
  const { axes, centre, zoom } = camera
  const result = new Float64Array((3 * points.length) / dimension)
  for (const [k, origin] of [size.width / 2, size.height / 2, 0].entries()) {
    const [x, y, z] = axes[k].map((part) => part * (k === 1 ? -zoom : zoom))
    for (let i = 0, at = k; i < points.length; i += dimension, at += 3) {
      const height = dimension === 3 ? z * (points[i + 2] - centre[2]) : 0
      result[at] = origin + x * (points[i] - centre[0]) + y * (points[i + 1] - centre[1]) + height
    }
  }
  return result
}
