"""XDMF 2 and 3: every grid, function and time, with the data in XML, HDF5 or binary files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import prod
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as ET

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError, warn
from backstress.io.fe._bytes import numbers_in, runs_of_records, whole
from backstress.io.fe._cell_types import CELL_TYPES, cell_type, warn_of_cells
from backstress.io.fe._companions import beside
from backstress.io.fe._grids import Array, CellBlock, Frame, Grid, contents_of
from backstress.io.fe._meshes import read_with_meshio
from backstress.io.fe._results import Contents, library
from backstress.io.fe._tensors import split_component
from backstress.io.fe._variables import says_modes

_HINT = "XDMF's Tensor6 is usually xx,xy,xz,yy,yz,zz, but meshio gives that type to any order."
_SHAPES = {
    "polyvertex": "vertex",
    "polyline": "line",
    "edge": "line",
    **{name[:3]: name for name in ("triangle", "quad", "tetra", "pyramid", "wedge", "hexahedron")},
}
# In a mixed topology. The first three are followed by their number of nodes.
_POLYGON = 3
_CODES = {
    **dict(enumerate(["triangle", "quad", "tetra", "pyramid", "wedge", "hexahedron"], start=4)),
    **dict(enumerate(["line3", "quad9", "triangle6", "quad8", "tetra10"], start=34)),
    39: "pyramid13",
    40: "wedge15",
    41: "wedge18",
    48: "hexahedron20",
    50: "hexahedron27",
}
_NUMBER_TYPES = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}
_DEEPEST = 20


def read_xdmf(path: Path) -> Contents:
    file = _File(path)
    if any("mesh" in _type(topology).lower() for topology in file.root.iter("Topology")):
        yield from read_with_meshio(path)  # A structured grid is left to PyVista.
        return
    domains = file.children(file.root, "Domain")
    frames = [
        f for domain in domains for g in file.children(domain, "Grid") for f in file.frames(g)
    ]
    # Grids without a tensor, such as tags on facets, add nothing to the mesh of those with one.
    with_data = [f for f in frames if any(g.at_nodes or g.in_cells for g in f.grids)]
    telling = [f for f in with_data if any(map(_may_hold_tensors, f.grids))]
    yield from contents_of(telling or with_data[:1] or frames[:1], hint=_HINT)


def _may_hold_tensors(grid: Grid) -> bool:
    arrays = [*grid.at_nodes, *grid.in_cells]
    return any(array.width > 1 or split_component(array.name) for array in arrays)


def _as_mode(frame: Frame) -> Frame:
    return replace(frame, grids=[replace(grid, is_mode=True) for grid in frame.grids])


def _type(element: ET.Element, default: str = "") -> str:
    return element.get(f"{element.tag}Type") or element.get("Type") or default


class _File:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.root = ET.parse(path).getroot()
        self._document = ET.Element("document")
        self._document.append(self.root)

    def children(self, parent: ET.Element, tag: str) -> list[ET.Element]:
        """With those that it includes or refers to."""
        found = []
        for child in parent:
            if child.tag.endswith("}include"):
                found += self._included(child)
            elif reference := child.get("Reference"):
                found += self._found(
                    (child.text or "").strip() if reference == "XML" else reference
                )
            else:
                found.append(child)
        return [child for child in found if child.tag == tag]

    def _included(self, include: ET.Element) -> list[ET.Element]:
        file = _File(beside(self._path, include.attrib["href"])) if include.get("href") else self
        pointer = include.get("xpointer", "element(/1)")
        if steps := re.fullmatch(r"element\(/([\d/]+)\)", pointer):
            element = file._document
            for position in steps[1].split("/"):
                element = element[int(position) - 1]
            return [element]
        return file._found(pointer.removeprefix("xpointer(").removesuffix(")"))

    def _found(self, xpath: str) -> list[ET.Element]:
        """ElementTree lacks ``self::``, and counts positions before it filters."""
        elements = [self._document]
        for slashes, step in re.findall(r"(//?)((?:[^/\[]|\[[^\]]*\])+)", xpath):
            tags, position = re.findall(r"self::(\w+)", step), re.search(r"\[(\d+)\]$", step)
            plain = "*" if tags else step[: position.start()] if position else step
            chosen = slice(int(position[1]) - 1, int(position[1])) if position else slice(None)
            matches = (e for each in elements for e in each.findall(f".{slashes}{plain}")[chosen])
            elements = [element for element in matches if not tags or element.tag in tags]
        if not elements:
            raise ValueError(f"nothing is at {xpath}")
        return elements

    def frames(self, grid: ET.Element, depth: int = 0) -> list[Frame]:
        if depth > _DEEPEST:
            raise ValueError("a grid includes itself")
        times = [value for time in self.children(grid, "Time") for value in self._times(time)]
        members = [self.frames(child, depth + 1) for child in self.children(grid, "Grid")]
        if not members:
            return [Frame([self._grid(grid)], times[0] if times else None)]
        if says_modes(grid.get("Name", "")):
            members = [list(map(_as_mode, member)) for member in members]
        if grid.get("CollectionType", "").lower() == "temporal":
            frames = [frame for member in members for frame in member]
            given = times if len(times) == len(frames) else range(len(frames))
            return [
                Frame(frame.grids, time if frame.time is None else frame.time, is_later=i > 0)
                for i, (frame, time) in enumerate(zip(frames, given, strict=True))
            ]
        return [
            Frame(
                [each for frame in pieces for each in frame.grids],
                times[0] if len(times) == 1 else pieces[0].time,
                pieces[0].is_later,
            )
            for pieces in zip(*members, strict=True)
        ]

    def _times(self, time: ET.Element) -> list[float]:
        if "Value" in time.attrib:
            return [float(time.attrib["Value"])]
        values = self._data(self.children(time, "DataItem")[0]).ravel()
        if _type(time).lower() == "hyperslab":
            values = values[0] + values[1] * np.arange(int(values[2]))
        return [float(value) for value in values]

    def _grid(self, grid: ET.Element) -> Grid:
        (topology,), (geometry,) = (self.children(grid, tag) for tag in ("Topology", "Geometry"))
        arrays: dict[str, list[Array]] = {"node": [], "cell": []}
        for attribute in self.children(grid, "Attribute"):
            name, centre = attribute.get("Name", ""), attribute.get("Center", "Node").lower()
            items = self.children(attribute, "DataItem")
            if centre in arrays and len(items) == 1:
                shape = _shape(items[0])
                width = {"tensor": 9, "tensor6": 6}.get(_type(attribute).lower(), 1)
                width = prod(shape[1:]) if len(shape) > 1 else width
                arrays[centre].append(Array(name, width, partial(self._data, items[0])))
            elif centre != "grid":
                warn(f'{self._path}: "{name}" lies neither at nodes nor in cells, and is not read.')
        read = partial(self._points_and_cells, geometry, topology)
        key = id(geometry), id(topology)
        sets = {
            each.get("Name", ""): whole(self._data(self.children(each, "DataItem")[0]).ravel())
            for each in self.children(grid, "Set")
            if _type(each).lower() == "node"
        }
        name = grid.get("Name", "")
        return Grid(read, arrays["node"], arrays["cell"], name, key, sets, says_modes(name))

    def _points_and_cells(
        self, geometry: ET.Element, topology: ET.Element
    ) -> tuple[Any, list[CellBlock]]:
        axes = [self._data(item).ravel() for item in self.children(geometry, "DataItem")]
        width = len(_type(geometry, "XYZ"))
        points = np.stack(axes, axis=1) if len(axes) > 1 else axes[0].reshape(-1, width)
        if (np.diff(numbers_in(topology.get("Order", ""))) != 1).any():
            raise InputError(
                "its cells have an Order of their own for their nodes. Save it as VTU."
            )
        item = self.children(topology, "DataItem")[0]
        words = whole(self._data(item).ravel())
        name, base = _type(topology).lower(), int(topology.get("BaseOffset", 0))
        blocks = self._mixed(words) if name == "mixed" else self._alike(name, topology, item, words)
        return points, [(kind, nodes - base, rows) for kind, nodes, rows in blocks]

    def _alike(
        self, name: str, topology: ET.Element, item: ET.Element, words: NDArray[Any]
    ) -> Iterator[CellBlock]:
        stated = re.search(r"\d+$", name)
        size = int(topology.get("NodesPerElement") or (stated[0] if stated else 0))
        size = size or (_shape(item)[-1] if len(_shape(item)) > 1 else 0)
        shape = next((shape for start, shape in _SHAPES.items() if name.startswith(start)), None)
        if name == "polygon":
            shape = {3: "triangle", 4: "quad"}.get(size)
        if shape is None:
            warn_of_cells(self._path, name)
            return
        nodes = words.reshape(-1, size or CELL_TYPES[shape][1])
        if (kind := cell_type(shape, nodes.shape[1])) is None:
            warn_of_cells(self._path, name, by_corners=True)
        kind = kind or shape
        yield kind, nodes[:, : CELL_TYPES[kind][1]], np.arange(len(nodes))

    def _mixed(self, words: NDArray[Any]) -> Iterator[CellBlock]:
        def size_at(at: int) -> tuple[int, list[int]]:
            if 1 <= words[at] <= _POLYGON:
                return 2 + int(words[at + 1]), [0, 1]
            if words[at] not in _CODES:
                raise InputError(
                    f"cells of XDMF's type {words[at]} cannot be read. Save it as VTU."
                )
            return 1 + CELL_TYPES[_CODES[words[at]]][1], [0]

        runs: dict[str, list[tuple[NDArray[Any], NDArray[Any]]]] = {}
        row = 0
        for _, records in runs_of_records(words, len(words), size_at):
            code, size = int(records[0, 0]), records.shape[1] - 2
            sized = {(1, 1): "vertex", (2, 2): "line", (3, 3): "triangle", (3, 4): "quad"}
            if kind := _CODES.get(code) or sized.get((code, size)):
                nodes = records[:, -CELL_TYPES[kind][1] :]
                runs.setdefault(kind, []).append((nodes, row + np.arange(len(nodes))))
            else:
                warn_of_cells(self._path, f"polygon or polyline with {size} nodes")
            row += len(records)
        for kind, parts in runs.items():
            nodes, rows = map(np.concatenate, zip(*parts, strict=True))
            yield kind, nodes, rows

    def _data(self, item: ET.Element) -> NDArray[Any]:
        kind, text = item.get("ItemType", "Uniform").lower(), (item.text or "").strip()
        if kind == "hyperslab":
            slab, of = self.children(item, "DataItem")
            ranges = whole(self._data(slab)).reshape(3, -1).T.tolist()
            chosen = tuple(slice(start, start + step * n, step) for start, step, n in ranges)
            return self._data(of).reshape(_shape(of))[chosen].copy()
        if kind != "uniform":
            raise InputError(f"data of XDMF's type {kind} cannot be read. Save it as VTU.")
        form = item.get("Format", "XML").lower()
        if form == "hdf":
            name, _, inner = text.rpartition(":")
            with library("h5py").File(beside(self._path, name), "r") as file:
                return np.asarray(file[inner][()])
        if form == "binary":
            number = (item.get("NumberType") or item.get("DataType") or "Float").lower()
            order = ">" if item.get("Endian") == "Big" else "<"
            size = 1 if "char" in number else int(item.get("Precision", 4))
            dtype = np.dtype(f"{order}{_NUMBER_TYPES[number]}{size}")
            offset = int(item.get("Seek", 0))
            values = np.fromfile(beside(self._path, text), dtype, prod(_shape(item)), offset=offset)
        else:
            values = numbers_in(text)
        return values.reshape(_shape(item) or -1)


def _shape(item: ET.Element) -> list[int]:
    return [int(size) for size in item.get("Dimensions", "").split()]
