"""The gradient of a stress at a node, by least squares over the elements around it."""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._space import MANDEL
from ..maps import CELL_SHAPES

Integers = NDArray[np.int64]

_NODES_AT_ONCE = 4000
_VALUES_AT_ONCE = 2_000_000
# A wall of one element shows no curvature of the stress. Penalties on the quadratic and the cubic
# terms then leave the straight line. They cost a patch that does show one next to nothing.
_PENALTIES = {1: 0.0, 2: 1e-3, 3: 0.1}
_TERMS = [term for power in _PENALTIES for term in combinations_with_replacement(range(3), power)]
# The stress at a notch is no polynomial, so a node's weight falls steeply with its distance. This
# keeps that of a very near one within bounds, as a squared share of the patch's size.
_NEAR, _FALL = 0.1, 4
# A direction in which a patch is thinner than this share of its length has no gradient.
_FLAT = 1e-6


def relative_slopes(
    points: Floats,
    cells: Mapping[str, Integers],
    stress: NDArray[Any],
    *,
    row_of: Integers,
    centres: Integers,
    loads: Floats,
) -> Floats:
    """(centres, 3): the gradient of the stress over its value, at the points ``centres``.

    Each has its own mix ``loads`` of the fields of ``stress``, which has the rows ``row_of`` the
    points. The stress around it is projected on its own, so it keeps a sign.
    """
    slopes = np.zeros((len(centres), 3))
    for chosen, patches in _patches(len(points), cells, centres, max(6 * len(stress), 40)):
        around = stress[:, row_of[patches]]
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            own = np.einsum("nf,fnk->nk", loads[chosen], stress[:, row_of[centres[chosen]]])
            weights = own * MANDEL**2
            weights /= np.sum(weights * own, axis=1, keepdims=True)
            projected = (around @ weights[:, :, None])[..., 0]
            changes = np.einsum("nf,fnp->np", loads[chosen], projected) - 1
        offsets = points[patches] - points[centres[chosen], None]
        is_known = np.isfinite(changes)
        slopes[chosen] = _fitted(offsets * is_known[..., None], np.where(is_known, changes, 0))
    return slopes


def _patches(
    count: int, cells: Mapping[str, Integers], centres: Integers, width: int
) -> Iterator[tuple[Integers, Integers]]:
    """Batches of places in ``centres``, with equally many points around each.

    A parabola needs three layers of nodes: one ring of quadratic elements, or two of linear ones.
    """
    from scipy import sparse

    sizes = np.concatenate([np.full(len(rows), rows.shape[1]) for rows in cells.values()])
    members = np.concatenate([rows.ravel() for rows in cells.values()])
    starts = np.concatenate([[0], np.cumsum(sizes)])
    to_nodes = sparse.csr_array((np.ones(len(members), bool), members, starts), (len(sizes), count))
    to_cells = to_nodes.T.tocsr()
    is_linear = any(rows.shape[1] == CELL_SHAPES[kind].corners for kind, rows in cells.items())
    for start in range(0, len(centres), _NODES_AT_ONCE):
        near = to_cells[centres[start : start + _NODES_AT_ONCE]] @ to_nodes
        if is_linear:
            near = near @ to_cells @ to_nodes
        lengths = np.diff(near.indptr)
        for length in np.unique(lengths):
            alike = np.flatnonzero(lengths == length)
            parts = min(1 + len(alike) * length * width // _VALUES_AT_ONCE, len(alike))
            for part in np.array_split(alike, parts):
                yield start + part, near.indices[near.indptr[part, None] + np.arange(length)]


def _fitted(offsets: Floats, changes: Floats) -> Floats:
    """The slope at the origin of the cubic through it that fits best, for each patch."""
    # In axes that make the patch round, flat and long elements count as any other.
    squares, axes = np.linalg.eigh(offsets.swapaxes(1, 2) @ offsets / offsets.shape[1])
    is_thick = squares > _FLAT**2 * squares[:, -1:]
    to_round = axes * (is_thick / np.sqrt(np.where(is_thick, squares, 1)))[:, None]
    places = offsets @ to_round

    # With these factors, turning the axes does not change the penalties.
    factors = np.sqrt([len(set(permutations(term))) for term in _TERMS])
    terms = factors * np.stack([places[..., term].prod(axis=-1) for term in _TERMS], axis=-1)
    distances = np.sum(places**2, axis=-1)
    weighted = (terms / (distances[..., None] + _NEAR) ** _FALL).swapaxes(1, 2)
    matrix = weighted @ terms
    diagonal, powers = range(len(_TERMS)), np.array([len(term) for term in _TERMS])
    size = matrix[:, diagonal, diagonal][:, powers == 2].mean(axis=1, keepdims=True)
    penalties = np.array([_PENALTIES[power] for power in powers])
    matrix[:, diagonal, diagonal] += np.where(size > 0, size, 1) * penalties
    matrix[:, range(3), range(3)] += ~is_thick
    solution = np.linalg.solve(matrix, weighted @ changes[..., None])
    return np.asarray((to_round @ solution[:, :3])[..., 0])
