"""A part's skin with few enough triangles for a browser, and all of its shortest lives."""

from dataclasses import dataclass

import numpy as np

from backstress._arrays import Floats
from backstress.plot import triangles_of
from backstress.report._contents import Integers, MeshLives

_MOST_VERTICES = 80_000
# The nodes of shortest life are never merged, so that hot spots keep the mesh's own shape.
_KEPT_SHARE = 0.2
_FINEST_GRID = 2048
_GROWTH = 1.1


@dataclass(frozen=True, eq=False)
class Skin:
    """Each vertex stands for the nodes in one box of a grid, or for one node."""

    nodes: Integers
    """The rows of the nodes on the skin."""
    vertices: Integers
    """The vertex of each of those."""
    points: Floats
    triangles: Integers

    @property
    def is_coarsened(self) -> bool:
        return len(self.points) < len(self.nodes)

    def least(self, values: Floats) -> Integers:
        """For each vertex, the row of its node of least value. NaN is the greatest."""
        order = np.lexsort((values[self.nodes], self.vertices))
        firsts = np.searchsorted(self.vertices[order], np.arange(len(self.points)))
        return self.nodes[order[firsts]]


def skin_of(mesh: MeshLives, most: int = _MOST_VERTICES) -> Skin:
    """Without faces, all nodes are on it."""
    triangles = triangles_of(mesh.faces)
    nodes = np.unique(triangles) if len(triangles) else np.arange(len(mesh.points))
    points, vertices = mesh.points[nodes], np.arange(len(nodes))
    if len(nodes) > most:
        vertices = _merged(points, mesh.life[nodes], most)
        sums = np.column_stack([np.bincount(vertices, axis) for axis in points.T])
        points = sums / np.bincount(vertices)[:, None]
    triangles = vertices[np.searchsorted(nodes, triangles)]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    # The two sides of a thin wall may have become one.
    a, b, c = np.sort(triangles, axis=1).T
    firsts = np.unique((a * len(points) + b) * len(points) + c, return_index=True)[1]
    return Skin(nodes, vertices, points, triangles[firsts])


def _merged(points: Floats, life: Floats, most: int) -> Integers:
    kept = np.argsort(life)[: int(_KEPT_SHARE * most)]
    kept = kept[np.isfinite(life[kept])]
    places = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    divisions = float(_FINEST_GRID)
    while True:
        boxes = (places * divisions).astype(np.int64) @ (_FINEST_GRID + 1) ** np.arange(3)
        boxes[kept] = -1 - np.arange(len(kept))
        used, vertices = np.unique(boxes, return_inverse=True)
        if len(used) <= most:
            return vertices
        divisions /= max(_GROWTH, np.sqrt(len(used) / most))
