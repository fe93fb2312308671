"""Formats that hold grids with arrays, as VTK's and XDMF do: in pieces, and through time."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._cell_types import dimension
from backstress.io.fe._mesh import SAME_PLACE, Block, Mesh, points_in_space
from backstress.io.fe._numbering import Integers, Numbering
from backstress.io.fe._results import Contents, Piece, Step
from backstress.io.fe._variables import Location, Variable, fields_of, time_suffix

_NODE_NUMBERS = re.compile(
    r"(ccx_|original_?|global_?)?node[ _]?(ids?|labels?|numbers?)?|nid", re.IGNORECASE
)
# What DOLFINx and VTK write to join the pieces of a parallel run.
_ROWS_IN_THE_WHOLE = ("vtkOriginalPointIds", "GlobalPointIds")
_MATERIAL = re.compile(r"mat(erial)?s?[ _]?(ids?|numbers?)?", re.IGNORECASE)
_PROPERTY = re.compile(
    r"(property|part|block|object|region|section|body)[ _]?(ids?|numbers?)?|pid|gmsh:physical",
    re.IGNORECASE,
)

CellBlock = tuple[str, Integers, Integers]
"""A type, the nodes of its cells, and the rows of those cells in the arrays of their grid."""


@dataclass(frozen=True)
class Array:
    name: str
    width: int
    read: Callable[[], NDArray[Any]]
    labels: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    read: Callable[[], tuple[Any, list[CellBlock]]]
    """The points and the cells."""
    at_nodes: Sequence[Array]
    in_cells: Sequence[Array]
    name: str = ""
    key: Hashable = None
    """Grids with one key have the same points and cells."""
    sets: Mapping[str, Integers] = field(default_factory=dict)
    is_mode: bool = False


@dataclass(frozen=True)
class Frame:
    """The pieces of a model at one time."""

    grids: Sequence[Grid]
    time: float | None = None
    is_later: bool = False
    """It follows another in time, so its nodes must be those of that one."""


@dataclass(frozen=True)
class _Place:
    """Where a grid lies in the whole mesh."""

    nodes: Integers
    elements: Integers
    cell_rows: Integers


def contents_of(
    frames: Sequence[Frame], *, convention: tuple[str, ...] | None = None, hint: str = ""
) -> Contents:
    whole = _Assembly()
    places = [whole.add(frame) for frame in frames]
    mesh = whole.mesh()
    del whole
    yield mesh
    is_used = _carries_stress(mesh)
    variables = []
    for frame, of_grids in zip(frames, places, strict=True):
        step = Step() if frame.time is None else Step("time", frame.time)
        if any(grid.is_mode for grid in frame.grids):
            step = Step("mode", frame.time)
        suffix = "" if frame.time is None else time_suffix(frame.time)
        for location in (Location.NODES, Location.ELEMENTS):
            found: dict[tuple[str, int], list[tuple[Array, _Place]]] = {}
            for grid, place in zip(frame.grids, of_grids, strict=True):
                seen = Counter[str]()  # Arrays of one name in one grid are no pieces of one field.
                for array in grid.in_cells if location else grid.at_nodes:
                    seen[array.name] += 1
                    found.setdefault((array.name, seen[array.name]), []).append((array, place))
            for (name, _), parts in found.items():
                read = partial(_in_cells, is_used) if location else partial(_at_nodes, mesh)
                width, labels = parts[0][0].width, parts[0][0].labels
                variables.append(
                    Variable(name, width, partial(read, parts), location, labels, step, suffix)
                )
    yield from fields_of(variables, convention=convention, hint=hint)


def _rows(array: Array) -> NDArray[Any]:
    values = array.read().reshape(-1, array.width)
    return values if values.dtype.kind in "fc" else values.astype(np.float64)


def _at_nodes(mesh: Mesh, parts: list[tuple[Array, _Place]]) -> list[Piece]:
    return [Piece(_rows(array), mesh.numbers[place.nodes]) for array, place in parts]


def _in_cells(is_used: NDArray[np.bool_], parts: list[tuple[Array, _Place]]) -> list[Piece]:
    """A cell whose values are all NaN has none."""
    pieces = []
    for array, place in parts:
        values = _rows(array)[place.cell_rows]
        kept = is_used[place.elements]
        if array.width > 1:
            kept &= ~np.isnan(values).all(axis=1)
        pieces.append(Piece(values[kept], elements=place.elements[kept]))
    return pieces


def _carries_stress(mesh: Mesh) -> NDArray[np.bool_]:
    """By element number. Facets on the skin of a solid only mark its boundary, and so do lines."""
    top = max(map(dimension, mesh.cells), default=0)
    in_solid = np.zeros(mesh.size, dtype=bool)
    for kind, nodes in mesh.cells.items():
        in_solid[nodes] |= dimension(kind) == 3
    flags = [
        ~in_solid[nodes].all(axis=1)
        if dimension(kind) == 2
        else [dimension(kind) == top] * len(nodes)
        for kind, nodes in mesh.cells.items()
    ]
    used = np.zeros(len(mesh.element_ids), dtype=bool)
    used[mesh.element_ids] = np.concatenate([used[:0], *flags])
    return used


class _Assembly:
    """Gathers the nodes and cells of all grids, each once."""

    def __init__(self) -> None:
        self._points = np.empty((0, 3))
        self._ids: Integers | None = np.empty(0, dtype=np.int64)
        self._regions: list[tuple[Integers, Integers | None]] = []
        self._blocks: list[Block] = []
        self._count = 0
        self._known: dict[Hashable, _Place] = {}
        self._sets: list[tuple[str, Integers]] = []

    def add(self, frame: Frame) -> list[_Place]:
        free, earlier, places = list(self._regions), list(self._blocks), []
        for grid in frame.grids:
            if (place := self._known.get(grid.key)) is None:
                points, cells = grid.read()
                numbers = _numbers(grid, is_piece=len(frame.grids) > 1)
                nodes = self._nodes(points_in_space(points), numbers, free, frame)
                place = self._cells(grid, nodes, cells, earlier)
                self._sets += [(name, nodes[rows]) for name, rows in grid.sets.items()]
                self._sets += [(grid.name, nodes)] if grid.name and len(frame.grids) > 1 else []
            if grid.key is not None:
                self._known[grid.key] = place
            places.append(place)
        return places

    def mesh(self) -> Mesh:
        mesh = Mesh(self._points, self._blocks, node_ids=self._ids)
        mesh.has_element_ids = False  # they are ours
        for name, nodes in self._sets:
            mesh.add_set(name, nodes)
        return mesh

    def _nodes(
        self,
        points: Floats,
        ids: Integers | None,
        free: list[tuple[Integers, Integers | None]],
        frame: Frame,
    ) -> Integers:
        """The rows of a grid's nodes: those of an earlier grid, those of their numbers, or new."""
        reach = SAME_PLACE * np.linalg.norm(np.ptp(points, axis=0)) if len(points) else 0

        def is_near(rows: Integers, places: Floats) -> bool:
            return bool((np.abs(self._points[rows] - places) <= reach).all())

        for index, (rows, numbers) in enumerate(free):
            is_alike = ids is None or numbers is None or np.array_equal(ids, numbers)
            if len(rows) == len(points) and is_alike and is_near(rows, points):
                return free.pop(index)[0]
        rows = np.full(len(points), -1)
        if ids is not None and self._ids is not None:
            found = Numbering(self._ids).find(ids)
            if is_near(found[found >= 0], points[found >= 0]):
                rows, self._ids = found, np.r_[self._ids, ids[found < 0]]
            else:
                self._ids = None
        elif len(points):
            self._ids = None
        if frame.is_later and self._ids is None and len(points):
            raise InputError(
                f"the nodes at time {frame.time} are not those of the times before. Export all "
                'steps on the undeformed mesh, or give the nodes an array "node_id".'
            )
        new = rows < 0
        rows[new] = len(self._points) + np.arange(new.sum())
        self._points = np.concatenate([self._points, points[new]])
        self._regions.append((rows, ids))
        return rows

    def _cells(
        self, grid: Grid, nodes: Integers, cells: list[CellBlock], earlier: list[Block]
    ) -> _Place:
        material, property_ = (_labels(grid, names) for names in (_MATERIAL, _PROPERTY))
        elements = [np.empty(0, dtype=np.int64)]
        for kind, local, rows in cells:
            if local.size and not 0 <= local.min() <= local.max() < len(nodes):
                raise InputError(f"a {kind} uses a node that is not there. Export it again.")
            block = nodes[local]
            ids = _ids_among(block, [other for other in earlier if other.kind == kind])
            new = ids < 0
            ids[new] = self._count + np.arange(new.sum())
            self._count += int(new.sum())
            labels = ("" if each is None else each[rows[new]] for each in (material, property_))
            if new.any():
                self._blocks.append(
                    Block(kind, block if new.all() else block[new], ids[new], *labels)
                )
            elements.append(ids)
        cell_rows = np.concatenate([elements[0], *(rows for _, _, rows in cells)])
        return _Place(nodes, np.concatenate(elements), cell_rows)


def _ids_among(cells: Integers, blocks: list[Block]) -> Integers:
    """The number that each cell has in ``blocks``, or -1."""
    for block in blocks:
        if block.ids is not None and np.array_equal(block.nodes, cells):
            return block.ids.copy()
    if not blocks:
        return np.full(len(cells), -1)
    ids = np.concatenate([block.ids for block in blocks if block.ids is not None])
    every = np.concatenate([*(block.nodes for block in blocks), cells])
    _, first, which = np.unique(every, axis=0, return_index=True, return_inverse=True)
    return np.r_[ids, -1][first[which.ravel()[len(ids) :]].clip(max=len(ids))]  # type: ignore[no-any-return]


def _numbers(grid: Grid, *, is_piece: bool) -> Integers | None:
    named = [array for array in grid.at_nodes if _NODE_NUMBERS.fullmatch(array.name)]
    joining = [array for array in grid.at_nodes if is_piece and array.name in _ROWS_IN_THE_WHOLE]
    for array in named + joining:
        if array.width == 1:
            numbers = array.read().astype(np.int64).ravel()
            if (np.diff(np.sort(numbers)) > 0).all():
                return numbers
    return None


def _labels(grid: Grid, names: re.Pattern[str]) -> Integers | None:
    for array in grid.in_cells:
        if array.width == 1 and names.fullmatch(array.name):
            values = array.read().ravel()
            if np.isfinite(values).all() and (values == np.rint(values)).all():
                return values.astype(np.int64)
    return None
