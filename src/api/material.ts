import { numberWhere, options, positive } from "../pipeline/codecs.ts"
import { declare, type Stage } from "../pipeline/stage.ts"
import type { Material } from "../structure/materials/material.ts"
import * as law from "../structure/materials/st-venant-kirchhoff.ts"

const poisson = numberWhere("above -1 and below 0.5", (value) => value > -1 && value < 0.5)

/** Linear in the Green strain: for large rotations and small to moderate strains. */
export const stVenantKirchhoff = (constants: law.ElasticConstants): Stage<Material> =>
  declare(
    {
      name: "material",
      method: "Material.stVenantKirchhoff",
      gives: "material",
      codec: options({ density: positive, young: positive, poisson }),
    },
    constants,
    law.stVenantKirchhoff,
  )
