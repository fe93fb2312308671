"""Writing a mesh with values at its nodes for ParaView.

meshio's writer drops field data, which carries the format's version, and the quadratic wedge.
"""

import base64
import os
import zlib
from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree as ET

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._files import atomic_write
from backstress.io.fe._cell_types import CELL_TYPES
from backstress.io.fe._mesh import Cells

_FORMAT = 1


def write_vtu(
    path: str | os.PathLike[str], points: Floats, cells: Cells, data: Mapping[str, NDArray[Any]]
) -> None:
    """The first array of ``data`` is the one that ParaView shows. Bare points become vertices."""
    cells = cells or {"vertex": np.arange(len(points))[:, None]}
    counts = [len(rows) for rows in cells.values()]
    codes, widths = np.repeat([CELL_TYPES[kind] for kind in cells], counts, axis=0).T
    root = ET.Element(
        "VTKFile",
        type="UnstructuredGrid",
        version="1.0",
        byte_order="LittleEndian",
        header_type="UInt64",
        compressor="vtkZLibDataCompressor",
    )
    grid = ET.SubElement(root, "UnstructuredGrid")
    version = _array(ET.SubElement(grid, "FieldData"), "backstress_format", np.array([_FORMAT]))
    version.set("NumberOfTuples", "1")
    piece = ET.SubElement(
        grid, "Piece", NumberOfPoints=str(len(points)), NumberOfCells=str(len(codes))
    )
    _array(ET.SubElement(piece, "Points"), "Points", points)
    topology = ET.SubElement(piece, "Cells")
    _array(topology, "connectivity", np.concatenate([rows.ravel() for rows in cells.values()]))
    _array(topology, "offsets", np.cumsum(widths))
    _array(topology, "types", codes.astype(np.uint8))
    at_points = ET.SubElement(piece, "PointData", Scalars=next(iter(data)))
    for name, values in data.items():
        _array(at_points, name, values.astype(np.uint8) if values.dtype == bool else values)
    ET.indent(root)
    with atomic_write(path) as temporary, temporary.open("wb") as file:
        ET.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)


def _array(parent: ET.Element, name: str, values: NDArray[Any]) -> ET.Element:
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind] + str(8 * values.itemsize)
    element = ET.SubElement(parent, "DataArray", type=kind, Name=name, format="binary")
    if values.ndim == 2:
        element.set("NumberOfComponents", str(values.shape[1]))
    raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
    packed = zlib.compress(raw, 1)
    # One compressed block: their count, the full size, the last one's size, the packed size.
    header = np.array([1, len(raw), len(raw), len(packed)], dtype="<u8").tobytes()
    element.text = (base64.b64encode(header) + base64.b64encode(packed)).decode("ascii")
    return element
