"""Writes meshes with VTK itself into the folder given, in every encoding, and prints each file's cells and measure."""
import itertools, json, os, sys
import vtk

os.chdir(sys.argv[1])
facts = {}

def save(writer, data, name, measure):
    writer.SetInputData(data)
    writer.SetFileName(name)
    writer.Write()
    facts[name] = [data.GetNumberOfCells(), measure]

def blocks(cell_type):
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetBlocksDimensions(3, 2, 2)
    source.Update()
    return source.GetOutput(), 6 * (source.GetCellDimension() - 1)

def save_legacy(data, name, measure):
    for binary, version in itertools.product([1, 2], [42, 51]):
        writer = vtk.vtkDataSetWriter() if version == 51 else vtk.vtkGenericDataObjectWriter()
        if data.IsA("vtkUnstructuredGrid"):
            writer = vtk.vtkUnstructuredGridWriter()
        writer.SetFileType(binary)
        writer.SetFileVersion(version)
        save(writer, data, f"{name}-{binary}-{version}.vtk", measure)

for cell_type in [5, 9, 22, 23, 10, 12, 13, 14, 15, 16, 24, 25, 26, 27, 69, 70, 71, 72, 73]:
    data, measure = blocks(cell_type)
    save(vtk.vtkXMLUnstructuredGridWriter(), data, f"type-{cell_type}.vtu", measure)

hexahedra, measure = blocks(12)
mixed = vtk.vtkUnstructuredGrid()
mixed.SetPoints(hexahedra.GetPoints())
labels = vtk.vtkStringArray()
labels.SetName("a label")
for index in range(hexahedra.GetNumberOfCells()):
    cell, stream = hexahedra.GetCell(index), vtk.vtkIdList()
    stream.InsertNextId(6)
    for face in range(6):
        for entry in [4] + [cell.GetFace(face).GetPointId(k) for k in range(4)]:
            stream.InsertNextId(entry)
    mixed.InsertNextCell(*((42, stream) if index % 3 else (12, cell.GetPointIds())))
    labels.InsertNextValue("some text " * index)
mixed.GetCellData().AddArray(labels)
mixed.GetPoints().GetData().GetRange(-1)
save_legacy(mixed, "polyhedra", measure)
for mode, encoded, compressor, header, order in itertools.product([0, 1, 2], [0, 1], range(4), [32, 64], [0, 1]):
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetDataMode(mode)
    writer.SetEncodeAppendedData(encoded)
    writer.SetCompressorType(compressor)
    writer.SetHeaderType(header)
    writer.SetByteOrder(order)
    writer.SetBlockSize(512)
    save(writer, mixed, f"polyhedra-{mode}{encoded}{compressor}-{header}-{order}.vtu", measure)

def converted(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()

image = vtk.vtkImageData()
image.SetExtent(0, 3, 0, 2, 0, 2)
image.SetSpacing(1, 0.5, 2)
rectilinear = vtk.vtkRectilinearGrid()
rectilinear.SetDimensions(3, 3, 1)
for setter, values in zip("XYZ", [[0, 1, 3], [0, 0.5, 2], [7]]):
    array = vtk.vtkDoubleArray()
    for value in values:
        array.InsertNextValue(value)
    getattr(rectilinear, f"Set{setter}Coordinates")(array)
for name, data, measure in [
    ("image", image, 12),
    ("rectilinear", rectilinear, 6),
    ("structured", converted(vtk.vtkImageDataToPointSet(), image), 12),
    ("polygons", converted(vtk.vtkGeometryFilter(), blocks(9)[0]), 6),
]:
    save(vtk.vtkXMLDataSetWriter(), data, f"{name}.xml", measure)
    save_legacy(data, name, measure)

source = vtk.vtkCellTypeSource()
source.SetCellType(10)
source.SetBlocksDimensions(9, 8, 7)
source.Update()
cell_count = source.GetOutput().GetNumberOfCells()
for name, writer, compressor in [
    ("pieces.vtu", vtk.vtkXMLUnstructuredGridWriter(), 3),
    ("pieces.pvtu", vtk.vtkXMLPUnstructuredGridWriter(), 2),
]:
    writer.SetInputConnection(source.GetOutputPort())
    writer.SetNumberOfPieces(3)
    writer.SetCompressorType(compressor)
    if name.endswith("pvtu"):
        writer.SetEndPiece(2)
    writer.SetFileName(name)
    writer.Write()
    facts[name] = [cell_count, 504]
print(json.dumps(facts))
