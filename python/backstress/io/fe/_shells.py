"""Which shell elements share a smooth surface at a node, and which of them are upside down."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress.io.fe._cell_types import dimension
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._numbering import Integers
from backstress.maps import CELL_SHAPES

# Averaging across a fold of 20° loses 3 % of the stress that crosses it. Sharper ones are kept.
_SMOOTH = np.cos(np.radians(20))
# Abaqus projects z in place of x where x is within 0.1° of the normal.
_ALONG_NORMAL = np.cos(np.radians(0.1))


@dataclass(frozen=True)
class Patches:
    """For each node of each element of one type."""

    number: Integers
    """Counts the smooth stretches of shell that meet at the node, from 1."""
    flipped: NDArray[np.bool_]
    """Whether the element's top is the bottom of the first element in that stretch."""


def unit(vectors: Floats) -> Floats:
    """One of no length stays zero."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(np.divide(vectors, length, out=np.zeros_like(vectors), where=length > 0))


def element_normals(mesh: Mesh, kind: str, cells: Integers | slice = slice(None)) -> Floats:
    """Unit vectors towards the top."""
    assert mesh.points is not None
    a, b, c, *d = (mesh.points[n] for n in mesh.cells[kind][cells, : CELL_SHAPES[kind].corners].T)
    return unit(np.cross(c - a, (d[0] if d else a) - b))


def projected_axes(normals: Floats) -> Floats:
    """The default axes of Abaqus's shells. Without a normal, they are the global ones."""
    z = np.where(normals.any(axis=1, keepdims=True), normals, [0.0, 0.0, 1.0])
    x = np.where(np.abs(z[:, :1]) > _ALONG_NORMAL, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    x -= np.sum(x * z, axis=1, keepdims=True) * z
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    return np.stack([x, np.cross(z, x), z], axis=1)


def find_patches(mesh: Mesh) -> dict[str, Patches]:
    """Two elements join along an edge that only they have, unless it is a fold."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    shells = {kind: nodes for kind, nodes in mesh.cells.items() if dimension(kind) == 2}
    # An item is one node of one element, and has a top and a bottom.
    nodes = np.concatenate([rows.ravel() for rows in shells.values()])
    ends = np.cumsum([rows.size for rows in shells.values()])
    edges, normals = [], []
    for (kind, rows), end in zip(shells.items(), ends, strict=True):
        items = np.arange(end - rows.size, end).reshape(rows.shape)
        count = CELL_SHAPES[kind].corners
        start = items[:, :count]
        middle = items[:, count : 2 * count] if rows.shape[1] > count else np.full(start.shape, -1)
        edges.append(np.stack([start, np.roll(start, -1, axis=1), middle], axis=-1).reshape(-1, 3))
        normals.append(element_normals(mesh, kind).repeat(count, axis=0))
    one, other, flips = _links(nodes, np.concatenate(edges), np.concatenate(normals))

    size = len(nodes)
    pairs = np.r_[one, one + size], np.r_[other + size * flips, other + size * ~flips]
    graph = coo_array((np.ones(len(pairs[0]), dtype=bool), pairs), shape=(2 * size, 2 * size))
    top, bottom = connected_components(graph, directed=False)[1].reshape(2, size)
    keys, which = np.unique(nodes * (2 * size) + np.minimum(top, bottom), return_inverse=True)
    owners = keys // (2 * size)
    number = (np.arange(1, len(keys) + 1) - np.searchsorted(owners, owners))[which]
    parts = zip(np.split(number, ends[:-1]), np.split(top > bottom, ends[:-1]), strict=True)
    return {
        kind: Patches(numbers.reshape(rows.shape), flipped.reshape(rows.shape))
        for (kind, rows), (numbers, flipped) in zip(shells.items(), parts, strict=True)
    }


def _links(
    nodes: Integers, edges: Integers, normals: Floats
) -> tuple[Integers, Integers, NDArray[np.bool_]]:
    """The pairs of items that join, and whether top meets bottom.

    ``edges`` has the items at the start, end and middle of each edge of each element.
    """
    start, end = nodes[edges[:, 0]], nodes[edges[:, 1]]
    keys = np.minimum(start, end) * (nodes.max() + 1) + np.maximum(start, end)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    firsts = firsts[np.diff(firsts, append=len(keys)) == 2]
    one, other = order[firsts], order[firsts + 1]
    # Neighbours that agree on the top run along their edge in opposite directions.
    flips = start[one] == start[other]
    cosine = np.sum(normals[one] * normals[other], axis=1) * np.where(flips, -1, 1)
    smooth = (cosine > _SMOOTH) & (start != end)[one]
    one, other, flips = one[smooth], other[smooth], flips[smooth]
    facing = np.where(flips[:, None], edges[other], edges[other][:, [1, 0, 2]])
    # The doubled corner of a collapsed quadrilateral is one node.
    doubled = edges[start == end]
    a = np.r_[edges[one].ravel(), doubled[:, 0], doubled[:, 0]]
    b = np.r_[facing.ravel(), doubled[:, 1], doubled[:, 2]]
    flips = np.r_[flips.repeat(3), np.zeros(2 * len(doubled), dtype=bool)]
    kept = (a >= 0) & (b >= 0) & (nodes[a] == nodes[b])
    return a[kept], b[kept], flips[kept]
