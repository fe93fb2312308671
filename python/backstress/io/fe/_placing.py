"""Puts the fields of a file on a part's mesh: in global axes, with a value for each site."""

from dataclasses import dataclass, replace

import numpy as np

from backstress._arrays import Floats
from backstress._components import AXES
from backstress._errors import InputError, warn
from backstress._space import as_matrix
from backstress.io.fe._averaging import Averager
from backstress.io.fe._mesh import SAME_PLACE, Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Field, Piece, Step, Values
from backstress.io.fe._shells import projected_axes
from backstress.io.fe._sites import Groups, Sites
from backstress.io.fe._tensors import in_our_order, order_of
from backstress.maps import FREE_TRACTION

_FROM_CELLS = (
    "has one value per element, which is averaged to the nodes. That understates the stress at "
    "a notch; export it at the nodes if you can."
)
_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
_TENSORS_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class Placed:
    field: Field
    """What the file says of it. Its pieces are gone."""
    sites: Sites
    values: Values
    """(sites, width)"""
    was_nodal: bool = False
    """The file had one value for each node, so its writer did any averaging."""


class Placer:
    """``shear_strain`` is the user's word on strains that the file does not vouch for."""

    def __init__(self, own: Mesh, base: Mesh, groups: Groups, shear_strain: str | None) -> None:
        to_base = None if own is base else _matching_nodes(own, base)
        self._averager = Averager(own, base, to_base, groups)
        self._source = own.source
        self._shear_strain = shear_strain
        self._has_plane_shells = False
        self._caveat = "" if own.cells else base.caveat

    def placed(self, field: Field) -> Placed | None:
        """None if the field has no values at all."""
        pieces = [piece for piece in field.pieces if len(piece.values)]
        if not pieces:
            return None
        if len({piece.values.shape[-1] for piece in pieces}) > 1:
            raise ValueError(f"the pieces of {field.name} differ in their components")
        field = replace(field, values=(), caveat=field.caveat or self._caveat)
        field, pieces = self._in_global_axes(field, pieces)
        sites, values = self._averager.averaged(pieces)
        if values.dtype.kind == "c" and field.step.kind != "mode":
            field = replace(field, step=Step("harmonic", field.step.value))
        elif field.step.kind == "frequency":
            field = replace(field, step=Step("mode", field.step.value))
        if any(p.nodes is None and p.elements is not None and p.values.ndim == 2 for p in pieces):
            field = replace(field, caveat=field.caveat or _FROM_CELLS)
        was_nodal = all(p.elements is None and not (p.material or p.property) for p in pieces)
        return Placed(field, sites, values, was_nodal)

    def _in_global_axes(self, field: Field, pieces: list[Piece]) -> tuple[Field, list[Piece]]:
        known = field.components or field.convention
        axes = [self._axes(piece, known, field.kind) for piece in pieces]
        if all(each is None for each in axes):
            return field, pieces
        order = order_of(field, pieces[0].values.shape[-1], None, self._source)
        tensors = [in_our_order(p.values, order, f'{self._source}: "{field.name}"') for p in pieces]
        if field.kind == "strain":
            is_open = not field.tensor_shear and self._shear_strain is None
            if "zz" not in order or (is_open and any(each[..., 3:].any() for each in tensors)):
                return field, pieces  # which is refused, with the reason, if it is ever used
            if not field.tensor_shear and self._shear_strain == "engineering":
                tensors = [each * [1, 1, 1, 0.5, 0.5, 0.5] for each in tensors]
        turned = [
            replace(piece, values=values if own is None else in_global_axes(values, own))
            for piece, values, own in zip(pieces, tensors, axes, strict=True)
        ]
        return replace(field, components=AXES, tensor_shear=True), turned

    def _axes(self, piece: Piece, components: tuple[str, ...] | None, kind: str) -> Floats | None:
        if piece.in_shell_axes and (normals := self._averager.shell_normals(piece)).any():
            return projected_axes(normals)
        is_known = piece.axes is not None or piece.in_shell_axes is not None
        if is_known or not piece.face or components is None:
            return piece.axes
        columns = {axes: piece.values[..., i] for i, axes in enumerate(components) if axes}
        if any(values.any() for axes, values in columns.items() if axes.count("z") == 1):
            return None
        normals = self._averager.shell_normals(piece)
        if len(columns) >= 6 and kind == "stress" and not columns["zz"].any():
            # Beside solids, a shell's plane stress has six columns, but its traction shows it.
            stress = as_matrix(in_our_order(piece.values, components, self._source))
            traction = np.einsum("n...ij,nj->n...i", stress, normals)
            self._has_plane_shells |= np.abs(traction).max() > FREE_TRACTION * np.abs(stress).max()
        is_plane = len(columns) < 6 or self._has_plane_shells
        return projected_axes(normals) if is_plane and normals.any() else None


def in_global_axes(tensors: Values, axes: Floats) -> Values:
    """``tensors`` is (n, ..., 6) in our order. The rows of ``axes``, (..., 3, 3), are its own."""
    leading = axes.shape[:-2] + (1,) * (tensors.ndim + 1 - axes.ndim)
    axes = np.broadcast_to(axes.reshape(*leading, 3, 3), (*tensors.shape[:-1], 3, 3))
    turned = np.empty(tensors.shape, np.result_type(tensors, np.float32))
    for start in range(0, len(tensors), _TENSORS_AT_ONCE):
        rows = slice(start, start + _TENSORS_AT_ONCE)
        matrices = axes[rows].swapaxes(-1, -2) @ as_matrix(tensors[rows]) @ axes[rows]
        turned[rows] = matrices[..., _ROWS, _COLUMNS]
    return turned


def _matching_nodes(own: Mesh, base: Mesh) -> Integers:
    """The row in ``base`` of each node, by number or else by row."""
    if own.node_ids is not None and base.node_ids is not None:
        rows = _by_number(own, base)
    elif own.size != base.size:
        raise InputError(
            f"{own.source} has {own.size:,} nodes, but {base.source} has {base.size:,}. "
            "Use results of one and the same mesh."
        )
    elif own.node_ids is None:
        rows = _by_row(own, base)
    elif np.ptp(own.node_ids) + 1 != base.size or own.node_ids.min() > 1:
        raise InputError(
            f"{own.source} numbers its nodes with gaps, and {base.source} not at all. "
            'Give the mesh an array "node_id".'
        )
    else:
        rows = own.node_ids - own.node_ids.min()
        if own.points is None and own.node_ids.min() == 1:
            warn(
                f"{base.source} has no node numbers, so its rows are taken for the nodes 1, 2, 3 "
                f'and so on of {own.source}. Give it an array "node_id" to be sure.'
            )
    if own.points is not None and base.points is not None:
        apart = np.linalg.norm(own.points - base.points[rows], axis=1)
        if apart.max() > SAME_PLACE * np.linalg.norm(np.ptp(base.points, axis=0)):
            row = int(apart.argmax())
            raise InputError(
                f"node {own.numbers[row]} lies {apart[row]:.3g} from its place in {base.source}. "
                "Use results of one and the same mesh, in one unit of length."
            )
    return rows


def _by_number(own: Mesh, base: Mesh) -> Integers:
    rows = np.full(own.size, -1)
    for name, nodes in own.instances.items():
        rows[nodes] = base.node_rows(own.numbers[nodes], name)
    if (rest := rows < 0).any():
        rows[rest] = base.node_rows(own.numbers[rest])
    if (counts := np.bincount(rows)).max() > 1:
        raise InputError(
            f"several nodes have the number {base.numbers[counts.argmax()]}, and {base.source} has "
            "no instances to tell them apart. Give the mesh of the whole assembly."
        )
    return rows


def _by_row(own: Mesh, base: Mesh) -> Integers:
    """Rows without numbers or places could as well be in the order of the mesh's numbers."""
    if own.points is None and (np.diff(base.numbers) < 0).any() and len(base.instances) < 2:
        warn(
            f"{own.source} has no node numbers, so its rows are taken in the order of the nodes in "
            f"{base.source}, which is not that of their numbers. Give the numbers to be sure."
        )
    return np.arange(base.size)
