"""Hot spots: the local minima of life that are places of their own.

    life   \\                /\\          A, the shortest, is a hot spot. B is part of it, as the
            \\    /\\        /  \\  C /    ridge between them is low. C is another: every way from
             \\ A/  \\ B    /    \\__/     it to a shorter life leads over a high ridge.
              \\/    \\____/

Nodes are compared by their rank among the lives, so that equal lives need no care.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress.io.fe import Integers

# A ridge parts two places if its life is over this many times the longer of theirs. That is about
# a fifth in stress, which is more than the ripple of a usable mesh.
RIDGE = 3.0
# No worse node lies within this many rings of elements around a hot spot.
_RINGS = 2
# A node that is in no cell takes this many others as its neighbours, as in a grid of bricks.
_NEIGHBOURS = 6
# On a stretched grid those all lie in one row. So the way to the nearest worse node is also
# looked at, if that is among so many nodes, and within this share of the part's size.
_SEARCHES = (32, 256, 4096)
_NEARBY = 0.1
_SAMPLES_ON_THE_WAY = 32


def distinct_places(
    life: Floats,
    order: Integers,
    *,
    is_bound: NDArray[np.bool_],
    points: Floats | None,
    cells: Iterable[Integers],
    bodies: Integers,
    count: int,
) -> Integers:
    """The worst node of each of the first ``count`` places.

    ``order`` has the nodes with a life, the worst first; the others part places as a ridge does.
    A life that ``is_bound`` may form a ridge, but is no hot spot. Nodes at one point are one node,
    if they are of the same one of the ``bodies``.
    """
    order = order[np.isfinite(life[order])]
    size = len(order)
    if not size or not count:
        return order[:0]
    # From here on a node is its rank, and all without a finite life share the last.
    rank: NDArray[Any] = np.full(len(life), size, dtype=np.int32)
    rank[order] = np.arange(size)
    lives = np.append(life[order], np.inf)
    if points is not None:
        rank = _least_at_each_point(rank, points, bodies)
    links = [block for block in cells if block.shape[1] > 1]
    is_loose = np.ones(len(life), dtype=bool)
    for block in links:
        is_loose[block] = False
    cloud = None
    # A handful of nodes is a list of chosen places, and no mesh.
    if points is not None and len(points) > _NEIGHBOURS + 1 and is_loose[order].any():
        cloud = _Cloud(points, rank, lives)
        links.append(cloud.links(np.flatnonzero(is_loose & (rank < size))))
    links = [rank[block] for block in links]

    lowest = _lowest_around(np.arange(size + 1, dtype=np.int32), links)
    floors, ridges = _floors_and_ridges(lowest, links)
    for _ in range(_RINGS - 1):
        lowest = _lowest_around(lowest, links)
    is_apart = (lives[ridges] / RIDGE > lives[floors]) & (lowest[floors] == floors)
    floors = floors[is_apart & (rank[order[floors]] == floors) & ~is_bound[order[floors]]]
    nodes: Integers = order[floors]
    if cloud is None:
        return nodes[:count]
    apart = (node for node in nodes if not (is_loose[node] and cloud.leads_to_worse(node)))
    return np.fromiter(islice(apart, count), dtype=np.int64)


def _least_at_each_point(rank: NDArray[Any], points: Floats, bodies: Integers) -> NDArray[Any]:
    """Some files give each element nodes of its own."""
    keys = bodies.astype(np.uint64)
    for coordinate in (points + 0.0).T:  # which makes -0 into 0
        keys = (keys ^ coordinate.view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        keys ^= keys >> np.uint64(29)
    places = np.unique(keys, return_inverse=True)[1]
    least = np.full(len(rank), rank.max())
    np.minimum.at(least, places, rank)
    return np.asarray(least[places])


def _lowest_around(values: NDArray[Any], links: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The least of the values in each node's cells. None passes through a node without a life."""
    lowest = values.copy()
    for block in links:
        least = values[block].min(axis=1)
        for column in block.T:
            np.minimum.at(lowest, column, least)
    lowest[-1] = values[-1]
    return lowest


def _floors_and_ridges(
    downhill: NDArray[Any], links: Sequence[NDArray[Any]]
) -> tuple[Integers, Integers]:
    """Each local minimum, and the highest node on its lowest way to a worse one."""
    last = len(downhill) - 1
    while ((further := downhill[downhill]) != downhill).any():
        downhill = further
    floors = np.flatnonzero(downhill[:last] == np.arange(last))
    basins = np.searchsorted(floors, downhill)

    # In a cell, each node joins its own basin to that of the cell's worst node.
    pairs, heights = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int32)]
    for block in links:
        of_cell = basins[block.min(axis=1)]
        for column in block.T:
            crosses = (basins[column] != of_cell) & (column < last)
            pairs.append(basins[column[crosses]] * len(floors) + of_cell[crosses])
            heights.append(column[crosses])
    joined, which = np.unique(np.concatenate(pairs), return_inverse=True)
    passes = np.full(len(joined), last, dtype=np.int32)
    np.minimum.at(passes, which, np.concatenate(heights))
    return floors, _flooded(len(floors), joined, passes, last)


def _flooded(count: int, joined: Integers, passes: NDArray[Any], last: int) -> Integers:
    """The level at which each basin first meets a deeper one, as the level rises."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    # No pass has the rank 0, which a sparse matrix would take for no link.
    graph = coo_matrix((passes, np.divmod(joined, count)), shape=(count, count), dtype=float)
    tree = minimum_spanning_tree(graph).tocoo()
    rising = np.column_stack([tree.row, tree.col, tree.data])[np.argsort(tree.data)]
    deeper, ridges = list(range(count)), np.full(count, last)

    def deepest(basin: int) -> int:
        while deeper[basin] != basin:
            deeper[basin] = deeper[deeper[basin]]
            basin = deeper[basin]
        return basin

    for one, other, level in rising.astype(np.int64).tolist():
        deep, shallow = sorted((deepest(one), deepest(other)))
        deeper[shallow], ridges[shallow] = deep, level
    return ridges


class _Cloud:
    """Stands in for the cells of nodes that have none."""

    def __init__(self, points: Floats, rank: NDArray[Any], lives: Floats) -> None:
        from scipy.spatial import KDTree

        self._points, self._rank, self._lives = points, rank, lives
        self._tree = KDTree(points, balanced_tree=False)
        self._reach = _NEARBY * float(np.linalg.norm(np.ptp(points, axis=0)))

    def links(self, nodes: Integers) -> Integers:
        nearest = self._nearest(self._points[nodes], _NEIGHBOURS + 1)[1]
        return np.column_stack([np.repeat(nodes, nearest.shape[1]), nearest.ravel()])

    def leads_to_worse(self, node: int) -> bool:
        """Whether a worse node is near, with no ridge on the straight way there."""
        here, rank = self._points[node], self._rank[node]
        for count in _SEARCHES:
            distances, nodes = self._nearest(here, count)
            if (worse := nodes[(self._rank[nodes] < rank) & (distances <= self._reach)]).size:
                way = np.linspace(here, self._points[worse[0]], _SAMPLES_ON_THE_WAY)
                highest = self._rank[self._nearest(way, 1)[1]].max()
                return bool(self._lives[highest] / RIDGE <= self._lives[rank])
        return False

    def _nearest(self, places: Floats, count: int) -> tuple[Floats, Integers]:
        distances, nodes = self._tree.query(places, range(1, min(count, len(self._points)) + 1))
        return distances, nodes
