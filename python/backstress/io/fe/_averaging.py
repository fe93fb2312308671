"""Averages the pieces of a field into one value for each site."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._cell_types import dimension
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Face, Piece, Values, lie_alike
from backstress.io.fe._shells import Patches, element_normals, find_patches, unit
from backstress.io.fe._sites import GROUP_SHIFT, NODE_SHIFT, PATCH_SHIFT, Groups, Sites
from backstress.maps import CELL_SHAPES

_SWAP_FACES = Face.TOP ^ Face.BOTTOM


@dataclass(frozen=True)
class _Shares:
    """Rows of values, and the site that each adds to."""

    rows: Integers
    keys: Integers
    weight: float = 1.0
    normals: Floats | None = None


@dataclass(frozen=True)
class _Plan:
    """How to average pieces that lie where ``pieces`` do. It serves step after step."""

    pieces: list[Piece]
    sites: Sites
    matrix: Any
    """Sparse, (sites, rows). None if the rows are the sites."""


class Averager:
    """Takes the values of a file with the mesh ``own`` to the sites of ``base``.

    ``to_base`` has the row there of each of the file's nodes, unless the meshes are one.
    """

    def __init__(self, own: Mesh, base: Mesh, to_base: Integers | None, groups: Groups) -> None:
        self._own, self._groups = own, groups
        # A table borrows the elements of the mesh that it is given.
        borrows = not own.cells
        self._mesh = base if borrows else own
        self._knows_elements = not borrows or base.has_element_ids
        self._before = to_base if borrows else None
        self._after = None if borrows else to_base
        self._plan: _Plan | None = None

    def averaged(self, pieces: Sequence[Piece]) -> tuple[Sites, Values]:
        if self._plan is None or not lie_alike(pieces, self._plan.pieces):
            self._plan = None
            self._plan = self._planned(pieces)
        if self._plan.matrix is None:
            return self._plan.sites, pieces[0].values
        kind = np.result_type(np.float32, *{piece.values.dtype for piece in pieces})
        values = np.empty((len(self._plan.sites), pieces[0].values.shape[-1]), dtype=kind)
        # A column at a time, since the product would copy all values in double precision.
        for column in range(values.shape[1]):
            rows = np.concatenate([piece.values[..., column].ravel() for piece in pieces])
            values[:, column] = self._plan.matrix @ rows
        return self._plan.sites, values

    def shell_normals(self, piece: Piece) -> Floats:
        """For each first index of the values: its shell's normal, or zero where none is known."""
        mesh, normals = self._mesh, np.zeros((len(piece.values), 3))
        if piece.elements is not None and self._knows_elements:
            elements = mesh.element_rows(piece.elements, piece.instance)
            for kind, places, cells in mesh.by_kind(elements):
                if dimension(kind) == 2:
                    normals[places] = element_normals(mesh, kind, cells)
            return normals
        at_nodes = np.zeros((mesh.size, 3))
        for kind, nodes in mesh.cells.items():
            if dimension(kind) == 2:
                at_nodes[nodes] = element_normals(mesh, kind)[:, None]
        return at_nodes[self._node_rows(piece)]

    def _planned(self, pieces: Sequence[Piece]) -> _Plan:
        from scipy.sparse import csr_array

        shares, count = [], 0
        for piece in pieces:
            shares += [replace(s, rows=s.rows + count) for s in self._shares(piece)]
            count += piece.values[..., 0].size
        places = [replace(p, values=np.broadcast_to(0, p.values.shape), axes=None) for p in pieces]
        keys = np.concatenate([share.keys for share in shares])
        if self._after is not None:
            keys += (self._after[keys >> NODE_SHIFT] - (keys >> NODE_SHIFT)) << NODE_SHIFT
        if len(pieces) == 1 and pieces[0].elements is None and (np.diff(keys) > 0).all():
            return _Plan(places, Sites(keys), None)

        ordered = np.sort(keys)
        distinct = ordered[np.r_[True, ordered[1:] != ordered[:-1]]]
        del ordered
        sites = np.searchsorted(distinct, keys).astype(np.int32)
        del keys
        rows = np.concatenate([share.rows.astype(np.int32) for share in shares])
        weights = np.repeat([s.weight for s in shares], [len(s.rows) for s in shares])
        normals = _mean_normals(shares, sites, len(distinct))
        del shares
        weights /= np.bincount(sites, weights)[sites]
        matrix = csr_array((weights, (sites, rows)), shape=(len(distinct), count))
        return _Plan(places, Sites(distinct, normals), matrix)

    def _shares(self, piece: Piece) -> Iterator[_Shares]:
        for numbers in (piece.nodes, piece.elements):
            if numbers is not None and len(numbers) != len(piece.values):
                raise ValueError(f"there are {len(piece.values)} values for {len(numbers)} places")
        group = self._groups.number(piece.material, piece.property)
        if piece.elements is None or (piece.nodes is not None and not self._knows_elements):
            keys = self._node_rows(piece) << NODE_SHIFT | group << GROUP_SHIFT | piece.face
            yield _Shares(np.arange(len(keys)), keys)
            return
        if not self._knows_elements:
            raise InputError(
                "the values belong to elements, not to nodes. Export the stresses at the nodes, "
                "or give the input deck with --mesh (mesh= in Python)."
            )
        elements = self._mesh.element_rows(piece.elements, piece.instance)
        nodes = None if piece.nodes is None else self._node_rows(piece)
        for kind, places, cells in self._mesh.by_kind(elements):
            if nodes is None:
                table, owners = self._rows_in_order(kind, places, piece.values), elements[places]
            else:
                table, first = self._rows_by_node(kind, places, cells, nodes[places])
                cells, owners = cells[first], elements[places[first]]  # noqa: PLW2901
            groups = self._element_groups[owners]
            yield from self._of_cells(kind, cells, table, np.where(groups, groups, group), piece)

    def _node_rows(self, piece: Piece) -> Integers:
        if piece.nodes is not None:
            rows = self._own.node_rows(piece.nodes, piece.instance)
        elif len(piece.values) == self._own.size:
            rows = np.arange(self._own.size)
        else:
            raise ValueError(f"there are {len(piece.values)} values for {self._own.size} nodes")
        return rows if self._before is None else self._before[rows]

    def _rows_in_order(self, kind: str, places: Integers, values: Values) -> Integers:
        """(elements, nodes): the row of values at each node of each element, or -1."""
        order = self._mesh.given_order[kind]
        if values.ndim == 2:
            return np.broadcast_to(places[:, None], (len(places), len(order)))
        count = values.shape[1]
        if count > len(order) or (kind in CELL_SHAPES and count < CELL_SHAPES[kind].corners):
            raise ValueError(f"a {kind} has values at {count} nodes")
        return np.where(order < count, places[:, None] * count + order, -1)

    def _rows_by_node(
        self, kind: str, places: Integers, cells: Integers, nodes: Integers
    ) -> tuple[Integers, Integers]:
        """The same table from rows that name their node, and the first row of each element."""
        _, first, which = np.unique(cells, return_index=True, return_inverse=True)
        table = np.full((len(first), self._mesh.cells[kind].shape[1]), -1)
        found = np.zeros(len(cells), dtype=bool)
        for column, of_cells in zip(table.T, self._mesh.cells[kind].T, strict=True):
            here = of_cells[cells] == nodes
            column[which[here]] = places[here]
            found |= here
        if not found.all():
            raise InputError(
                f"node {self._mesh.numbers[nodes[found.argmin()]]} has a value in an element that "
                "it is no node of. Use results of one and the same mesh."
            )
        return table, first

    def _of_cells(
        self, kind: str, cells: Integers, table: Integers, groups: Integers, piece: Piece
    ) -> Iterator[_Shares]:
        is_shell = dimension(kind) == 2
        normals = element_normals(self._mesh, kind, cells) if is_shell and piece.face else None
        for local in range(table.shape[1]):
            keys = self._mesh.cells[kind][cells, local] << NODE_SHIFT | groups << GROUP_SHIFT
            keys |= piece.face
            upwards = normals
            if is_shell:
                keys |= self._patches[kind].number[cells, local] << PATCH_SHIFT
            if normals is not None:
                flipped = self._patches[kind].flipped[cells, local]
                keys[flipped] ^= _SWAP_FACES
                upwards = np.where(flipped[:, None], -normals, normals)
            for chosen, rows, weight in _sources(kind, table, local):
                yield _Shares(
                    rows, keys[chosen], weight, None if upwards is None else upwards[chosen]
                )

    @cached_property
    def _patches(self) -> dict[str, Patches]:
        return find_patches(self._mesh)

    @cached_property
    def _element_groups(self) -> Integers:
        """Solids of one material are averaged, but a shell's property also holds its thickness."""
        materials, properties = self._mesh.materials, self._mesh.properties
        counts = {kind: len(nodes) for kind, nodes in self._mesh.cells.items()}
        is_solid = np.repeat([dimension(kind) == 3 for kind in counts], list(counts.values()))
        telling = np.where(is_solid & (materials.index > 0), 0, properties.index)
        width = len(properties.names)
        pairs, which = np.unique(materials.index * np.int64(width) + telling, return_inverse=True)
        names = ((materials.names[p // width], properties.names[p % width]) for p in pairs.tolist())
        return np.array([self._groups.number(*pair) for pair in names], dtype=np.int64)[which]


def _sources(
    kind: str, table: Integers, local: int
) -> Iterator[tuple[NDArray[np.bool_], Integers, float]]:
    """Which elements give a value to their node ``local``, from which rows, with what weight."""
    given = table[:, local] >= 0
    yield given, table[given, local], 1.0
    if not given.all() and kind in CELL_SHAPES:
        corners = table[:, list(CELL_SHAPES[kind].nodes[local])]
        between = ~given & (corners >= 0).all(axis=1)
        for rows in corners[between].T:
            yield between, rows, 1 / corners.shape[1]


def _mean_normals(shares: list[_Shares], sites: NDArray[np.int32], count: int) -> Floats | None:
    if all(share.normals is None for share in shares):
        return None
    each = [np.zeros((len(s.rows), 3)) if s.normals is None else s.normals for s in shares]
    sums = np.stack([np.bincount(sites, axis, count) for axis in np.concatenate(each).T], axis=1)
    return unit(np.asarray(sums, dtype=np.float64))
