"""A mesh as a file describes it: nodes, elements, and the names given to parts of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._cell_types import CELL_TYPES, fitted_order
from backstress.io.fe._numbering import Integers, Numbering

Cells = dict[str, Integers]
"""For each of meshio's cell types, a row of node indices per cell, in meshio's order."""

# As a share of its size. A mesh that is deformed by less is still the same one.
SAME_PLACE = 0.02
# The normals of faces take the eighth power of a length, which must not overflow.
_FARTHEST = 1e30


@dataclass(frozen=True, eq=False)
class Labels:
    """A name for each element, as its index in ``names``. A mesh's first is the empty one."""

    names: list[str]
    index: NDArray[Any]


@dataclass(frozen=True, eq=False)
class Block:
    """Elements of one type."""

    kind: str
    """A key of `CELL_TYPES`."""
    nodes: Integers
    """(elements, nodes): rows of the mesh's points, in meshio's order."""
    ids: Integers | None = None
    """The file's numbers. Without them, elements count from 0 through all blocks."""
    material: str | NDArray[Any] | Labels = ""
    """A name for all, or a name or number for each element."""
    property: str | NDArray[Any] | Labels = ""


class Mesh:
    """Elements have rows too: their positions in ``cells``, one type after the other.

    A table may lack points and cells, and a mesh format the node numbers, which then count from 0.
    ``sets`` and ``instances`` map names to rows of nodes; instances may repeat each other's
    numbers. ``has_shells`` says that flat cells are shells rather than plane elements. ``extra``
    is for whatever a reader of results needs from the reader of their mesh.
    """

    def __init__(
        self,
        points: ArrayLike | None,
        blocks: Iterable[Block] = (),
        *,
        node_ids: ArrayLike | None = None,
        size: int = 0,
        instances: Mapping[str, Integers] | None = None,
        has_shells: bool = False,
        extra: Any = None,
    ) -> None:
        self.source = ""
        self.points = None if points is None else points_in_space(points)
        self.node_ids = None if node_ids is None else np.asarray(node_ids, np.int64).ravel()
        counts = {len(rows) for rows in (self.points, self.node_ids) if rows is not None}
        if len(counts) > 1:
            raise ValueError("the nodes are not as many as their numbers")
        self.size = counts.pop() if counts else size
        if self.size == 0:
            raise InputError("there are no nodes. Export the results again.")
        self.sets: dict[str, Integers] = {}
        self.instances = dict(instances or {})
        self.has_shells = has_shells
        self.extra = extra
        self.caveat = ""
        """A warning for the stresses of tables on this mesh, as a `Field` has one."""
        self._numberings: dict[tuple[str, str], Numbering] = {}
        self._take_blocks(list(blocks))

    def _take_blocks(self, blocks: list[Block]) -> None:
        ends = np.cumsum([len(block.nodes) for block in blocks], dtype=np.int64)
        by_kind: dict[str, list[tuple[Block, Integers]]] = {}
        for block, end in zip(blocks, ends, strict=True):
            if len(block.nodes):
                ids = np.arange(end - len(block.nodes), end) if block.ids is None else block.ids
                by_kind.setdefault(block.kind, []).append((block, ids))
        self.has_element_ids = bool(by_kind) and all(block.ids is not None for block in blocks)
        self.cells: Cells = {}
        self.given_order: dict[str, Integers] = {}
        """Where the reader had each node of a type of cell."""
        for kind, pairs in by_kind.items():
            nodes = _joined([block.nodes for block, _ in pairs])
            if nodes.shape[1] != CELL_TYPES[kind][1]:
                raise ValueError(f"a {kind} has {nodes.shape[1]} nodes")
            if not 0 <= nodes.min() <= nodes.max() < self.size:
                raise InputError(f"a {kind} uses a node that is not there. Export it again.")
            order = self.given_order[kind] = fitted_order(kind, self.points, nodes)
            self.cells[kind] = nodes if (np.diff(order) == 1).all() else nodes[:, order]
        ordered = [pair for pairs in by_kind.values() for pair in pairs]
        self.element_ids = _joined([np.empty(0, np.int64), *(ids for _, ids in ordered)])
        self.materials = _labels([(block.material, len(ids)) for block, ids in ordered])
        self.properties = _labels([(block.property, len(ids)) for block, ids in ordered])

    def node_rows(self, numbers: ArrayLike, instance: str = "") -> Integers:
        return self._numbering("node", instance).rows(numbers)

    def element_rows(self, numbers: ArrayLike, instance: str = "") -> Integers:
        return self._numbering("element", instance).rows(numbers)

    def by_kind(self, elements: Integers) -> Iterator[tuple[str, Integers, Integers]]:
        """Each type among rows of elements: where those are in ``elements``, and in `cells`."""
        start = 0
        for kind, nodes in self.cells.items():
            places = np.flatnonzero((elements >= start) & (elements < start + len(nodes)))
            if places.size:
                yield kind, places, elements[places] - start
            start += len(nodes)

    def nodes_of(self, elements: Integers) -> Integers:
        """The rows of the nodes that these rows of elements use."""
        used = np.zeros(self.size, dtype=bool)
        for kind, _, cells in self.by_kind(elements):
            used[self.cells[kind][cells]] = True
        return np.flatnonzero(used)

    def add_set(self, name: str, nodes: Integers) -> None:
        """Sets of one name, as one of nodes and one of elements, become one."""
        self.sets[name] = np.union1d(self.sets.get(name, nodes[:0]), nodes)

    def nodes_by_name(self, labels: Labels) -> dict[str, Integers]:
        """The rows of the nodes of each material, or of each property."""
        order = np.argsort(labels.index, kind="stable")
        starts = np.searchsorted(labels.index[order], np.arange(1, len(labels.names)))
        groups = np.split(order, starts)[1:]
        return dict(zip(labels.names[1:], map(self.nodes_of, groups), strict=True))

    @cached_property
    def numbers(self) -> Integers:
        """The node numbers, or else the rows."""
        return np.arange(self.size) if self.node_ids is None else self.node_ids

    def _numbering(self, what: str, instance: str) -> Numbering:
        name = self._instance_called(instance)
        if (what, name) not in self._numberings:
            ids = self.numbers if what == "node" else self.element_ids
            rows = self.instances[name] if name else None
            if rows is not None and what == "element":
                firsts = _joined([nodes[:, 0] for nodes in self.cells.values()])
                rows = np.flatnonzero(np.isin(firsts, rows))
            advice = "Name the instance of each value." if self.instances and not name else ""
            self._numberings[what, name] = Numbering(ids, what, among=rows, if_repeated=advice)
        return self._numberings[what, name]

    def _instance_called(self, instance: str) -> str:
        if not instance or not self.instances:
            return ""
        if instance in self.instances:
            return instance
        for name in self.instances:
            if name.lower() == instance.lower():
                return name
        raise InputError(
            f'the mesh has no instance "{instance}", but {", ".join(self.instances)}. '
            "Use results of one and the same mesh."
        )


def points_in_space(points: ArrayLike) -> Floats:
    """The points of a plane mesh get a z of zero."""
    array = np.asarray(points, dtype=np.float64)
    if not (np.abs(array) < _FARTHEST).all():
        raise InputError("a node has no finite place. Export the mesh again.")
    return np.pad(array, ((0, 0), (0, 3 - array.shape[1]))) if array.size else np.empty((0, 3))


def _joined(arrays: list[Integers]) -> Integers:
    return np.asarray(arrays[0] if len(arrays) == 1 else np.concatenate(arrays), dtype=np.int64)


def _labels(blocks: list[tuple[str | NDArray[Any] | Labels, int]]) -> Labels:
    positions = {"": 0}
    index = [np.empty(0, dtype=np.int32)]
    for given, count in blocks:
        codes = given.index if isinstance(given, Labels) else np.atleast_1d(given)
        used, which = np.unique(codes, return_inverse=True)
        names = [given.names[i] for i in used] if isinstance(given, Labels) else map(str, used)
        known = [positions.setdefault(name, len(positions)) for name in names]
        index.append(np.broadcast_to(np.array(known, dtype=np.int32)[which], count))
    return Labels(list(positions), np.concatenate(index))
