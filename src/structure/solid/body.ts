/** A solid's discrete forces, mass and stiffness. */
import type { Matrix } from "../../algebra/sparse.ts"
import { type Assembly, assembleMatrix, assembleVector, assemblyOf, unknownsOf } from "../../discretisation/assembly.ts"
import { elementOf, interpolate, type Quadrature, type Space } from "../../discretisation/finite-element/space.ts"
import { doubles, resident, scoped, zeros } from "../../runtime/arena.ts"
import { evenBlocks } from "../../runtime/blocks.ts"
import { WakelineError } from "../../runtime/errors.ts"
import { kernels } from "../../runtime/kernels.ts"
import type { Kinematics, Material } from "../materials/material.ts"

export interface Body {
  readonly space: Space
  readonly material: Material
  readonly kinematics: Kinematics
  readonly rule: Quadrature
  readonly blocks: Int32Array
  readonly assembly: Assembly
  readonly mass: Matrix
  readonly weight: Float64Array
}

/** The consistent mass ∫ ρ N_a N_b and the weight ∫ ρ N_a g, in the elements' slots. */
const inertiaSlots = ({ mesh, quadrature }: Space, density: number, gravity: readonly number[], assembly: Assembly) => {
  const { dimension, cellCount } = mesh.topology
  const mass = zeros(assembly.matrixStart[cellCount])
  const weight = zeros(quadrature.nodes.items.length * dimension)
  for (let cell = 0; cell < cellCount; cell++) {
    const element = elementOf(mesh, cell)
    element.quadrature.forEach(({ at }, point) => {
      const values = element.values(at)
      const size = values.length * dimension
      for (let row = 0; row < size; row++) {
        const share =
          density * quadrature.weights[quadrature.pointStart[cell] + point] * values[Math.floor(row / dimension)]
        weight[quadrature.nodes.start[cell] * dimension + row] += share * gravity[row % dimension]
        const first = assembly.matrixStart[cell] + row * size + (row % dimension)
        for (let b = 0; b < values.length; b++) mass[first + b * dimension] += share * values[b]
      }
    })
  }
  return { mass: assembleMatrix(assembly, mass), weight: assembleVector(assembly, weight) }
}

export const bodyOf = (
  space: Space,
  material: Material,
  kinematics: Kinematics,
  fixedNodes: ReadonlySet<number>,
  gravity: readonly number[],
): Body =>
  scoped(() => {
    const { dimension, cellCount } = space.mesh.topology
    const isFixed = (unknown: number): boolean => fixedNodes.has(Math.floor(unknown / dimension))
    const assembly = assemblyOf(unknownsOf(space.quadrature.nodes, dimension), space.mesh.points.length, isFixed)
    const blocks = evenBlocks(cellCount, 256)
    const inertia = inertiaSlots(space, material.density, gravity, assembly)
    return { space, material, kinematics, rule: resident(space.quadrature), blocks, assembly, ...inertia }
  })

const gradientsOf = ({ rule, blocks, kinematics: { dimension } }: Body, displacement: Float64Array): Float64Array => {
  const gradients = doubles(rule.weights.length * dimension ** 2)
  kernels.displacementGradients[dimension](blocks, gradients, rule, displacement)
  return gradients
}

export const internalForce = (body: Body, displacement: Float64Array): Float64Array =>
  scoped(() => {
    const { rule, blocks, material, kinematics } = body
    const slots = doubles(rule.nodes.items.length * kinematics.dimension)
    kernels.elementForces[kinematics.dimension](
      blocks,
      slots,
      rule,
      material.stress(gradientsOf(body, displacement), kinematics),
    )
    return assembleVector(body.assembly, slots)
  })

export const stiffness = (body: Body, displacement: Float64Array): Matrix =>
  scoped(() => {
    const { rule, blocks, material, kinematics, assembly } = body
    const slots = zeros(assembly.matrixStart[assembly.matrixStart.length - 1])
    const tangent = material.tangent(gradientsOf(body, displacement), kinematics)
    kernels.addElementStiffness[kinematics.dimension](blocks, slots, assembly.matrixStart, rule, tangent)
    return assembleMatrix(assembly, slots)
  })

/** The equations have solutions that turn material inside out, and those are no answer. */
export const refuseInversion = (body: Body, displacement: Float64Array): void => {
  const point = scoped(() => kernels.firstInvertedPoint[body.kinematics.dimension](gradientsOf(body, displacement)))
  if (point < 0) return
  const { mesh } = body.space
  const cell = body.rule.pointStart.findIndex((start) => start > point) - 1
  const element = elementOf(mesh, cell)
  throw new WakelineError("InvertedCell", "An element of the solid turned inside out.", {
    place: interpolate(mesh, cell, element.values(element.centre), mesh.points),
    advice: "check the load and the stiffness, or use a smaller time step or more loadSteps",
  })
}
