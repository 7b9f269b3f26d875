/** What a net's cells give for a displacement. The loops allocate nothing, because relaxation repeats them so often. */
import { type Net, planeWidth } from "./net.ts"

/** Each is added to, apart from `tensions`. */
export interface Response {
  /** Pressure less tension, on each unknown. */
  readonly forces: Float64Array
  /** For each node, a bound on the eigenvalues of the stiffness. */
  readonly bounds?: Float64Array
  /** The derivatives of −`forces`, for each cell by rows. */
  readonly slots?: Float64Array
  readonly tensions?: Float64Array
}

const span = new Float64Array(3)

/** T = T₀ + EA (l − l₀) / l₀, and nothing when that is negative. In 2D, a pressure p gives each end ½ p l. */
const linkResponse = (out: Response, net: Net, displacement: Float64Array, pressures: Float64Array): void => {
  const { forces, bounds, slots, tensions } = out
  const { cells, measures, surplus, pretension, stiffness } = net
  const { dimension, points } = net.frame
  const size = 2 * dimension
  for (let link = 0; link < measures.length; link++) {
    const from = cells.items[2 * link]
    const to = cells.items[2 * link + 1]
    const rest = measures[link]
    // l² − L² from the displacements, which keeps a small strain from round-off.
    let growth = 0
    for (let k = 0; k < dimension; k++) {
      const atRest = points[to * dimension + k] - points[from * dimension + k]
      const change = displacement[to * dimension + k] - displacement[from * dimension + k]
      span[k] = atRest + change
      growth += change * (2 * atRest + change)
    }
    const length = Math.sqrt(Math.max(rest * rest + growth, 1e-24 * rest * rest))
    const axial = stiffness / (surplus * rest)
    const pull = pretension + axial * (growth / (length + rest) + (1 - surplus) * rest)
    const lateral = Math.max(0, pull) / length
    for (let k = 0; k < dimension; k++) {
      forces[from * dimension + k] += lateral * span[k]
      forces[to * dimension + k] -= lateral * span[k]
    }
    const half = pressures[link] / 2
    if (half !== 0) {
      forces[2 * from] -= half * span[1]
      forces[2 * to] -= half * span[1]
      forces[2 * from + 1] += half * span[0]
      forces[2 * to + 1] += half * span[0]
    }
    if (tensions) tensions[link] = Math.max(0, pull)
    if (bounds) {
      const bound = 2 * (Math.max(axial, lateral) + Math.abs(half))
      bounds[from] += bound
      bounds[to] += bound
    }
    if (!slots || (pull < 0 && half === 0)) continue
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const i = row % dimension
        const j = column % dimension
        const elastic = pull < 0 ? 0 : ((axial - lateral) * span[i] * span[j]) / length ** 2 + (i === j ? lateral : 0)
        const sign = column < dimension ? -1 : 1
        slots[(link * size + row) * size + column] += sign * ((row < dimension ? -elastic : elastic) + half * (j - i))
      }
    }
  }
}

/** The two columns of the deformation gradient, the stress xx, yy, xy, and its derivative by the strain. */
const [stretch, stress, moduli] = [6, 3, 9].map((length) => new Float64Array(length))
/** For each of a triangle's unknowns, the derivative of the strain. */
const strainRates = new Float64Array(27)

const addOuter = (factor: number, a: number, b: number, c: number): void => {
  for (let i = 0; i < 3; i++) {
    const scaled = factor * (i === 0 ? a : i === 1 ? b : c)
    moduli[3 * i] += scaled * a
    moduli[3 * i + 1] += scaled * b
    moduli[3 * i + 2] += scaled * c
  }
}

/**
 * St Venant-Kirchhoff plane stress, relaxed so that it wrinkles and does not push (Pipkin 1986). With the principal
 * strains E₁ ≥ E₂ it is slack if E₁ < 0, and carries only k E₁ along the first direction if E₂ < −ν E₁. Returns S₁.
 */
const fabricStress = ({ stiffness, poisson }: Net, xx: number, yy: number, xy: number, withModuli: boolean): number => {
  const radius = Math.sqrt(((xx - yy) / 2) ** 2 + xy * xy)
  const major = (xx + yy) / 2 + radius
  const minor = major - 2 * radius
  if (withModuli) moduli.fill(0)
  if (major >= 0 && minor >= -poisson * major) {
    const modulus = stiffness / (1 - poisson * poisson)
    stress[0] = modulus * (xx + poisson * yy)
    stress[1] = modulus * (yy + poisson * xx)
    stress[2] = modulus * (1 - poisson) * xy
    if (withModuli) {
      moduli[0] = moduli[4] = modulus
      moduli[1] = moduli[3] = modulus * poisson
      moduli[8] = (modulus * (1 - poisson)) / 2
    }
    return modulus * (major + poisson * minor)
  }
  if (major <= 0) {
    stress[0] = stress[1] = stress[2] = 0
    return 0
  }
  // Of twice the angle of the wrinkles.
  const cosine = (xx - yy) / (2 * radius)
  const sine = xy / radius
  const tension = stiffness * major
  stress[0] = (tension * (1 + cosine)) / 2
  stress[1] = (tension * (1 - cosine)) / 2
  stress[2] = (tension * sine) / 2
  if (withModuli) {
    addOuter(stiffness / 4, 1 + cosine, 1 - cosine, sine)
    addOuter(tension / (4 * radius), -sine, sine, cosine)
  }
  return tension
}

/** `first` is where the triangle's gradients start in `planes`. */
const addTriangleTangent = (slots: Float64Array, net: Net, cell: number, first: number, pressure: number): void => {
  const { planes } = net
  const area = net.measures[cell]
  for (let row = 0; row < 9; row++) {
    const i = row % 3
    const a = first + (2 * (row - i)) / 3
    for (let column = 0; column < 9; column++) {
      const j = column % 3
      const b = first + (2 * (column - j)) / 3
      let sum = 0
      for (let k = 0; k < 9; k++)
        sum += strainRates[3 * row + (k % 3)] * moduli[k] * strainRates[3 * column + ((k / 3) | 0)]
      if (i === j) {
        sum += planes[a] * (stress[0] * planes[b] + stress[2] * planes[b + 1])
        sum += planes[a + 1] * (stress[2] * planes[b] + stress[1] * planes[b + 1])
      } else {
        const k = 3 - i - j
        const turning = planes[b] * stretch[3 + k] - planes[b + 1] * stretch[k]
        sum += ((j === (i + 1) % 3 ? pressure : -pressure) * turning) / 3
      }
      slots[81 * cell + 9 * row + column] += area * sum
    }
  }
}

/** Triangles of constant strain. A pressure p gives each corner a third of p times the deformed area. */
const triangleResponse = (out: Response, net: Net, displacement: Float64Array, pressures: Float64Array): void => {
  const { forces, bounds, slots, tensions } = out
  const { cells, measures, planes, stiffness, poisson } = net
  const prestrain = (net.pretension * (1 - poisson)) / stiffness
  for (let cell = 0; cell < measures.length; cell++) {
    const plane = planeWidth * cell
    const first = plane + 6
    let xx = 0
    let yy = 0
    let xy = 0
    for (let k = 0; k < 3; k++) {
      const origin = displacement[3 * cells.items[3 * cell] + k]
      const second = displacement[3 * cells.items[3 * cell + 1] + k] - origin
      const third = displacement[3 * cells.items[3 * cell + 2] + k] - origin
      const alongX = second * planes[first + 2] + third * planes[first + 4]
      const alongY = second * planes[first + 3] + third * planes[first + 5]
      stretch[k] = planes[plane + k] + alongX
      stretch[3 + k] = planes[plane + 3 + k] + alongY
      xx += alongX * (planes[plane + k] + alongX / 2)
      yy += alongY * (planes[plane + 3 + k] + alongY / 2)
      xy += (alongX * stretch[3 + k] + alongY * planes[plane + k]) / 2
    }
    const major = fabricStress(net, xx + prestrain, yy + prestrain, xy, slots !== undefined)
    const area = measures[cell]
    const pressure = pressures[cell]
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3
      const j = (k + 2) % 3
      const push = (pressure * (stretch[i] * stretch[3 + j] - stretch[j] * stretch[3 + i])) / 3
      for (let a = 0; a < 3; a++) {
        const at = 9 * a + 3 * k
        strainRates[at] = stretch[k] * planes[first + 2 * a]
        strainRates[at + 1] = stretch[3 + k] * planes[first + 2 * a + 1]
        strainRates[at + 2] = stretch[k] * planes[first + 2 * a + 1] + stretch[3 + k] * planes[first + 2 * a]
        const pull = stress[0] * strainRates[at] + stress[1] * strainRates[at + 1] + stress[2] * strainRates[at + 2]
        forces[3 * cells.items[3 * cell + a] + k] -= area * (pull + push)
      }
    }
    if (slots) addTriangleTangent(slots, net, cell, first, pressure)
    // The squares of the principal stretches.
    const widest = 1 + xx + yy + Math.sqrt((xx - yy) ** 2 + 4 * xy * xy)
    if (tensions) tensions[cell] = major * Math.sqrt(widest / Math.max(1e-12, 2 + 2 * (xx + yy) - widest))
    if (!bounds) continue
    let slopes = 0
    for (let a = 0; a < 3; a++) {
      span[a] = Math.sqrt(planes[first + 2 * a] ** 2 + planes[first + 2 * a + 1] ** 2)
      slopes += span[a]
    }
    const modulus = (stiffness * Math.max(1, widest)) / (1 - Math.abs(poisson)) + major
    for (let a = 0; a < 3; a++)
      bounds[cells.items[3 * cell + a]] +=
        area * slopes * (modulus * span[a] + Math.abs(pressure) * Math.max(1, widest))
  }
}

/** `pressures`, one for each cell, push against the normal. */
export const addResponse = (out: Response, net: Net, displacement: Float64Array, pressures: Float64Array): void =>
  (net.corners === 2 ? linkResponse : triangleResponse)(out, net, displacement, pressures)
