/** S = λ tr(E) I + 2 μ E, with E = ½ (H + Hᵀ + HᵀH), and P = F S. Working from H keeps small strains exact. */
import { Doubles } from "../../runtime/arrays.kernel"
import { addScaled, dot, put, size, xy, z } from "../../runtime/lanes.kernel"

/** The dot product of two columns of H. @inline */
function columnProduct<D>(gradients: Doubles, a: i32, b: i32): f64 {
  return dot<D>(xy<D>(gradients, a), z<D>(gradients, a), xy<D>(gradients, b), z<D>(gradients, b))
}

/** @inline */
function strain<D>(gradients: Doubles, point: i32, i: i32, j: i32): f64 {
  const d = size<D>()
  const column = point * d
  const linear = gradients[(column + j) * d + i] + gradients[(column + i) * d + j]
  return 0.5 * (linear + columnProduct<D>(gradients, column + i, column + j))
}

/** @inline */
function strainTrace<D>(gradients: Doubles, point: i32): f64 {
  let trace = 0.0
  for (let i = 0; i < size<D>(); i++) trace += strain<D>(gradients, point, i, i)
  return trace
}

/** F_iJ. @inline */
function deformation<D>(gradients: Doubles, point: i32, i: i32, j: i32): f64 {
  return gradients[(point * size<D>() + j) * size<D>() + i] + f64(i === j)
}

/** out[index] = F (a, b, c), where H starts at `column`. @inline */
function putDeformed<D>(out: Doubles, index: i32, gradients: Doubles, column: i32, a: f64, b: f64, c: f64): void {
  let pair = addScaled(addScaled(f64x2(a, b), a, xy<D>(gradients, column)), b, xy<D>(gradients, column + 1))
  if (size<D>() === 3) pair = addScaled(pair, c, xy<D>(gradients, column + 2))
  put<D>(
    out,
    index,
    pair,
    c + a * z<D>(gradients, column) + b * z<D>(gradients, column + 1) + c * z<D>(gradients, column + 2),
  )
}

export function stVenantKirchhoffStress<D>(
  from: i32,
  to: i32,
  out: Doubles,
  gradients: Doubles,
  lame: f64,
  shear: f64,
): void {
  const d = size<D>()
  for (let point = from; point < to; point++) {
    const column = d * point
    const xx = strain<D>(gradients, point, 0, 0)
    const yy = strain<D>(gradients, point, 1, 1)
    const zz = d === 3 ? strain<D>(gradients, point, 2, 2) : 0.0
    const volumetric = lame * (xx + yy + zz)
    const sxy = 2.0 * shear * strain<D>(gradients, point, 0, 1)
    const sxz = d === 3 ? 2.0 * shear * strain<D>(gradients, point, 0, 2) : 0.0
    const syz = d === 3 ? 2.0 * shear * strain<D>(gradients, point, 1, 2) : 0.0
    putDeformed<D>(out, column, gradients, column, volumetric + 2.0 * shear * xx, sxy, sxz)
    putDeformed<D>(out, column + 1, gradients, column, sxy, volumetric + 2.0 * shear * yy, syz)
    if (d === 3) putDeformed<D>(out, column + 2, gradients, column, sxz, syz, volumetric + 2.0 * shear * zz)
  }
}

/** ∂P_iJ/∂H_kL = δ_ik S_JL + λ F_iJ F_kL + μ (F_iL F_kJ + δ_JL F_iM F_kM) */
export function stVenantKirchhoffTangent<D>(
  from: i32,
  to: i32,
  out: Doubles,
  gradients: Doubles,
  lame: f64,
  shear: f64,
): void {
  const d = size<D>()
  for (let point = from; point < to; point++) {
    const volumetric = lame * strainTrace<D>(gradients, point)
    for (let entry = 0; entry < d * d * d * d; entry++) {
      const i = entry % d
      const j = (entry / d) % d
      const k = (entry / (d * d)) % d
      const l = entry / (d * d * d)
      let value = lame * deformation<D>(gradients, point, i, j) * deformation<D>(gradients, point, k, l)
      value += shear * deformation<D>(gradients, point, i, l) * deformation<D>(gradients, point, k, j)
      if (i === k) value += 2.0 * shear * strain<D>(gradients, point, j, l) + (j === l ? volumetric : 0.0)
      if (j === l) {
        for (let m = 0; m < d; m++)
          value += shear * deformation<D>(gradients, point, i, m) * deformation<D>(gradients, point, k, m)
      }
      out[point * d * d * d * d + entry] = value
    }
  }
}
