"""Small mesh files: through VTK's own writers, and Exodus II by the layout of netCDF."""

import struct

from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy, vtkIOXML


def grid(points, cells, arrays, kind=model.vtkUnstructuredGrid):
    """A cell is its type and its points, which for a polyhedron are VTK's stream of faces."""
    data = kind()
    data.Allocate(len(cells))
    data.SetPoints(core.vtkPoints())
    data.GetPoints().SetDataTypeToDouble()
    for point in points:
        data.GetPoints().InsertNextPoint(*point, *[0] * (3 - len(point)))
    for cell_type, *numbers in cells:
        ids = core.vtkIdList()
        for number in numbers:
            ids.InsertNextId(number)
        data.InsertNextCell(cell_type, ids)
    for name, values in arrays.items():
        array = core.vtkDoubleArray()
        array.SetName(name)
        for value in values:
            array.InsertNextValue(value)
        data.GetCellData().AddArray(array)
    return data


def save_in_all_formats(data, folder):
    """Yields the path of each file."""
    for version in (42, 51):
        for binary in (False, True):
            writer = vtkIOLegacy.vtkGenericDataObjectWriter() if version == 51 else (
                vtkIOLegacy.vtkPolyDataWriter() if data.IsA("vtkPolyData")
                else vtkIOLegacy.vtkUnstructuredGridWriter())
            writer.SetFileVersion(version)
            writer.SetFileType(2 if binary else 1)
            yield save(writer, data, folder / f"v{version}_{'binary' if binary else 'text'}.vtk")
    for mode in range(3):
        writer = vtkIOXML.vtkXMLDataSetWriter()
        writer.SetDataMode(mode)
        writer.SetEncodeAppendedData(0)
        yield save(writer, data, folder / f"mode{mode}.vt{'p' if data.IsA('vtkPolyData') else 'u'}")


def save(writer, data, path):
    writer.SetFileName(str(path))
    writer.SetInputData(data)
    writer.Write()
    return path


def exodus(points, element, blocks, side_sets):
    """Blocks map (id, name) to the nodes of their cells, and side sets to (cell, side), from 1."""
    axes = "xyz"[:len(points[0])]
    sizes = {"len_name": 33, "time_step": 0, "num_dim": len(axes), "num_nodes": len(points),
             "num_elem": sum(map(len, blocks.values())), "num_el_blk": len(blocks),
             "num_side_sets": len(side_sets)}
    variables = [(f"coord{a}", ["num_nodes"], [float(p[d]) for p in points], {})
                 for d, a in enumerate(axes)]
    for prefix, count, parts in (("eb", "num_el_blk", blocks), ("ss", "num_side_sets", side_sets)):
        variables += [
            (f"{prefix}_status", [count], [1] * len(parts), {}),
            (f"{prefix}_prop1", [count], [number for number, _ in parts], {"name": "ID"}),
            (f"{prefix}_names", [count, "len_name"],
             "".join(n.ljust(33, "\0") for _, n in parts), {})]
    for k, cells in enumerate(blocks.values(), 1):
        shape = {f"num_el_in_blk{k}": len(cells), f"num_nod_per_el{k}": len(cells[0])}
        sizes.update(shape)
        variables.append((f"connect{k}", list(shape), sum(cells, []), {"elem_type": element}))
    for k, sides in enumerate(side_sets.values(), 1):
        sizes[f"num_side_ss{k}"] = len(sides)
        variables += [(f"{name}_ss{k}", [f"num_side_ss{k}"], [side[i] for side in sides], {})
                      for i, name in enumerate(("elem", "side"))]
    return netcdf(sizes, {"api_version": [7.0], "version": [7.0], "floating_point_word_size": [8],
                          "file_size": [1], "title": "test"}, variables)


def netcdf(sizes, attributes, variables):
    def ints(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def typed(values):
        if isinstance(values, str):
            return 2, values.encode() + bytes(-len(values) % 4)
        if isinstance(values[0], int):
            return 4, ints(*values)
        return 6, struct.pack(f">{len(values)}d", *values)

    def name(text):
        return ints(len(text)) + typed(text)[1]

    def listed(entries):
        return ints(12 if entries else 0, len(entries)) + b"".join(
            name(key) + ints(typed(v)[0], len(v)) + typed(v)[1] for key, v in entries.items())

    def header(offset):
        text = b"CDF\1" + ints(0, 10, len(sizes))
        text += b"".join(name(key) + ints(size) for key, size in sizes.items())
        text += listed(attributes) + ints(11, len(variables))
        for key, shape, values, own in variables:
            code, data = typed(values)
            text += name(key) + ints(len(shape), *map(list(sizes).index, shape)) + listed(own)
            text += ints(code, len(data), offset)
            offset += len(data)
        return text

    return header(len(header(0))) + b"".join(typed(values)[1] for _, _, values, _ in variables)
