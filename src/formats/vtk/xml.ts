/** VTK's XML formats: unstructured, polygonal, structured, rectilinear and image data, whole or in pieces. */
import { dirname, resolve } from "node:path"
import type { XmlElement } from "@rgrove/parse-xml"
import type { Mesh } from "../../mesh/mesh.ts"
import type { Surface } from "../../mesh/surface.ts"
import type { FileReader } from "../../pipeline/stage.ts"
import { type Lists, listAt, listCount } from "../../runtime/lists.ts"
import { coordinatesIn, type Numbers } from "../numbers.ts"
import { Source } from "../source.ts"
import { allOfType, type Cells, cellNodes, facesInStream, meshOfPieces, type Piece } from "./dataset.ts"
import { gridCells, gridPoints } from "./structured.ts"
import { polygonCode, polyLineCode, polyVertexCode, stripCode } from "./types.ts"
import { childrenOf, XmlFile } from "./xml-file.ts"

const polyDataCodes = { Verts: polyVertexCode, Lines: polyLineCode, Polys: polygonCode, Strips: stripCode }

const numbersIn = (text: string): number[] => text.trim().split(/\s+/).map(Number)

const arraysOf = (parent: XmlElement, section: string): XmlElement[] =>
  childrenOf(childrenOf(parent, section)[0], "DataArray")

class PieceReader {
  private readonly file: XmlFile
  private readonly piece: XmlElement

  constructor(file: XmlFile, piece: XmlElement) {
    this.file = file
    this.piece = piece
  }

  private find(section: string, name?: string): XmlElement | undefined {
    return arraysOf(this.piece, section).find(
      ({ attributes }) => name === undefined || attributes.Name?.toLowerCase() === name,
    )
  }

  private array(section: string, name?: string): Numbers {
    const array = this.find(section, name)
    if (!array) throw this.file.error(this.piece, `<${section}> lacks its ${name ?? "data"} array.`)
    return this.file.numbers(array)
  }

  private count(what: string): number {
    return Number(this.piece.attributes[`NumberOf${what}`] ?? 0)
  }

  /** The file gives where each list ends. */
  private lists(section: string, ends: string, items: string, itemCount: number): Lists {
    const { values, fault } = this.array(section, ends)
    const start = new Float64Array(values.length + 1)
    start.set(values, 1)
    return cellNodes(
      { values: start, fault: (at, cause) => fault(at - 1, cause) },
      this.array(section, items),
      itemCount,
    )
  }

  private cells(section: string, pointCount: number): Lists {
    const nodes = this.lists(section, "offsets", "connectivity", pointCount)
    if (listCount(nodes) === this.count(section)) return nodes
    throw this.file.error(
      this.piece,
      `NumberOf${section} is ${this.count(section)}, but there are ${listCount(nodes)}.`,
    )
  }

  points(count = this.count("Points")): Float64Array {
    if (count === 0) return new Float64Array()
    const numbers = this.array("Points")
    const [points, width] = [coordinatesIn(numbers), this.find("Points")?.attributes.NumberOfComponents === "2" ? 2 : 3]
    if (points.length !== width * count)
      throw numbers.fault(0, `there are ${points.length} coordinates for ${count} points.`)
    return width === 3
      ? points
      : new Float64Array(3 * count).map((_, i) => (i % 3 < 2 ? points[i - Math.floor(i / 3)] : 0))
  }

  /** Polyhedra have one stream of faces or, since VTK 9.4, lists of faces and of their points. */
  private polyhedra(pointCount: number): Cells["facesOf"] {
    if (this.find("Cells", "polyhedron_offsets")) {
      const faces = this.lists("Cells", "face_offsets", "face_connectivity", pointCount)
      const ofCells = this.lists("Cells", "polyhedron_offsets", "polyhedron_to_faces", listCount(faces))
      return (cell) => Array.from(listAt(ofCells, cell), (face) => listAt(faces, face))
    }
    if (!this.find("Cells", "faces")) return undefined
    const [stream, ends] = [this.array("Cells", "faces"), this.array("Cells", "faceoffsets")]
    return (cell) => {
      let before = cell - 1
      while (ends.values[before] < 0) before--
      if (!(ends.values[cell] <= stream.values.length)) throw ends.fault(cell, "a polyhedron's offset is out of range.")
      return facesInStream(stream, ends.values[before] ?? 0, ends.values[cell], pointCount)
    }
  }

  unstructured(pointCount: number): Cells[] {
    if (this.count("Cells") === 0) return []
    return [
      {
        nodes: this.cells("Cells", pointCount),
        codes: this.array("Cells", "types"),
        facesOf: this.polyhedra(pointCount),
      },
    ]
  }

  polyData(pointCount: number): Cells[] {
    return Object.entries(polyDataCodes)
      .filter(([section]) => this.count(section) !== 0)
      .map(([section, code]) =>
        allOfType(this.cells(section, pointCount), code, (_, cause) => this.file.error(this.piece, cause)),
      )
  }

  grid(dataset: XmlElement, source: Source): Pick<Piece, "points" | "cells"> {
    const fault = (cause: string) => this.file.error(this.piece, cause)
    const extent = numbersIn(this.piece.attributes.Extent ?? "")
    const sizes = [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1)
    const cells = [gridCells(sizes, source, fault)]
    if (dataset.name === "StructuredGrid") return { cells, points: this.points(sizes[0] * sizes[1] * sizes[2]) }
    if (dataset.name === "RectilinearGrid") {
      const axes = arraysOf(this.piece, "Coordinates").map((array) => this.file.numbers(array).values)
      return { cells, points: gridPoints(sizes, (axis, index) => axes[axis]?.[index], fault) }
    }
    const { Origin = "0 0 0", Spacing = "1 1 1", Direction = "1 0 0 0 1 0 0 0 1" } = dataset.attributes
    const [origin, spacing, direction] = [Origin, Spacing, Direction].map(numbersIn)
    const local = gridPoints(sizes, (axis, index) => (extent[2 * axis] + index) * spacing[axis], fault)
    const values = local.map((_, i) => {
      const [row, at] = [i % 3, i - (i % 3)]
      return (
        origin[row] +
        direction[3 * row] * local[at] +
        direction[3 * row + 1] * local[at + 1] +
        direction[3 * row + 2] * local[at + 2]
      )
    })
    return { cells, points: coordinatesIn({ values, fault: (_, cause) => fault(cause) }) }
  }
}

const readPiece = (file: XmlFile, dataset: XmlElement, piece: XmlElement, source: Source): Piece => {
  const reader = new PieceReader(file, piece)
  const geometry = (): Pick<Piece, "points" | "cells"> => {
    if (dataset.name !== "UnstructuredGrid" && dataset.name !== "PolyData") return reader.grid(dataset, source)
    const points = reader.points()
    return { points, cells: reader[dataset.name === "PolyData" ? "polyData" : "unstructured"](points.length / 3) }
  }
  const nameOf = ({ attributes }: XmlElement): string => attributes.Name ?? ""
  const isScalar = ({ attributes }: XmlElement): boolean =>
    Number(attributes.NumberOfComponents || 1) === 1 && !/String|Bit/.test(attributes.type)
  const ofCells = arraysOf(piece, "CellData")
  const groups = arraysOf(dataset, "FieldData").filter((array) => /^(region|boundary) /.test(nameOf(array)))
  return {
    ...geometry(),
    cellArrays: new Map(ofCells.filter(isScalar).map((array) => [nameOf(array), () => file.numbers(array)])),
    activeScalars: childrenOf(piece, "CellData")[0]?.attributes.Scalars,
    otherArrays: [...ofCells.filter((array) => !isScalar(array)), ...arraysOf(piece, "PointData")].map(nameOf),
    names: new Map(groups.map((array) => [nameOf(array), file.numbers(array).values])),
  }
}

const datasetOf = (file: XmlFile): XmlElement => {
  const { type = "" } = file.root.attributes
  if (!/^P?(UnstructuredGrid|PolyData|StructuredGrid|RectilinearGrid|ImageData)$/.test(type))
    throw file.error(
      file.root,
      `the VTK type ${JSON.stringify(type)} is not one mesh; name one of the files that it lists.`,
    )
  const [dataset] = childrenOf(file.root, type)
  if (!dataset) throw file.error(file.root, `there is no <${type}>.`)
  return dataset
}

/** The files that hold the pieces of a parallel dataset. */
const pieceFiles = (file: XmlFile, path: string): string[] => [
  ...new Set(
    childrenOf(datasetOf(file), "Piece").flatMap(({ attributes: { Source } }) =>
      Source ? [resolve(dirname(path), Source)] : [],
    ),
  ),
]

export const gatherPieces = (path: string, reader: FileReader): void => {
  const bytes = reader.read(path, "mesh file")
  if (!/<VTKFile[^>]*type=["']P(?!olyData)/.test(bytes.toString("latin1", 0, 4096))) return
  for (const piece of pieceFiles(new XmlFile(bytes, path, Source.of(bytes, path)), path)) reader.read(piece, "piece")
}

export const readXmlVtk = (bytes: Buffer, path: string, source: Source): Mesh | Surface => {
  const whole = new XmlFile(bytes, path, source)
  const parts = pieceFiles(whole, path).map((piece) => new XmlFile(source.content(piece), piece, source))
  const pieces = (parts.length > 0 ? parts : [whole]).flatMap((file) => {
    const dataset = datasetOf(file)
    return childrenOf(dataset, "Piece").map((piece) => readPiece(file, dataset, piece, source))
  })
  return meshOfPieces(
    pieces.filter(({ cells }) => cells.length > 0),
    source,
  )
}
