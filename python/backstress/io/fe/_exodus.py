"""Exodus II, in netCDF's classic formats or in HDF5: every time, block and set."""

import glob
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from backstress._arrays import Floats
from backstress._errors import InputError, warn
from backstress.io.fe._cell_types import (
    CELL_TYPES,
    UPRIGHT_EDGES_FIRST,
    richest_type,
    warn_of_cells,
)
from backstress.io.fe._companions import companion
from backstress.io.fe._mesh import Block, Mesh
from backstress.io.fe._netcdf import NetCdf
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Contents, Piece, Step
from backstress.io.fe._variables import Location, Variable, fields_of, time_suffix
from backstress.maps import CELL_SHAPES

_SUFFIX = re.compile(r"\.(e|exo|ex2|exii|g|gen)(-s\d+|\.\d+\.\d+)?$", re.IGNORECASE)
_SHAPES = {
    "HEX": "hexahedron",
    "TET": "tetra",
    "WED": "wedge",
    "PYR": "pyramid",
    "TRI": "triangle",
    **dict.fromkeys(("QUA", "SHE"), "quad"),
    **dict.fromkeys(("BAR", "BEA", "TRU", "EDG"), "line"),
    **dict.fromkeys(("SPH", "CIR", "NOD"), "vertex"),
}
_ORDERS = {
    **UPRIGHT_EDGES_FIRST,
    "hexahedron27": [*UPRIGHT_EDGES_FIRST["hexahedron20"], 23, 24, 25, 26, 21, 22, 20],
    "wedge18": [*UPRIGHT_EDGES_FIRST["wedge15"], 15, 16, 17],
}
# The corners of each side, by the number that a side set gives it.
_SIDES = {
    "hexahedron": "0154 1265 2376 0473 0321 4567",
    "tetra": "013 123 032 021",
    "wedge": "0143 1254 0352 021 345",
    "pyramid": "014 124 234 304 0321",
    "quad": "01 12 23 30",
    "triangle": "01 12 20",
}
# Where this variable is zero, an element is dead.
_ALIVE = ("status", "death_status")
_OF_MODES = re.compile(r"mode[ _]?(number|shape)?|eigen[ _]?(value|freq[a-z]*)", re.IGNORECASE)
_PIECE = re.compile(r"(?P<stem>.*\.(?P<count>\d+)\.)(?P<index>\d+)")
_AT_A_POINT = re.compile(r".*[xyz]{2}_(\d+)", re.IGNORECASE)
_OF_ONE_POINT = (
    "has a number after its components, as one of several integration points has, but is taken "
    "for the whole element. Export it at the nodes if you can."
)


def is_exodus(path: Path, head: bytes) -> bool:
    return bool(_SUFFIX.search(path.name)) or (head.startswith(b"CDF") and b"num_nodes" in head)


@dataclass(frozen=True)
class _Block:
    number: int
    rows: slice
    """Among all of the file's elements."""
    block: Block
    is_shell: bool


def read_exodus(path: Path) -> Contents:
    if later := sorted(path.parent.glob(f"{glob.escape(path.name)}-s[0-9]*")):
        warn(f"{path}: its times go on in {later[0].name}, which is read only if it is given too.")
    with ExitStack() as stack:
        files = [stack.enter_context(closing(NetCdf(each))) for each in _pieces_of(path)]
        blocks = [list(_blocks(file, path)) for file in files]
        mesh = _mesh(files, blocks)
        yield mesh
        each = [list(_variables(*pair, len(files) > 1)) for pair in zip(files, blocks, strict=True)]
        yield from fields_of([_joined(same) for same in zip(*each, strict=True)])


def _pieces_of(path: Path) -> list[Path]:
    """A run on four processors writes a.e.4.0 to a.e.4.3."""
    match = _PIECE.fullmatch(path.name)
    if match is None or int(match["index"]) >= int(match["count"]):
        return [path]
    pieces = []
    for index in range(int(match["count"])):
        pieces.append(path.with_name(f"{match['stem']}{index:0{len(match['index'])}d}"))
        if not pieces[-1].is_file():
            raise InputError(f"its piece {pieces[-1].name} is missing. Copy that beside it.")
    if path != pieces[0]:
        raise InputError(
            f"it is one piece of a part. Give only {pieces[0].name}, which brings all."
        )
    return list(map(companion, pieces))


def _points(file: NetCdf) -> Floats:
    if "coord" in file:
        return file.get("coord").T
    axes = ["coordx", *(name for name in ("coordy", "coordz") if name in file)]
    return np.stack([file.get(name) for name in axes], axis=1)


def _mesh(files: list[NetCdf], blocks: list[list[_Block]]) -> Mesh:
    points = np.concatenate([_points(file) for file in files])
    cells = [each.block for each in blocks[0]]
    ids = files[0].get("node_num_map") if "node_num_map" in files[0] else None
    rows = [np.arange(len(points))]
    if len(files) > 1:
        if not all("node_num_map" in file and "elem_num_map" in file for file in files):
            raise InputError("its pieces lack the numbers of the whole. Join them with epu.")
        numbers = [file.get("node_num_map") for file in files]
        ids, first = np.unique(np.concatenate(numbers), return_index=True)
        points, rows = points[first], [np.searchsorted(ids, own) for own in numbers]
        cells = [
            replace(each.block, nodes=own[each.block.nodes])
            for own, of_piece in zip(rows, blocks, strict=True)
            for each in of_piece
        ]
    has_shells = any(each.is_shell for of_piece in blocks for each in of_piece)
    mesh = Mesh(points, cells, node_ids=ids, has_shells=has_shells)
    for file, of_piece, own in zip(files, blocks, rows, strict=True):
        for label, nodes in _sets(file, of_piece):
            mesh.add_set(label, own[nodes])
    return mesh


def _joined(pieces: tuple[Variable, ...]) -> Variable:
    if len({(each.name, each.step) for each in pieces}) > 1:
        raise ValueError("its pieces differ in their variables or times")
    return replace(pieces[0], read=lambda: [piece for each in pieces for piece in each.read()])


def _labels(file: NetCdf, prefix: str) -> list[str]:
    """The names of blocks or sets, or else their numbers."""
    numbers = file.get(f"{prefix}_prop1").tolist() if f"{prefix}_prop1" in file else []
    names = file.names(f"{prefix}_names")
    numbers = numbers or list(range(1, len(names) + 1))
    return [(names[i] if i < len(names) else "") or str(n) for i, n in enumerate(numbers)]


def _blocks(file: NetCdf, path: Path) -> Iterator[_Block]:
    labels = _labels(file, "eb")
    ids = file.get("elem_num_map").astype(np.int64) if "elem_num_map" in file else None
    number = start = 0
    while (number := number + 1) <= len(labels) or f"connect{number}" in file:
        if (name := f"connect{number}") not in file:
            continue
        nodes, element_type = file.get(name).astype(np.int64) - 1, file.element_type(name)
        if (shape := _SHAPES.get(element_type[:3])) is None:
            warn_of_cells(path, element_type)
            start += len(file.get(f"ebepecnt{number}") if nodes.ndim == 1 else nodes)
            continue
        if shape == "quad" and nodes.shape[1] in (2, 3, 6):
            shape = "line" if nodes.shape[1] == 2 else "triangle"
        # A wedge of 20 or 21 nodes numbers its faces otherwise than one of 18.
        kind = richest_type(
            shape, 15 if shape == "wedge" and nodes.shape[1] > 18 else nodes.shape[1]
        )
        rows = slice(start, start := start + len(nodes))
        own = np.arange(rows.start, rows.stop) + 1 if ids is None else ids[rows]
        order = _ORDERS.get(kind, slice(CELL_TYPES[kind][1]))
        label = labels[number - 1] if number <= len(labels) else str(number)
        # A triangle in space is a shell, whatever it is called.
        is_shell = "SHELL" in element_type or (shape == "triangle" and _points(file)[:, 2:].any())
        yield _Block(
            number, rows, Block(kind, nodes[:, order], own, property=label), bool(is_shell)
        )


def _sets(file: NetCdf, blocks: list[_Block]) -> Iterator[tuple[str, Integers]]:
    of_nodes = _labels(file, "ns")
    for number, label in enumerate(of_nodes, start=1):
        if f"node_ns{number}" in file:
            yield label, file.get(f"node_ns{number}").astype(np.int64) - 1
    for number, label in enumerate(_labels(file, "ss"), start=1):
        if f"elem_ss{number}" in file and label not in of_nodes:
            elements, sides = (file.get(f"{what}_ss{number}") - 1 for what in ("elem", "side"))
            for each in blocks:
                here = (elements >= each.rows.start) & (elements < each.rows.stop)
                for nodes in _side_nodes(each, elements[here] - each.rows.start, sides[here]):
                    yield label, nodes


def _side_nodes(of: _Block, cells: Integers, sides: Integers) -> Iterator[Integers]:
    """The nodes whose corners all lie on the side. A shell's two faces come before its edges."""
    block = of.block
    table = _SIDES.get(block.kind.rstrip("0123456789"), "").split()
    if table and of.is_shell:
        table = ["0123", "0123", *table]
    for side in np.unique(sides).tolist():
        nodes = block.nodes[cells[sides == side]]
        if table:
            corners = set(map(int, table[side]))
            nodes = nodes[:, [corners >= set(ends) for ends in CELL_SHAPES[block.kind].nodes]]
        yield nodes.ravel()


def _kind_of_steps(file: NetCdf, times: list[float]) -> Literal["time", "mode", "frequency"]:
    """Exodus has only times. A global variable may say what they stand for."""
    names = file.names("name_glo_var")
    if any(_OF_MODES.fullmatch(name) for name in names):
        return "mode"
    for index, name in enumerate(names):
        is_frequency = name.lower() in ("freq", "frequency") and times
        if is_frequency and np.allclose(file.get("vals_glo_var")[:, index], times, atol=0):
            return "frequency"
    return "time"


def _variables(file: NetCdf, blocks: list[_Block], is_piece: bool) -> Iterator[Variable]:
    at_nodes, in_elements = file.names("name_nod_var"), file.names("name_elem_var")
    times = file.get("time_whole").tolist() if "time_whole" in file else []
    alive = next((i for i, name in enumerate(in_elements) if name.lower() in _ALIVE), None)
    nodes = file.get("node_num_map").astype(np.int64) if is_piece else None
    kind = _kind_of_steps(file, times)
    points = {name: match[1] for name in in_elements if (match := _AT_A_POINT.fullmatch(name))}
    caveats = dict.fromkeys(points, _OF_ONE_POINT) if len(set(points.values())) > 1 else {}

    def nodal(index: int, time: int) -> list[Piece]:
        if "vals_nod_var" in file:
            return [Piece(file.get("vals_nod_var", time, index)[:, None], nodes)]
        return [Piece(file.get(f"vals_nod_var{index + 1}", time)[:, None], nodes)]

    def of_elements(index: int, time: int) -> list[Piece]:
        pieces = []
        for each in blocks:
            if (name := f"vals_elem_var{index + 1}eb{each.number}") in file:
                status = "" if alive is None else f"vals_elem_var{alive + 1}eb{each.number}"
                kept = file.get(status, time) != 0 if status and status in file else slice(None)
                assert each.block.ids is not None
                pieces.append(
                    Piece(file.get(name, time)[kept, None], elements=each.block.ids[kept])
                )
        return pieces

    for time, value in enumerate(times):
        step, suffix = (
            Step(kind, value),
            time_suffix(float(f"{value:.12g}")) if len(times) > 1 else "",
        )
        for names, read, location in (
            (at_nodes, nodal, Location.NODES),
            (in_elements, of_elements, Location.ELEMENTS),
        ):
            for index, name in enumerate(names):
                values, caveat = partial(read, index, time), caveats.get(name, "")
                yield Variable(name, 1, values, location, (), step, suffix, caveat=caveat)
