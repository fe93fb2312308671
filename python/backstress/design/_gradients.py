"""The relative stress gradient at each node of a mesh. See docs/methods/design-factors.md."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._checks import check_choice
from .._errors import InputError
from .._space import as_matrix
from ..maps import CELL_SHAPES, FREE_TRACTION, Surface, find_surface
from ._extremes import largest_ranges, load_chords
from ._patches import Integers, relative_slopes

# In millimetres.
LENGTH_UNITS = {"mm": 1.0, "m": 1e3, "cm": 10.0, "um": 1e-3, "in": 25.4, "ft": 304.8}
# The cosine of the angle within which two directions count as one.
_ALIGNED = 0.8
# A node takes no support from a surface with less than this share of its own stress.
_LEAST_SHARE = 0.5
_NEAREST_EDGES = 8
# In 1/mm. A side with less has no support to hand on.
_NEGLIGIBLE = 1e-4


class _Sides(NamedTuple):
    """The free sides of surface nodes. A node on an edge has several."""

    owners: Integers
    normals: Floats


def relative_gradients(
    points: Floats,
    cells: Mapping[str, Integers],
    stress: NDArray[Any],
    loads: Sequence[Floats],
    *,
    length_unit: str,
    nodes: Integers | None = None,
    groups: Integers | None = None,
    normals: Floats | None = None,
    surface: Surface | None = None,
) -> Floats:
    """Return how fast each row's stress falls into the depth, as a share of itself in 1/mm.

    It is zero where the stress rises, and NaN for a row in no solid or plane element.

    Args:
        stress: (fields, rows, 6), of the whole mesh.
        loads: (steps, fields) for each event.
        nodes: The point of each row, if the rows are not the points.
        groups: A number for each row. Rows of different numbers do not see each other.
        normals: (rows, 3): the sides known to be a surface even if they carry a traction.
        surface: That of the mesh, if it has been found already.
    """
    check_choice("length_unit", length_unit, LENGTH_UNITS)
    cells, is_plane = _continuum(points, cells)
    surface = surface or find_surface(points, cells)
    count = stress.shape[1]
    nodes = np.arange(count) if nodes is None else nodes
    chords = load_chords(loads)
    ranges, chord_of = largest_ranges(stress, chords)
    places = points * LENGTH_UNITS[length_unit]
    is_side = abs(surface.normals[:, 2]) < _ALIGNED if is_plane else slice(None)
    side_nodes, side_normals = surface.nodes[is_side], surface.normals[is_side]

    gradients = np.full(count, np.nan)
    for rows in _grouped(np.zeros(count, np.int64) if groups is None else groups):
        row_of = np.full(len(points), -1)
        row_of[nodes[rows]] = rows
        own_cells = _cells_among(cells, row_of >= 0)
        corners = {kind: own[:, : CELL_SHAPES[kind].corners] for kind, own in own_cells.items()}
        is_corner = np.zeros(len(points), dtype=bool)
        for kind, members in own_cells.items():
            is_corner[corners[kind]] = True
            gradients[row_of[members]] = 0.0

        here = is_corner[side_nodes]
        at, outwards = row_of[side_nodes[here]], side_normals[here]
        is_free = _is_free(np.einsum("nf,fnk->nk", chords[chord_of[at]], stress[:, at]), outwards)
        if normals is not None:
            is_free |= abs(np.sum(normals[at] * outwards, axis=1)) > _ALIGNED
        if not is_free.any():
            continue
        centres, owners = np.unique(side_nodes[here][is_free], return_inverse=True)
        outer, sides = row_of[centres], _Sides(owners, outwards[is_free])
        # Both fits fall short at a notch: one since corners lie far apart, and the other where
        # a solver has only interpolated the stress between them.
        is_quadratic = any(own.shape != corners[kind].shape for kind, own in own_cells.items())
        for patches in (corners, own_cells) if is_quadratic else (corners,):
            slopes = relative_slopes(
                places,
                patches,
                stress,
                row_of=row_of,
                centres=centres,
                loads=chords[chord_of[outer]],
            )
            found = _on_surface(places[centres], slopes, sides)
            gradients[outer] = np.maximum(gradients[outer], found)

        is_corner[centres] = False
        inner = row_of[is_corner]
        nearest = outer[_tree(places[centres]).query(places[is_corner])[1]]
        gradients[inner] = gradients[nearest] * (ranges[nearest] >= _LEAST_SHARE * ranges[inner])
        for kind, members in own_cells.items():
            _interpolate(gradients, ranges, kind, row_of[members])
    return gradients


def _interpolate(gradients: Floats, ranges: Floats, kind: str, members: Integers) -> None:
    """Give the nodes between corners their mean gradient over their mean stress."""
    for node, between in enumerate(CELL_SHAPES[kind].nodes):
        if len(between) > 1:
            ends = members[:, between]
            total = ranges[ends].sum(axis=1)
            weighted = np.sum(gradients[ends] * ranges[ends], axis=1)
            gradients[members[:, node]] = weighted / np.where(total > 0, total, 1)


def _continuum(points: Floats, cells: Mapping[str, Integers]) -> tuple[dict[str, Integers], bool]:
    """The solids; or else the cells of a plane mesh, and True."""
    known = {kind: rows for kind, rows in cells.items() if kind in CELL_SHAPES and len(rows)}
    if solids := {kind: rows for kind, rows in known.items() if CELL_SHAPES[kind].is_solid}:
        return solids, False
    if known and np.ptp(points[:, 2]) == 0:
        return known, True
    raise InputError(
        "support takes the stress gradient from solid or plane elements, but the mesh has "
        f"{'only shells' if known else 'none'}. Leave support out, and give its effect as "
        "strength_factor."
    )


def _grouped(groups: Integers) -> list[Integers]:
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def _cells_among(cells: Mapping[str, Integers], has_row: NDArray[np.bool_]) -> dict[str, Integers]:
    if has_row.all():
        return dict(cells)
    begun = {kind: rows[has_row[rows[:, 0]]] for kind, rows in cells.items()}
    whole = {kind: rows[has_row[rows].all(axis=1)] for kind, rows in begun.items()}
    return {kind: rows for kind, rows in whole.items() if len(rows)}


def _is_free(stress: Floats, normals: Floats) -> NDArray[np.bool_]:
    """A side that carries the stress is a cut through the part, or a support."""
    tensors = as_matrix(np.nan_to_num(stress, posinf=0, neginf=0))
    traction = np.linalg.norm(np.einsum("nij,nj->ni", tensors, normals), axis=1)
    return np.asarray(traction < FREE_TRACTION * np.linalg.norm(tensors, axis=(1, 2)))


def _on_surface(places: Floats, slopes: Floats, sides: _Sides) -> Floats:
    """Each node takes its steepest side. Beside an edge, it is also below the edge's other side.

    Without that, the flank of a bent beam would have no support right next to the top, and would
    seem the worse place of the two.
    """
    steepness = np.sum(slopes[sides.owners] * sides.normals, axis=1)
    order = np.lexsort((-steepness, sides.owners))
    steepest = order[np.unique(sides.owners[order], return_index=True)[1]]
    gradients, outwards = np.maximum(steepness[steepest], 0), sides.normals[steepest]

    is_apart = np.sum(sides.normals * outwards[sides.owners], axis=1) < _ALIGNED
    edges = np.unique(sides.owners[is_apart])
    edges = edges[gradients[edges] > _NEGLIGIBLE]
    if not len(edges):
        return np.asarray(gradients)
    ranks = range(1, min(_NEAREST_EDGES, len(edges)) + 1)
    distances, nearest = _tree(places[edges]).query(places, k=list(ranks))
    own = gradients.copy()
    for distance, edge in zip(distances.T, edges[nearest].T, strict=True):
        depth = np.sum((places[edge] - places) * outwards[edge], axis=1)
        is_below = (depth > _ALIGNED * distance) & (depth * own[edge] < 1)
        shared = np.minimum(np.sum(slopes * outwards[edge], axis=1), own[edge])
        gradients = np.maximum(gradients, shared * is_below)
    return np.asarray(gradients)


def _tree(places: Floats) -> Any:
    from scipy.spatial import KDTree

    # From deep inside, much of the surface is nearly as near, and large leaves search it faster.
    return KDTree(places, leafsize=64)
