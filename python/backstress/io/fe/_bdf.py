"""Nastran and OptiStruct bulk data, as a mesh."""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from backstress.io.fe._bdf_entries import Entry, entries
from backstress.io.fe._cell_types import warn_of_cells
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._nastran_axes import Definition
from backstress.io.fe._nastran_model import ELEMENTS, BulkData
from backstress.io.fe._numbering import Integers, in_ranges
from backstress.io.fe._results import Contents
from backstress.io.fe._text_listings import readable

_SUFFIXES = (".bdf", ".nas", ".fem", ".blk", ".bulk")
_START = re.compile(r"^\s*(BEGIN +BULK|CEND\s|GRID[*, \t]+\d)", re.IGNORECASE | re.MULTILINE)
_OTHER_CELLS = re.compile("CQUAD|CTRIA|CTRAX|CPLST|C[QT]PST|C[QT]AXI|CSHEAR|CHEX|CPENT|CGEN")
_PROPERTIES = ("PSOLID", "PLSOLID", "PSHELL", "PBAR", "PBARL", "PBEAM", "PBEAML", "PROD", "PTUBE")
_BLANK = -(2**62)


def is_bdf(path: Path, head: bytes) -> bool:
    suffix = path.suffix.lower()
    return suffix in _SUFFIXES or (suffix == ".dat" and bool(_START.search(readable(head))))


def read_bdf(path: Path) -> Contents:
    deck = _Deck()
    for entry in entries(path):
        deck.take(entry)
    if deck.left_out:
        warn_of_cells(path, ", ".join(sorted(deck.left_out)))
    mesh = deck.bulk_data().mesh(path)
    for name, of, ranges in deck.sets:
        _add_set(mesh, name, of, np.array(ranges, np.int64).reshape(-1, 2))
    yield mesh


class _Deck:
    def __init__(self) -> None:
        self.left_out: set[str] = set()
        self.sets: list[tuple[str, str, list[tuple[int, int]]]] = []
        self._bulk = BulkData()
        self._grids, self._coordinates = array("q"), array("d")
        self._elements: dict[str, array[int]] = {}
        self._default_system = 0

    def take(self, entry: Entry) -> None:
        name = entry.name
        if name == "GRID":
            self._grids.extend((entry.integer(0), entry.integer(1, _BLANK)))
            self._coordinates.extend((entry.real(2), entry.real(3), entry.real(4)))
        elif name in ELEMENTS:
            number = entry.integer(0)
            grids = entry.integers(2, ELEMENTS[name][1])
            row = [number, entry.integer(1, number), *grids]
            self._elements.setdefault(name, array("q")).extend(row)
        elif name in _PROPERTIES:
            if material := entry.integer(1, 0) or (name == "PSHELL" and entry.integer(3, 0)):
                self._bulk.materials[entry.integer(0)] = material
        elif name == "GRDSET":
            self._default_system = entry.integer(1, 0)
        elif re.fullmatch("CORD[12][RCS]", name):
            self._take_system(entry)
        elif name in ("SET", "SET1", "SET3"):
            self._take_set(entry)
        elif _OTHER_CELLS.match(name):
            self.left_out.add(name)

    def bulk_data(self) -> BulkData:
        if self._grids:
            ids, systems = np.frombuffer(self._grids, np.int64).reshape(-1, 2).T
            systems = np.where(systems == _BLANK, self._default_system, systems)
            self._bulk.grids = [(ids, systems, np.frombuffer(self._coordinates).reshape(-1, 3))]
        self._bulk.elements = [
            (name, np.frombuffer(rows, np.int64).reshape(-1, 2 + ELEMENTS[name][1]))
            for name, rows in self._elements.items()
        ]
        return self._bulk

    def _take_system(self, entry: Entry) -> None:
        kind = entry.name[-1]
        if entry.name[4] == "2":
            coordinates = tuple(entry.real(i) for i in range(2, 11))
            definition = Definition(kind, (), entry.integer(1, 0), coordinates)
            self._bulk.systems[entry.integer(0)] = definition
            return
        for number, *grids in (entry.integers(0, 4), entry.integers(4, 4)):
            if number:
                self._bulk.systems[number] = Definition(kind, tuple(grids))

    def _take_set(self, entry: Entry) -> None:
        name, *words = (text.strip().upper() for text in entry.fields if text.strip())
        of = words.pop(0) if words and entry.name != "SET1" else ""
        words = words[1:] if words[:1] == ["LIST"] else words
        # OptiStruct also has sets by property, by a box and so on.
        if of in ("", "GRID", "ELEM") and re.fullmatch(
            r"(\d{1,16} (THRU \d{1,16} )?)+", _spaced(words)
        ):
            self.sets.append((name, of, list(_ranges(words))))


def _spaced(words: list[str]) -> str:
    return " ".join([*words, ""])


def _ranges(words: list[str]) -> Iterator[tuple[int, int]]:
    for first, last in re.findall(r"(\d+) (?:THRU (\d+) )?", _spaced(words)):
        yield int(first), int(last or first)


def _add_set(mesh: Mesh, name: str, of: str, ranges: Integers) -> None:
    """A SET1 does not say what it lists. It may then be either, or both under longer names."""
    found = {}
    for what, ids in (("GRID", mesh.numbers), ("ELEM", mesh.element_ids)):
        if of == what or (not of and np.isin(ranges, ids).all()):
            rows = np.flatnonzero(in_ranges(ids, ranges.min(axis=1), ranges.max(axis=1)))
            found[what] = rows if what == "GRID" else mesh.nodes_of(rows)
    for what, nodes in found.items():
        mesh.add_set(name if len(found) == 1 else f"{name} {what}", nodes)
