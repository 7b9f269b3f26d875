/** Writes MSH 2.2 as text, the version that most other programs read. */
import { membershipOf } from "../../mesh/groups.ts"
import { type Group, type Mesh, nodeCount } from "../../mesh/mesh.ts"
import { nodesOnFace } from "../../mesh/nodes.ts"
import { polygon, polygonShape, shapes } from "../../mesh/shapes.ts"
import { invalidInput } from "../../runtime/errors.ts"
import { listAt, vectorAt } from "../../runtime/lists.ts"
import { type Written, withLegalNames } from "../names.ts"
import { elementTypes } from "./types.ts"

const codes = new Map([...elementTypes].map(([code, { shape, nodeCount }]) => [32 * nodeCount + shape, code]))

/** Lines, packed into buffers as they come, since one string could not hold a large mesh. */
class Lines {
  count = 0
  private readonly full: Buffer[] = []
  private open = ""

  add(line: string): void {
    this.count++
    this.open += `${line}\n`
    if (this.open.length > 2 ** 20) this.flush()
  }

  private flush(): void {
    this.full.push(Buffer.from(this.open))
    this.open = ""
  }

  section(name: string): Buffer[] {
    this.flush()
    return [Buffer.from(`$${name}\n${this.count}\n`), ...this.full, Buffer.from(`$End${name}\n`)]
  }
}

export const writeGmsh = (mesh: Mesh): Written => {
  const { dimension, elements, faceNodes, cellCount } = mesh.topology
  const general = elements.shapes.find((shape) => shapes[shape].mirror.length === 0)
  if (general !== undefined)
    throw invalidInput(
      `Gmsh's format cannot hold a general ${shapes[general].name}.`,
      "convert the mesh to VTK or OpenFOAM",
    )

  const notes: string[] = []
  const legal = (groups: readonly Group[]): Group[] =>
    withLegalNames(groups, (name) => name.replace(/["\p{Cc}]/gu, "_"), notes)
  const [boundaries, regions] = [legal(mesh.topology.boundaries), legal(mesh.topology.regions)]
  const [names, nodes, lines] = [new Lines(), new Lines(), new Lines()]
  // A group that goes by a number gets that number, and no name.
  const groups = [...boundaries, ...regions]
  const numbers = groups.map(({ name }) => (/^[1-9]\d{0,8}$/.test(name) ? Number(name) : 0))
  const firstFree = 1 + numbers.reduce((a, b) => Math.max(a, b), 0)
  const tagOf = numbers.map((number, i) => number || firstFree + i)
  for (const [i, { name }] of groups.entries())
    if (!numbers[i]) names.add(`${dimension - Number(i < boundaries.length)} ${tagOf[i]} "${name}"`)
  for (let node = 0; node < nodeCount(mesh); node++)
    nodes.add(`${node + 1} ${vectorAt(mesh.points, node, dimension).join(" ")}${dimension === 2 ? " 0" : ""}`)

  const addElement = (shape: number, own: ArrayLike<number>, tag: number, entity: number): void => {
    let line = `${lines.count + 1} ${codes.get(32 * own.length + shape)} 2 ${tag} ${entity}`
    for (let k = 0; k < own.length; k++) line += ` ${own[k] + 1}`
    lines.add(line)
  }
  boundaries.forEach(({ members }, i) => {
    for (const face of members)
      addElement(
        dimension === 2 ? polygon : polygonShape(listAt(faceNodes, face).length),
        nodesOnFace(mesh, face),
        tagOf[i],
        i + 1,
      )
  })
  const { classOf, groupsOf } = membershipOf(regions, cellCount)
  for (let cell = 0; cell < cellCount; cell++) {
    const tags = classOf[cell] === 0 ? [0] : groupsOf(classOf[cell]).map((region) => tagOf[boundaries.length + region])
    for (const tag of tags) addElement(elements.shapes[cell], listAt(elements.nodes, cell), tag, classOf[cell] + 1)
  }
  const format = Buffer.from("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
  const sections = [
    names.count > 0 ? names.section("PhysicalNames") : [],
    nodes.section("Nodes"),
    lines.section("Elements"),
  ]
  return { files: { "": [format, ...sections.flat()] }, notes }
}
