"""The mesh in an Ansys result file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from backstress.io.fe._cell_types import cell_type, warn_of_cells
from backstress.io.fe._collapsed import true_shapes
from backstress.io.fe._mesh import Block, Mesh
from backstress.io.fe._numbering import Integers, Numbering, in_ranges
from backstress.io.fe._rst_records import RstFile, joined

# By the number in an element's name, such as SOLID186.
_BRICKS = (5, 45, 64, 65, 95, 185, 186, 190, 225, 226)
_TETRAHEDRA = (72, 92, 98, 187, 227, 285)
_SHELLS = (41, 43, 63, 93, 143, 181, 281)
WITH_SECTIONS = (181, 281)
_PLANES = (2, 13, 42, 82, 182, 183, 222, 223)
_LINES = (1, 3, 4, 8, 10, 16, 18, 20, 23, 24, 44, 54, 59, 60, 180, 188, 189, 288, 289, 290)
# The items of an element's record, before its nodes.
_MATERIAL, _TYPE, _REAL, _SECTION, _NUMBER, _NODES = 0, 1, 2, 3, 8, 10
_MOST_NODES = 20
_NODE_COMPONENT, _ELEMENT_COMPONENT = 1, 2


@dataclass(frozen=True, eq=False)
class Group:
    """Elements of one type and shape."""

    routine: int
    """The number in their name."""
    positions: Integers
    """In the file's order of elements."""
    ids: Integers
    stressed: int
    """How many nodes have a stress in a record, repeated ones included."""
    corners: list[int]
    """Which of those are the cell's corners. Empty if the type's stresses are not read."""
    is_membrane: bool = False

    @property
    def is_shell(self) -> bool:
        return self.routine in _SHELLS

    @property
    def is_line(self) -> bool:
        return self.routine in _LINES


def rst_mesh(file: RstFile, header: Integers, path: Path) -> tuple[Mesh, list[Group]]:
    """``header`` is the geometry's."""
    nodes = file.records(file.successive(_pointer(header, 26, 8), int(header[3])), 4, float)
    if not (np.abs(nodes[:, 0]) < 2**31).all():
        raise ValueError("a node has no number")
    node_ids = nodes[:, 0].astype(np.int64)
    numbering = Numbering(node_ids)
    start = _pointer(header, 28, 10)
    elements = file.records(start + file.pointers(start), _NODES + _MOST_NODES, np.int32)
    types = _element_types(file, header)
    blocks, groups = [], []
    for number in np.unique(elements[:, _TYPE]).tolist():
        positions = np.flatnonzero(elements[:, _TYPE] == number)
        for group, block in _of_type(types[number], elements, positions, numbering, path):
            groups.append(group)
            blocks += [block] if block else []
    has_shells = any(group.is_shell for group in groups)
    mesh = Mesh(nodes[:, 1:].copy(), blocks, node_ids=node_ids, has_shells=has_shells)
    for name, kind, ids in _components(file, header):
        among = mesh.numbers if kind == _NODE_COMPONENT else mesh.element_ids
        rows = np.flatnonzero(is_listed(among, ids))
        if len(rows):
            mesh.add_set(name, rows if kind == _NODE_COMPONENT else mesh.nodes_of(rows))
    return mesh, groups


def is_listed(numbers: Integers, packed: Integers) -> NDArray[np.bool_]:
    """In Ansys's lists, a negative number ends a range that the one before it begins."""
    packed = packed[packed != 0]
    starts = np.flatnonzero(packed > 0)
    following = np.r_[packed, 0][starts + 1]
    ends = np.where(following < 0, -following, packed[starts])
    return in_ranges(numbers, packed[starts], ends)


def _pointer(header: Integers, low: int, of_32_bits: int) -> int:
    return int(joined(header[low], header[low + 1]) or header[of_32_bits])


def _element_types(file: RstFile, header: Integers) -> dict[int, Integers]:
    start = _pointer(header, 20, 6)
    # Newer releases list the types' numbers first, and their pointers in the next record.
    offsets = file.record(int(file.successive(start, 2)[1]) if header[64] else start)
    records = file.records(start + offsets[offsets > 0].astype(np.int64), 94, np.int64)
    return {int(record[0]): record for record in records}


def _of_type(
    description: Integers, elements: Integers, positions: Integers, nodes: Numbering, path: Path
) -> Iterator[tuple[Group, Block | None]]:
    routine, count, stressed = (int(description[i]) for i in (1, 60, 93))
    shape = _shape(routine, count)
    if shape is None:
        yield Group(routine, positions, elements[positions, _NUMBER], stressed, []), None
        return
    given = elements[positions, _NODES : _NODES + (2 if shape == "line" else count)]
    for linear, rows, corners, middles in true_shapes(shape, given):
        has_middle = given[rows][:, middles] > 0
        is_full = has_middle.all(axis=1)
        if (has_middle.any(axis=1) & ~is_full).any():
            warn_of_cells(path, f"{routine} with dropped midside nodes", by_corners=True)
        for chosen, columns in ((rows[is_full], corners + middles), (rows[~is_full], corners)):
            if not len(chosen):
                continue
            labels = elements[positions[chosen], :_NODES]
            ids = labels[:, _NUMBER].astype(np.int64)
            is_membrane = routine == 41 or (routine in WITH_SECTIONS and description[2] == 1)
            with_stress = [] if shape == "line" else corners
            group = Group(routine, positions[chosen], ids, stressed, with_stress, is_membrane)
            kind = cell_type(linear, len(columns))
            if kind is None:
                raise ValueError(f"element type {routine} has {count} nodes")
            sections = labels[:, _SECTION if routine in WITH_SECTIONS else _REAL]
            connected = nodes.rows(given[chosen][:, columns])
            thickness = sections if group.is_shell else ""
            yield group, Block(kind, connected, ids, labels[:, _MATERIAL], thickness)


def _shape(routine: int, nodes: int) -> str | None:
    if routine in _SHELLS or routine in _PLANES:
        return "triangle" if nodes in (3, 6) else "quad"
    shapes = {"hexahedron": _BRICKS, "tetra": _TETRAHEDRA, "line": _LINES}
    return next((shape for shape, routines in shapes.items() if routine in routines), None)


def _components(file: RstFile, header: Integers) -> Iterator[tuple[str, int, Integers]]:
    """Mechanical's named selections are among them."""
    for pointer in file.successive(int(joined(header[50], header[51])), int(header[48])).tolist():
        record = file.record(pointer, 9).astype(np.int64)
        if record[0] in (_NODE_COMPONENT, _ELEMENT_COMPONENT):
            # Some releases leave stray bytes after the name's blanks.
            name = re.split("[ \0]", record[1:9].astype(">i4").tobytes().decode("latin-1"))[0]
            yield name, int(record[0]), record[9:]
