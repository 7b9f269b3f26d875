/** σ = λ tr(H) I + μ (H + Hᵀ) */
import { Doubles } from "../../runtime/arrays.kernel"
import { size } from "../../runtime/lanes.kernel"

export function hookeStress<D>(from: i32, to: i32, out: Doubles, gradients: Doubles, lame: f64, shear: f64): void {
  const d = size<D>()
  for (let at = from * d * d; at < to * d * d; at += d * d) {
    const volumetric = lame * (gradients[at] + gradients[at + d + 1] + (d === 3 ? gradients[at + 8] : 0.0))
    for (let j = 0; j < d; j++) {
      for (let i = 0; i < d; i++) {
        const strain = gradients[at + j * d + i] + gradients[at + i * d + j]
        out[at + j * d + i] = shear * strain + (i === j ? volumetric : 0.0)
      }
    }
  }
}

/** ∂σ_ij/∂H_kl = λ δ_ij δ_kl + μ (δ_ik δ_jl + δ_il δ_jk) */
export function hookeTangent<D>(from: i32, to: i32, out: Doubles, _gradients: Doubles, lame: f64, shear: f64): void {
  const d = size<D>()
  const width = d * d * d * d
  if (from === to) return
  for (let entry = 0; entry < width; entry++) {
    const i = entry % d
    const j = (entry / d) % d
    const k = (entry / (d * d)) % d
    const l = entry / (d * d * d)
    out[from * width + entry] =
      lame * f64(i === j && k === l) + shear * (f64(i === k && j === l) + f64(i === l && j === k))
  }
  for (let at = (from + 1) * width; at < to * width; at++) out[at] = out[at - width]
}
