/** The nodes, elements, sets and surfaces that a deck's cards define. */
import { cross, minus, unit, type Vector, without } from "../../algebra/small.ts"
import type { WakelineError } from "../../runtime/errors.ts"
import { Growing, growingInts, ListsBuilder } from "../../runtime/lists.ts"
import type { ElementType } from "../elements.ts"
import type { Scanner } from "../scanner.ts"
import type { Source } from "../source.ts"
import { Tags } from "../tags.ts"
import { type Card, eachLine, fieldsOf, readRow, required } from "./cards.ts"
import { connector, elementType, sidesOf } from "./types.ts"

type Kind = "node" | "element"

export interface NamedSet {
  readonly name: string
  readonly members: Growing<Int32Array>
  /** For a surface of elements, each member's side from 0, or `freeSides`. */
  readonly sides: Growing<Int32Array>
  /** Made by a preprocessor, or in passing, and not by the user for its own sake. */
  incidental: boolean
}

/** Those that no other element shares; of a shell, the element itself. */
export const freeSides = -1

/** An instance of a part, or all that is outside any. Each numbers its nodes and elements by itself. */
export class Scope {
  readonly name: string
  readonly tags = { node: new Tags(), element: new Tags() }
  private readonly sets = {
    node: new Map<string, NamedSet>(),
    element: new Map<string, NamedSet>(),
    surface: new Map<string, NamedSet>(),
  }

  constructor(name: string) {
    this.name = name
  }

  /** Names match in any case. */
  find(kind: Kind | "surface", name: string): NamedSet | undefined {
    return this.sets[kind].get(name.toUpperCase())
  }

  open(kind: Kind | "surface", name: string): NamedSet {
    const set = this.find(kind, name) ?? { name, members: growingInts(), sides: growingInts(), incidental: true }
    this.sets[kind].set(name.toUpperCase(), set)
    return set
  }

  all(kind: Kind | "surface"): NamedSet[] {
    return [...this.sets[kind].values()]
  }
}

/** The origin and axes of a *SYSTEM card: a point on the x axis, and one in the x-y plane, which is level by default. */
const frameOf = (card: Card): Vector[] | undefined => {
  const rows: number[][] = []
  eachLine(card, (scanner) => rows.push([...readRow(scanner), 0, 0, 0, 0, 0, 0]))
  if (rows.length === 0) return undefined
  const origin = rows[0].slice(0, 3)
  const along = rows[0].length > 9 ? minus(rows[0].slice(3, 6), origin) : [1, 0, 0]
  const x = unit(rows[1] ? along : [along[0], along[1], 0])
  const y = rows[1] ? unit(without(minus(rows[1].slice(0, 3), origin), x)) : cross([0, 0, 1], x)
  if (!y.every(Number.isFinite)) throw card.fault("the points of the coordinate system lie on one line.")
  return [origin, x, y, cross(x, y)]
}

export class Model {
  readonly points = new Growing<Float64Array>(Float64Array)
  readonly types: ElementType[] = []
  /** In the file's order. */
  readonly elementNodes = new ListsBuilder()
  readonly assembly = new Scope("")
  /** By name in capitals. */
  readonly instances = new Map<string, Scope>()
  readonly ignored = { cards: new Set<string>(), elements: new Set<string>() }
  private readonly source: Source

  constructor(source: Source) {
    this.source = source
  }

  /** Nodes come first and elements next, wherever they stand. */
  readGeometry(scope: Scope, cards: readonly Card[]): void {
    let frame: Vector[] | undefined
    for (const card of cards) {
      if (/^(N(GEN|FILL|COPY|MAP)|EL(GEN|COPY))$/.test(card.keyword))
        throw card.fault(`${card.written} is not supported; write the deck with all its nodes and elements listed.`)
      if (card.keyword === "SYSTEM") frame = frameOf(card)
      if (card.keyword === "NODE") this.readNodes(scope, card, frame)
    }
    for (const card of cards) if (card.keyword === "ELEMENT") this.readElements(scope, card)
  }

  readSets(scope: Scope, cards: readonly Card[]): void {
    for (const card of cards) {
      if (card.keyword === "NSET") this.readSet(scope, card, "node")
      else if (card.keyword === "ELSET") this.readSet(scope, card, "element")
      else if (!/^(NODE|ELEMENT|SYSTEM|SURFACE|HEADING|ASSEMBLY|END.*)$/.test(card.keyword))
        this.ignored.cards.add(card.written)
    }
    for (const card of cards) if (card.keyword === "SURFACE") this.readSurface(scope, card)
  }

  private readNodes(scope: Scope, card: Card, frame: Vector[] | undefined): void {
    const system = card.parameters.get("SYSTEM")?.toUpperCase() ?? "R"
    if (system !== "R" && system !== "C") throw card.fault(`SYSTEM=${system} is not supported.`)
    const set = card.parameters.has("NSET") ? scope.open("node", required(card, "NSET")) : undefined
    eachLine(card, (scanner) => {
      const [tag, first, second = 0, z = 0] = readRow(scanner)
      if (!Number.isSafeInteger(tag) || first === undefined)
        throw scanner.error("expected a node's number and coordinates.")
      const node = this.points.size / 3
      if (!scope.tags.node.add(tag, node)) throw scanner.error(`node ${tag} is defined twice.`)
      const x = system === "C" ? first * Math.cos((second * Math.PI) / 180) : first
      const y = system === "C" ? first * Math.sin((second * Math.PI) / 180) : second
      this.points.append(
        frame ? frame[0].map((at, k) => at + x * frame[1][k] + y * frame[2][k] + z * frame[3][k]) : [x, y, z],
      )
      set?.members.push(node)
    })
  }

  private readElements(scope: Scope, card: Card): void {
    const name = required(card, "TYPE").toUpperCase()
    const type = elementType(name)
    if (!type) throw card.fault(`element type ${name} is not supported.`)
    if (type === connector) this.ignored.elements.add(name)
    const set = card.parameters.has("ELSET") ? scope.open("element", required(card, "ELSET")) : undefined
    if (set) set.incidental = false
    let row: number[] = []
    let last: Scanner | undefined
    eachLine(card, (scanner) => {
      last = scanner
      if (type === connector) row = [Number(fieldsOf(scanner.line())[0])]
      else if (readRow(scanner, row).length <= type.nodeCount) return
      // A beam may name one more node, to orient its section.
      if (type.dimension > 1 && row.slice(type.nodeCount + 1).some(Boolean))
        throw scanner.error(`a ${name} element has ${type.nodeCount} nodes, but element ${row[0]} has more or fewer.`)
      if (!Number.isSafeInteger(row[0]) || !scope.tags.element.add(row[0], this.types.length))
        throw scanner.error(`the element number ${row[0]} is not whole, or is used twice.`)
      for (let k = 1; k <= type.nodeCount && k < row.length; k++) {
        const node = scope.tags.node.get(row[k])
        if (!(node >= 0)) throw scanner.error(`element ${row[0]} uses node ${row[k]}, which is not defined.`)
        this.elementNodes.push(node)
      }
      this.elementNodes.close()
      set?.members.push(this.types.length)
      this.types.push(type)
      row = []
    })
    if (last && row.length > 0) throw last.error(`element ${row[0]} lacks some of its ${type.nodeCount} nodes.`)
  }

  /** What a number or a set's name stands for. Either may have an instance's name and a dot before it. */
  private lookUp(scope: Scope, kind: Kind, word: string, fault: (cause: string) => WakelineError): ArrayLike<number> {
    const numbered = /^\d+$/.test(word) ? scope.tags[kind].get(Number(word)) : -1
    if (numbered >= 0) return [numbered]
    const members = scope.find(kind, word)?.members
    if (members) {
      this.source.expand(16 * members.size, fault)
      return members.values.slice(0, members.size)
    }
    const dot = word.indexOf(".")
    const instance =
      dot > 0 && scope === this.assembly ? this.instances.get(word.slice(0, dot).toUpperCase()) : undefined
    if (!instance) throw fault(`there is no ${kind} or ${kind} set ${JSON.stringify(word.slice(0, 80))}.`)
    return this.lookUp(instance, kind, word.slice(dot + 1), fault)
  }

  private readSet(scope: Scope, card: Card, kind: Kind): void {
    const { parameters } = card
    const set = scope.open(kind, required(card, card.keyword))
    set.incidental = kind === "element" && parameters.has("INTERNAL")
    const within = parameters.has("INSTANCE") ? this.instances.get(required(card, "INSTANCE").toUpperCase()) : scope
    if (!within) throw card.fault(`there is no instance ${parameters.get("INSTANCE")}.`)
    if (kind === "node" && parameters.has("ELSET")) {
      const { start, items } = this.elementNodes.view()
      for (const element of Array.from(this.lookUp(within, "element", required(card, "ELSET"), card.fault)))
        set.members.append(items.subarray(start[element], start[element + 1]))
    }
    eachLine(card, (scanner) => {
      const at = scanner.position
      const fault = (cause: string): WakelineError => scanner.error(cause, at)
      if (!parameters.has("GENERATE")) {
        for (const word of fieldsOf(scanner.line())) set.members.append(this.lookUp(within, kind, word, fault))
        return
      }
      const [first, last, step] = readRow(scanner)
      if (!([first, last, step || 1].every((n) => Number.isSafeInteger(n) && n > 0) && first <= last))
        throw fault("expected a first number, a last number and a step.")
      const before = set.members.size
      for (const member of within.tags[kind].inRange(first, last, step || 1)) set.members.push(member)
      this.source.expand(4 * (set.members.size - before), fault)
    })
  }

  private readSurface(scope: Scope, card: Card): void {
    const [name, type] = [required(card, "NAME"), card.parameters.get("TYPE")?.toUpperCase() ?? "ELEMENT"]
    if ((type !== "ELEMENT" && type !== "NODE") || card.parameters.has("COMBINE") || card.parameters.has("CROP")) {
      this.ignored.cards.add(`${card.written} ${name}`)
      return
    }
    const set = scope.open(type === "NODE" ? "node" : "surface", name)
    set.incidental = false
    eachLine(card, (scanner) => {
      const at = scanner.position
      const fault = (cause: string): WakelineError => scanner.error(cause, at)
      const [word = "", label = ""] = fieldsOf(scanner.line())
      const members = this.lookUp(scope, type === "NODE" ? "node" : "element", word, fault)
      set.members.append(members)
      if (type === "NODE") return
      const side = /^(SPOS|SNEG|SP|SN|)$/i.test(label) ? freeSides : Number(/^[SE]([1-6])$/i.exec(label)?.[1]) - 1
      for (let i = 0; i < members.length; i++) {
        if (!(side < sidesOf(this.types[members[i]]).length))
          throw fault(`the elements of ${word} have no face ${JSON.stringify(label.slice(0, 40))}.`)
        set.sides.push(side)
      }
    })
  }
}
