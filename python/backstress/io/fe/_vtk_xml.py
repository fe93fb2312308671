"""VTK's unstructured grids in XML (.vtu, .pvtu), and ParaView's series of them (.pvd).

meshio keeps only the cells of a file's last piece, and drops the names of components.
"""

import base64
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree as ET

import numpy as np
from numpy.typing import NDArray

from backstress.io.fe._bytes import Cursor, numbers_in, opened
from backstress.io.fe._companions import beside
from backstress.io.fe._grids import Array, CellBlock, Frame, Grid, contents_of
from backstress.io.fe._meshes import grids_of_file
from backstress.io.fe._results import Contents
from backstress.io.fe._tensors import VTK
from backstress.io.fe._vtk_cells import vtk_cells

_TAG = re.compile(
    rb"""<!--.*?-->|<(?P<end>/?)(?P<name>[\w?]*)(?:[^>"']|"[^"]*"|'[^']*')*>""", re.DOTALL
)
_NUMBER_TYPE = re.compile(r"(Float|Int|UInt)(8|16|32|64)")
_UNPACK: dict[str, Callable[[bytes], bytes]] = {
    "vtkZLibDataCompressor": zlib.decompress,
    "vtkLZMADataCompressor": lzma.decompress,
}
_DUPLICATE_CELL = 1


def read_vtu(path: Path) -> Contents:
    yield from contents_of([Frame(list(_grids(path)))], convention=VTK)


def read_pvd(path: Path) -> Contents:
    times: dict[float, list[Grid]] = {}
    for entry in ET.parse(path).getroot().iter("DataSet"):
        grids = _grids(beside(path, entry.attrib["file"]))
        times.setdefault(float(entry.get("timestep") or 0), []).extend(grids)
    frames = [Frame(times[time], time, is_later=i > 0) for i, time in enumerate(sorted(times))]
    yield from contents_of(frames, convention=VTK)


def _grids(path: Path) -> Iterator[Grid]:
    file = _File(path) if path.suffix.lower() in (".vtu", ".pvtu") else None
    if file is None or file.root.get("compressor", "") not in ("", *_UNPACK):
        yield from grids_of_file(path)
        return
    for piece in file.root.iterfind("PUnstructuredGrid/Piece"):
        yield from _grids(beside(path, piece.attrib["Source"]))
    is_mode = file.root.find(".//FieldData/*[@Name='mode_shape']") is not None  # VTK's own mark
    for piece in file.root.iterfind("UnstructuredGrid/Piece"):
        if int(piece.attrib["NumberOfPoints"]):
            at_nodes, in_cells = (file.arrays(piece, tag) for tag in ("PointData", "CellData"))
            yield Grid(partial(file.points_and_cells, piece), at_nodes, in_cells, is_mode=is_mode)


class _File:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._spans: list[tuple[int, int]] = []
        self._appended, self._is_raw = 0, False
        with opened(path) as cursor:
            self.root = ET.fromstring(b"".join(self._tags(cursor)).decode("utf-8", "replace"))
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header = self._type(self.root.get("header_type", "UInt32"))
        self._unpack = _UNPACK.get(self.root.get("compressor", ""))

    def _tags(self, cursor: Cursor) -> Iterator[bytes]:
        """The XML without its data, which may be large or no text. Notes where they are."""
        depth = 0  # within a DataArray
        while True:
            start = cursor.find(b"<")
            if depth == 1:
                longest = max(self._spans[-1], (cursor.at, start), key=lambda s: s[1] - s[0])
                self._spans[-1] = longest
            if (tag := _TAG.match(cursor.data, start)) is None:
                raise EOFError("it ends within a tag")
            cursor.at, text, name = tag.end(), tag[0], tag["name"]
            if name == b"AppendedData":
                self._appended, self._is_raw = cursor.find(b"_") + 1, b"base64" not in text
                yield b"</VTKFile>"
                return
            if name == b"DataArray" and not tag["end"]:
                text = b'<DataArray span="%d"' % len(self._spans) + text[len("<DataArray") :]
                self._spans.append((0, 0))
            if name and (depth or name == b"DataArray") and not text.endswith(b"/>"):
                depth += -1 if tag["end"] else 1
            if name != b"?xml":  # whose encoding no longer holds
                yield text
            if name == b"VTKFile" and tag["end"]:
                return

    def arrays(self, piece: ET.Element, tag: str) -> list[Array]:
        found = []
        for element in piece.iterfind(f"{tag}/DataArray"):
            if _NUMBER_TYPE.fullmatch(element.get("type", "")):
                width = int(element.get("NumberOfComponents") or 1)
                labels = [element.get(f"ComponentName{i}", "") for i in range(min(width, 100))]
                found.append(
                    Array(element.get("Name", ""), width, partial(self._read, element), labels)
                )
        return found

    def points_and_cells(self, piece: ET.Element) -> tuple[Any, list[CellBlock]]:
        (points,) = self.arrays(piece, "Points")
        places = points.read().reshape(int(piece.attrib["NumberOfPoints"]), -1)
        if not int(piece.get("NumberOfCells") or 0):
            return places, []
        cells = {array.name: array.read for array in self.arrays(piece, "Cells")}
        types = cells["types"]().copy()
        for array in self.arrays(piece, "CellData"):
            if array.name == "vtkGhostType":
                types[array.read() & _DUPLICATE_CELL > 0] = 0
        offsets = np.r_[0, cells["offsets"]().astype(np.int64)]
        return places, list(vtk_cells(self._path, types, offsets, cells["connectivity"]()))

    def _type(self, name: str) -> np.dtype[Any]:
        if (match := _NUMBER_TYPE.fullmatch(name)) is None or name in ("Float8", "Float16"):
            raise ValueError(f"VTK has no type {name}")
        return np.dtype(f"{self._order}{match[1][0].lower()}{int(match[2]) // 8}")

    def _read(self, element: ET.Element) -> NDArray[Any]:
        kind, form = self._type(element.attrib["type"]), element.get("format", "ascii")
        start, end = self._spans[int(element.attrib["span"])]
        with opened(self._path) as cursor:
            cursor.at = (
                self._appended + int(element.attrib["offset"]) if form == "appended" else start
            )
            if form == "ascii":
                return numbers_in(cursor.take(end - start), kind.newbyteorder("="))
            if form == "appended":
                take = cursor.take if self._is_raw else _Base64(cursor.take).take
            else:
                text = memoryview(cursor.take(end - start).translate(None, b" \t\r\n"))
                take = _Base64(_taker(text)).take
            data = self._unpacked(take)
        return np.frombuffer(data, kind).astype(kind.newbyteorder("="), copy=False)

    def _unpacked(self, take: Callable[[int], bytes]) -> bytes:
        def counts(count: int) -> list[int]:
            sizes: list[int] = np.frombuffer(
                take(count * self._header.itemsize), self._header
            ).tolist()
            return sizes

        if self._unpack is None:
            return take(counts(1)[0])
        try:
            return b"".join([self._unpack(take(size)) for size in counts(counts(3)[0])])
        except lzma.LZMAError as error:
            raise ValueError(str(error)) from None


def _taker(data: memoryview) -> Callable[[int], bytes]:
    def take(size: int) -> bytes:
        nonlocal data
        if size > len(data):
            raise EOFError("an array ends too early")
        taken, data = data[:size], data[size:]
        return bytes(taken)

    return take


class _Base64:
    """Decodes as much as is asked for. A header and its data may be encoded together or apart."""

    def __init__(self, take_text: Callable[[int], bytes]) -> None:
        self._take_text, self._left = take_text, b""

    def take(self, size: int) -> bytes:
        missing = max(size - len(self._left), 0)
        data = self._left + base64.b64decode(self._take_text(4 * -(-missing // 3)))
        if len(data) < size:
            raise EOFError("an array ends too early")
        self._left = data[size:]
        return data[:size]
