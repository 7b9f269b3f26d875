/**
 * The vertex-centred solid with hybrid strain (Suliman, Oxtoby, Malan and Kok). Momentum is balanced over the median
 * dual. The normal strains on a dual face come from the nodes of its edge, and the shear strains from the centres of
 * the cells that it lies in. Nodal shear would lock in slender cells, and central normal strains would checkerboard.
 */
import { fromRows } from "../../../algebra/rectangular.ts"
import { minus } from "../../../algebra/small.ts"
import { product } from "../../../algebra/sparse.ts"
import { type MedianDual, medianDual } from "../../../discretisation/median-dual/dual.ts"
import { dualGeometry, edgeGradients } from "../../../discretisation/median-dual/geometry.ts"
import { addFluxes, gradientsBy, rowBlocks, vectorWeights } from "../../../discretisation/vector-weights.ts"
import { nodeCount, placeOfNode } from "../../../mesh/mesh.ts"
import { resident, scoped } from "../../../runtime/arena.ts"
import { kernels } from "../../../runtime/kernels.ts"
import { listAt, positionsIn, transposed, vectorAt } from "../../../runtime/lists.ts"
import { cauchyStress } from "../../materials/cauchy.ts"
import type { Body, Part } from "../body.ts"
import type { Scheme } from "../scheme.ts"
import { supportsOf } from "../supports.ts"
import { pseudoTimeMarch } from "./pseudo-time.ts"

/**
 * In 3D the hybrid strain does not see u_x alternating across y and z, so each edge resists that with the shear modulus.
 * A long edge takes it times (shortest nearby edge / its length)², or slender cells would lock again.
 */
const warpingModuli = (
  { behind, ahead, nodeEdges }: MedianDual,
  lengths: Float64Array,
  shear: number,
): Float64Array => {
  const shortestAt = (node: number): number => Math.min(...Array.from(listAt(nodeEdges, node), (edge) => lengths[edge]))
  return lengths.map(
    (length, edge) => shear * (Math.min(shortestAt(behind[edge]), shortestAt(ahead[edge])) / length) ** 2,
  )
}

/** One material's dual, with the sums of its forces onto the nodes of the whole mesh. */
const dualPart = ({ mesh: whole, kinematics, smallStrain, parts }: Body, part: Part) => {
  const { mesh, nodes, material, cellCorners } = part
  const { dimension } = kinematics
  const dual = medianDual(mesh)
  const geometry = dualGeometry(dual, mesh.points)
  const own = positionsIn(nodes, nodeCount(whole))
  const nodeCells = transposed(cellCorners, nodes.length)
  const acrossEdges = vectorWeights(dimension, own.length, (node, add) => {
    for (const edge of own[node] < 0 ? [] : listAt(dual.nodeEdges, own[node]))
      add(edge, dual.behind[edge] === own[node] ? 1 : -1, vectorAt(geometry.edgeAreas, edge, dimension))
  })
  // A node's piece of a cell is closed, so its dual facets there sum to minus the cell's own area at that corner.
  const withinCells = vectorWeights(dimension, own.length, (node, add) => {
    for (const cell of own[node] < 0 ? [] : listAt(nodeCells, own[node])) {
      const corner = cellCorners.items.indexOf(own[node], cellCorners.start[cell])
      add(cell, -1, vectorAt(cellCorners.weights, corner, dimension))
    }
  })
  const selection = resident(fromRows(nodes.length, own.length, (node, add) => add(nodes[node], 1)))
  const isWhole = parts.length === 1 && nodes.every((node, i) => node === i)
  const ownOf = (u: Float64Array): Float64Array => (isWhole ? u : product(selection, u, dimension))

  // With an isotropic law that is linear in the strain, S_JJ needs only normal strains and S_IJ only E_IJ.
  const stressFrom = (gradients: Float64Array, kept: "normal" | "shear"): Float64Array => {
    const stresses = material.stress(gradients, kinematics)
    const blocks = rowBlocks(gradients.length / dimension ** 2)
    kernels.splitStresses[dimension](blocks, stresses, gradients, Number(!smallStrain), Number(kept === "shear"))
    return stresses
  }

  const lengths = Float64Array.from(dual.ahead, (ahead, edge) =>
    Math.hypot(...minus(placeOfNode(mesh, ahead), placeOfNode(mesh, dual.behind[edge]))),
  )
  const warping = dimension === 3 && resident(warpingModuli(dual, lengths, part.shearModulus))

  return {
    addInertiaAndStiffness(masses: Float64Array, stiffness: Float64Array): void {
      for (const [index, node] of nodes.entries()) masses[node] += material.density * geometry.volumes[index]
      dual.ahead.forEach((ahead, edge) => {
        const link = (part.modulus * Math.hypot(...vectorAt(geometry.edgeAreas, edge, dimension))) / lengths[edge]
        for (const end of [dual.behind[edge], ahead]) stiffness[nodes[end]] += 2 * link
      })
    },
    addForces(out: Float64Array, displacement: Float64Array): void {
      const u = ownOf(displacement)
      const atNodes = gradientsBy(geometry.gradient, u)
      const atEdges = edgeGradients(dual, geometry, u, atNodes)
      const normal = stressFrom(atEdges, "normal")
      if (warping)
        kernels.resistCheckerboard(
          rowBlocks(lengths.length),
          normal,
          warping,
          atEdges,
          atNodes,
          dual.behind,
          dual.ahead,
        )
      addFluxes(out, acrossEdges, normal)
      addFluxes(out, withinCells, stressFrom(gradientsBy(part.cellGradient, u), "shear"))
    },
    nodalStress: (u: Float64Array) => cauchyStress(material, gradientsBy(geometry.gradient, ownOf(u)), kinematics),
  }
}

export const vertexCentred = (body: Body): Scheme => {
  const count = nodeCount(body.mesh)
  const parts = body.parts.map((part) => dualPart(body, part))
  const [masses, stiffness] = resident([new Float64Array(count), new Float64Array(count)])
  for (const part of parts) part.addInertiaAndStiffness(masses, stiffness)
  return {
    places: body.mesh.points,
    masses,
    supports: supportsOf(body),
    siteOf: ({ node }) => node,
    sharesOf: (part, node) => [[body.parts[part].nodes[node], 1]],
    atNodes: (displacement) => displacement,
    fromNodes: (displacement) => displacement,
    addStressForces(out, displacement) {
      for (const part of parts) scoped(() => part.addForces(out, displacement))
    },
    nodalStresses: (displacement) => parts.map((part) => part.nodalStress(displacement)),
    iteration: pseudoTimeMarch(masses, stiffness),
  }
}
