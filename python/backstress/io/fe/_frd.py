"""CalculiX results (.frd), as text or binary, after "Result Format" in the manual of cgx."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from backstress._core import tables
from backstress._errors import InputError, warn
from backstress.io.fe._bytes import Cursor, numbers_in, opened, runs_of_records, whole
from backstress.io.fe._cell_types import CELL_TYPES, UPRIGHT_EDGES_FIRST, dimension
from backstress.io.fe._mesh import Block, Labels, Mesh
from backstress.io.fe._numbering import Integers, Numbering
from backstress.io.fe._results import Contents, Field, Other, Piece, Step, Values, harmonic
from backstress.io.fe._tensors import Kind, named_components

_SOLIDS = "hexahedron wedge tetra hexahedron20 wedge15 tetra10"
_ELEMENTS = dict(enumerate(f"{_SOLIDS} triangle triangle6 quad quad8 line line3".split(), start=1))
# The blocks that may hold each tensor, the best first, and those of their imaginary parts.
_TENSORS: dict[Kind, dict[str, str]] = {
    "stress": {"STRESS": "STRESSI", "ZZSTR": "ZZSTRI", "PSTRESS": ""},
    "strain": {"MESTRAIN": "MESTRAII", "TOSTRAIN": "TOSTRAII"},
}
# CalculiX gives buckling modes the type 4.
_ANALYSES: dict[int, Literal["time", "mode"]] = {1: "time", 2: "mode", 4: "mode"}
_SHORT, _SINGLE, _DOUBLE = 0, 2, 3
_FIXED_WIDTH = 12
_LINES_AT_ONCE = 2**14
# Some builds for Windows write three digits in the exponent, and so overrun the fixed width.
_LONG_NUMBER = re.compile(rb"-?\d\.\d+[Ee][-+]\d{3}|-?NaN|-?INF", re.IGNORECASE)
# As binary numbers, these bytes would be beyond 500 million.
_AFTER_ELEMENTS = re.compile(rb" (?:   [123][CPU]| 100C|9999)")
_IN_BEAMS = (
    "of beams is their mean over the section, without bending, or else their SECTION FORCES. "
    "Write it with OUTPUT=3D."
)


@dataclass(frozen=True)
class _Rows:
    """Where a block of values at nodes lies."""

    start: int
    end: int
    count: int
    form: int
    labels: list[str]


@dataclass(frozen=True)
class _Increment:
    step_number: int
    step: Step
    header: bytes
    blocks: dict[str, _Rows]


def read_frd(path: Path, given: Mesh | None) -> Contents:
    with opened(path) as cursor:
        node_ids, points, blocks, increments = _survey(cursor)
        # The file's mesh lacks the elements that were removed in the first step.
        late = _nodes_besides(node_ids, cursor, increments)
        if len(late) and given is not None:
            yield given
        else:
            if len(late):
                warn(
                    f"{path}: {len(late):,} nodes come with a later step, and have no place in the "
                    "file. They are put in the middle, and count as inside the part. Give the "
                    "input deck with --mesh (mesh= in Python)."
                )
                points = np.concatenate([points, np.tile(points.mean(axis=0), (len(late), 1))])
            yield Mesh(points, blocks, node_ids=np.concatenate([node_ids, late]))
        beams = node_ids[_only_in_lines(blocks, len(node_ids))]
        del points, blocks
        if any({"STRPOS", "STRNEG"} & increment.blocks.keys() for increment in increments):
            warn(
                f"{path}: SPOS and SNEG are not read, as they are in the axes of each user shell, "
                "which the file does not give. Use shells such as S8R, with OUTPUT=3D."
            )
        for increment in increments:
            yield from _fields(cursor, increment, beams)


def _only_in_lines(blocks: list[Block], count: int) -> Integers:
    is_bare = np.zeros(count, dtype=bool)
    for block in sorted(blocks, key=lambda block: dimension(block.kind)):
        is_bare[block.nodes] = dimension(block.kind) == 1
    return np.flatnonzero(is_bare)


def _nodes_besides(node_ids: Integers, cursor: Cursor, increments: list[_Increment]) -> Integers:
    by_count = {
        rows.count: rows
        for increment in increments
        for name, rows in increment.blocks.items()
        if name in _TENSORS["stress"] and rows.count != len(node_ids)
    }
    if not by_count:
        return node_ids[:0]
    listed = np.concatenate([_read_rows(cursor, rows)[0] for rows in by_count.values()])
    return np.unique(listed[Numbering(node_ids).find(listed) < 0])


def _survey(cursor: Cursor) -> tuple[Integers, Values, list[Block], list[_Increment]]:
    """Reads the mesh, and notes where the results are."""
    nodes: list[tuple[Integers, Values]] = []
    elements: list[NDArray[Any]] = []
    materials: dict[int, str] = {}
    increments: list[_Increment] = []
    step, is_mode, has_ended = 1, False, False
    while not cursor.is_at_end:
        line = cursor.line()
        if line.startswith(b"    2C"):
            nodes.append(_read_rows(cursor, _skip_rows(cursor, line, ["x", "y", "z"])))
        elif line.startswith(b"    3C"):
            elements += _read_elements(cursor, line)
        elif line.startswith(b"    1UMAT") and line[9:14].strip().isdigit():
            materials[int(line[9:14])] = line[14:].decode("utf-8", "replace").strip()
        elif line.startswith(b"    1PSTEP"):
            step = int(line.split()[-1])
        elif line.startswith(b"    1PMODE"):
            is_mode = True
        elif line.startswith(b"  100C"):
            _note_results(cursor, line, step, increments, is_mode=is_mode)
            is_mode = False
        elif line.startswith((b" -1", b" -2", b" -4", b" -5")):
            raise ValueError(f"the line before byte {cursor.at} belongs to no block")
        has_ended = has_ended or line.strip() == b"9999"
    if not nodes:
        raise InputError("there are no nodes. Give a result file of CalculiX.")
    if not has_ended:
        raise EOFError("the closing 9999 is missing, so steps may be too")
    node_ids, points = map(np.concatenate, zip(*nodes, strict=True))
    numbering = Numbering(node_ids)
    blocks = [_block(records, numbering, materials) for records in elements]
    return node_ids, points, blocks, increments


def _note_results(
    cursor: Cursor, header: bytes, step: int, increments: list[_Increment], *, is_mode: bool
) -> None:
    """The modes of a complex frequency step have no type of their own, but a line that says so."""
    line = cursor.line()
    name = line[5:13].decode("ascii").strip()
    entities = [cursor.line() for _ in range(int(line[13:18]))]
    # An entity marked 1, such as the length of a vector, is not stored.
    labels = [entity[5:13].decode("ascii") for entity in entities if entity[37:38] != b"1"]
    telling = header[:24] + header[56:63]
    last = increments[-1] if increments else None
    if last is None or (last.step_number, last.header) != (step, telling) or name in last.blocks:
        analysis, value = int(header[56:58].strip() or 0), float(header[12:24])
        # The state that a buckling analysis starts from has the factor 0.
        kind = (
            None if (analysis, value) == (4, 0) else "mode" if is_mode else _ANALYSES.get(analysis)
        )
        increments.append(_Increment(step, Step(kind or "static", value), telling, {}))
    increments[-1].blocks[name] = _skip_rows(cursor, header, labels)


def _fields(cursor: Cursor, increment: _Increment, beams: Integers) -> Iterator[Field | Other]:
    blocks = dict(increment.blocks)
    for kind, candidates in _TENSORS.items():
        if key := next((key for key in candidates if key in blocks), ""):
            rows, imaginary = blocks.pop(key), blocks.pop(candidates[key], None)
            piece = _piece(cursor, rows, imaginary)
            is_in_beams = len(beams) and piece.values[np.isin(np.asarray(piece.nodes), beams)].any()
            yield Field(
                f"step{increment.step_number}",
                [piece],
                kind,
                named_components(rows.labels[:6]),
                tensor_shear=True,
                caveat=_IN_BEAMS if is_in_beams else "",
                step=increment.step,
            )
            del piece
    yield from map(Other, blocks)


def _piece(cursor: Cursor, rows: _Rows, imaginary: _Rows | None) -> Piece:
    nodes, values = _read_rows(cursor, rows)
    if values.shape[1] == 12:  # magnitudes, and phases in degrees
        values = values[:, :6] * np.exp(1j * np.radians(values[:, 6:]))
    if imaginary is None:
        return Piece(values, nodes)
    others, parts = _read_rows(cursor, imaginary)
    return harmonic([Piece(values, nodes)], [Piece(parts, others)])[0]


def _form(header: bytes) -> int:
    return int(header[73:75] or _SHORT)


def _binary_row(form: int, width: int) -> np.dtype[np.void]:
    return np.dtype([("node", "<i4"), ("values", f"<f{4 * (form - 1)}", (width,))])


def _skip_rows(cursor: Cursor, header: bytes, labels: list[str]) -> _Rows:
    start, count, form = cursor.at, int(header[24:36]), _form(header)
    if form in (_SINGLE, _DOUBLE):
        cursor.skip(count * _binary_row(form, len(labels)).itemsize)
    else:
        cursor.at = cursor.find(b"\n -3", start - 1) + 1
        cursor.release()
    return _Rows(start, cursor.at, count, form, labels)


def _read_rows(cursor: Cursor, rows: _Rows) -> tuple[Integers, Values]:
    """The node numbers and values of a block."""
    cursor.at, width = rows.start, len(rows.labels)
    data = cursor.take(rows.end - rows.start)
    if rows.form in (_SINGLE, _DOUBLE):
        table = np.frombuffer(data, _binary_row(rows.form, width))
        return table["node"].astype(np.int64), table["values"].copy()
    start = 8 if rows.form == _SHORT else 13
    if (regular := _regular_rows(data, rows.count, start, width)) is not None:
        return whole(regular[0]), regular[1:].T
    lines = [content for line in data.splitlines() if (content := line.rstrip())]
    nodes = np.array([int(line[3:start]) for line in lines if line[:3] == b" -1"], dtype=np.int64)
    numbers = b"".join(line[start:] for line in lines)
    if len(numbers) == rows.count * width * _FIXED_WIDTH:
        values = np.frombuffer(numbers, f"S{_FIXED_WIDTH}").astype(np.float64)
    else:
        values = np.array(_LONG_NUMBER.findall(numbers)).astype(np.float64)
    if len(nodes) != rows.count or len(values) != rows.count * width:
        raise ValueError(f"the block at byte {rows.start} lacks values")
    return nodes, values.reshape(rows.count, width)


def _regular_rows(data: bytes, count: int, start: int, width: int) -> Values | None:
    """(1 + width, count), if all lines are alike and all values finite."""
    length, used = data.find(b"\n") + 1, start + width * _FIXED_WIDTH
    if len(data) != count * length or not used < length <= used + 2:
        return None
    lines = np.frombuffer(data, np.uint8).reshape(count, length)
    if (lines[:, -1] != ord("\n")).any():
        return None
    values, row = np.empty((1 + width, count)), 0
    for part in np.array_split(lines, count // _LINES_AT_ONCE + 1):
        # A minus sign may touch the number before it, so part them for the parser of tables.
        cells = np.full((len(part), 1 + width, _FIXED_WIDTH + 1), ord(" "), dtype=np.uint8)
        cells[:, 0, : start - 3] = part[:, 3:start]
        cells[:, 1:, :-1] = part[:, start:used].reshape(-1, width, _FIXED_WIDTH)
        cells[:, -1, -1] = ord("\n")
        _, row = tables.read_rows(
            data=cells.tobytes(),
            offset=0,
            delimiter=" ",
            decimal=".",
            starts_with_number=True,
            targets=np.arange(1 + width),
            values=values,
            row=row,
        )
    return values if row == count else None


def _read_elements(cursor: Cursor, header: bytes) -> list[NDArray[Any]]:
    """Blocks of rows: the number, the type, a group, the material, and the nodes."""
    # The header counts a composite shell once, though each layer is an element.
    least, form, start = int(header[24:36]), _form(header), cursor.at
    if form in (_SINGLE, _DOUBLE):
        if (following := _AFTER_ELEMENTS.search(cursor.data, start)) is None:
            raise EOFError("it ends within its elements")
        words = cursor.array("<i4", (following.start() - start) // 4)
    else:
        text = cursor.take(cursor.find(b"\n -3", start - 1) + 1 - start)
        if form == _SHORT:
            text = re.sub(rb"(?m)^ -[12]|(.{5})", rb"\g<0> ", text)
        words = numbers_in(text, np.int64)
        marked = (words == -1).sum()
        words = words[words >= 0]

    by_type: dict[int, list[NDArray[Any]]] = {}
    for _, records in runs_of_records(
        words, len(words), lambda at: (4 + _size(words[at + 1]), [1])
    ):
        by_type.setdefault(int(records[0, 1]), []).append(records)
    blocks = [np.concatenate(runs) for runs in by_type.values()]
    count = sum(map(len, blocks))
    if count < least or (form < _SINGLE and count != marked):
        raise ValueError("elements are missing, or have too few or too many nodes")
    return blocks


def _size(code: int) -> int:
    if code not in _ELEMENTS:
        raise InputError(f"CalculiX has no element type {code}. Solve it again.")
    return CELL_TYPES[_ELEMENTS[code]][1]


def _block(records: NDArray[Any], numbering: Numbering, materials: dict[int, str]) -> Block:
    kind = _ELEMENTS[records[0, 1]]
    nodes = numbering.rows(records[:, 4:][:, UPRIGHT_EDGES_FIRST.get(kind, slice(None))])
    numbers, which = np.unique(records[:, 3], return_inverse=True)
    names = [materials.get(number, str(number)) for number in numbers.tolist()]
    return Block(kind, nodes, records[:, 0].astype(np.int64), Labels(names, which))
