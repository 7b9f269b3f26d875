import { Doubles, Ints } from "../../../runtime/arrays.kernel"
import { addScaled, crossXY, crossZ, dot, dotAt, put, scale, size, xy, z } from "../../../runtime/lanes.kernel"

/** Column `column` of P keeps F_J S_JJ, or all but that, where F_J is that column of F. @inline */
function keepPart<D>(stresses: Doubles, column: i32, f: v128, fZ: f64, normalStress: f64, shear: i32): void {
  if (shear) {
    put<D>(
      stresses,
      column,
      addScaled(xy<D>(stresses, column), -normalStress, f),
      z<D>(stresses, column) - normalStress * fZ,
    )
  } else put<D>(stresses, column, scale(normalStress, f), normalStress * fZ)
}

/**
 * Replaces P = F S by F times the diagonal of S, or, with `shear`, F times the rest of S. F = I + `turning` H.
 * A row of F⁻¹ is the cross product of F's other columns over det F.
 */
export function splitStresses<D>(
  from: i32,
  to: i32,
  stresses: Doubles,
  gradients: Doubles,
  turning: f64,
  shear: i32,
): void {
  const d = size<D>()
  for (let column = d * from; column < d * to; column += d) {
    const a = addScaled(f64x2(1.0, 0.0), turning, xy<D>(gradients, column))
    const b = addScaled(f64x2(0.0, 1.0), turning, xy<D>(gradients, column + 1))
    if (d === 2) {
      const overArea = 1.0 / crossZ(a, b)
      keepPart<D>(stresses, column, a, 0.0, overArea * crossZ(xy<D>(stresses, column), b), shear)
      keepPart<D>(stresses, column + 1, b, 0.0, overArea * crossZ(a, xy<D>(stresses, column + 1)), shear)
      continue
    }
    const c = scale(turning, xy<D>(gradients, column + 2))
    const aZ = turning * z<D>(gradients, column)
    const bZ = turning * z<D>(gradients, column + 1)
    const cZ = 1.0 + turning * z<D>(gradients, column + 2)
    const inverse = 1.0 / dot<D>(a, aZ, crossXY(b, bZ, c, cZ), crossZ(b, c))
    keepPart<D>(
      stresses,
      column,
      a,
      aZ,
      inverse * dotAt<D>(stresses, column, crossXY(b, bZ, c, cZ), crossZ(b, c)),
      shear,
    )
    keepPart<D>(
      stresses,
      column + 1,
      b,
      bZ,
      inverse * dotAt<D>(stresses, column + 1, crossXY(c, cZ, a, aZ), crossZ(c, a)),
      shear,
    )
    keepPart<D>(
      stresses,
      column + 2,
      c,
      cZ,
      inverse * dotAt<D>(stresses, column + 2, crossXY(a, aZ, b, bZ), crossZ(a, b)),
      shear,
    )
  }
}

/** P += k (∇u − Ḡ) on each edge, where Ḡ is the mean of its ends' gradients. A smooth field leaves almost nothing. */
export function resistCheckerboard(
  from: i32,
  to: i32,
  stresses: Doubles,
  moduli: Doubles,
  gradients: Doubles,
  nodal: Doubles,
  behind: Ints,
  ahead: Ints,
): void {
  for (let edge = from; edge < to; edge++) {
    for (let k = 0; k < 9; k++) {
      const mean = 0.5 * (nodal[9 * behind[edge] + k] + nodal[9 * ahead[edge] + k])
      stresses[9 * edge + k] += moduli[edge] * (gradients[9 * edge + k] - mean)
    }
  }
}
