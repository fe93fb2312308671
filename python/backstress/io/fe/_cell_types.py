"""The types of cell, under meshio's names and with their nodes in its order, which is VTK's."""

import numpy as np

from backstress._arrays import Floats
from backstress._errors import warn
from backstress.io.fe._numbering import Integers
from backstress.maps import CELL_SHAPES

CELL_TYPES = {
    "vertex": (1, 1),
    "line": (3, 2),
    "triangle": (5, 3),
    "quad": (9, 4),
    "tetra": (10, 4),
    "hexahedron": (12, 8),
    "wedge": (13, 6),
    "pyramid": (14, 5),
    "line3": (21, 3),
    "triangle6": (22, 6),
    "quad8": (23, 8),
    "tetra10": (24, 10),
    "hexahedron20": (25, 20),
    "wedge15": (26, 15),
    "pyramid13": (27, 13),
    "quad9": (28, 9),
    "hexahedron27": (29, 27),
    "wedge18": (32, 18),
}
"""VTK's code for each of meshio's cell types, and the number of nodes."""

SHAPES = ("line", "triangle", "quad", "tetra", "hexahedron", "wedge", "pyramid")
"""In the order of VTK's Lagrange and Bézier cells."""

UPRIGHT_EDGES_FIRST = {
    "hexahedron20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
    "wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
}
"""Where a format has our nodes if its upright edges come before those on top."""

_CELLS_TO_SAMPLE = 64
# A node clearly belongs to a place if it is this much nearer to it than any other node is.
_CLEARLY_NEAREST = 0.25


def cell_type(shape: str, nodes: int) -> str | None:
    """The type of a shape such as "tetra" or "hex" with this many nodes."""
    fits = (
        kind for kind, (_, size) in CELL_TYPES.items() if kind.startswith(shape) and size == nodes
    )
    return next(fits, None)


def richest_type(shape: str, nodes: int) -> str:
    """The type that the first of these nodes make up, where the others lie in faces or inside."""
    kind = next(filter(None, (cell_type(shape, count) for count in range(nodes, 0, -1))), None)
    if kind is None:
        raise ValueError(f"a {shape} has {nodes} nodes")
    return kind


def warn_of_cells(source: object, what: str, *, by_corners: bool = False) -> None:
    """Of cells that are left out, or of which only the corners are kept."""
    effect = (
        "are taken by their corners, so their other nodes count as inside the part"
        if by_corners
        else "are left out of the mesh and its surface"
    )
    warn(
        f"{source}: cells of the type {what} {effect}. Export linear or quadratic ones if you can."
    )


def dimension(kind: str) -> int:
    if kind in CELL_SHAPES:
        return 3 if CELL_SHAPES[kind].is_solid else 2
    return 0 if kind == "vertex" else 1


def fitted_order(kind: str, points: Floats | None, cells: Integers) -> Integers:
    """The columns of ``cells`` in our order, as far as their places show it.

    Programs that write one format do not all agree on the order of the nodes between the corners.
    """
    order = np.arange(cells.shape[1])
    shape = CELL_SHAPES.get(kind)
    if shape is None or points is None or shape.corners == len(order):
        return order
    places = points[cells[:: len(cells) // _CELLS_TO_SAMPLE + 1]]
    middles = [places[:, list(ends)].mean(axis=1) for ends in shape.nodes[shape.corners :]]
    gaps = np.array(middles)[:, :, None] - places[:, shape.corners :]
    distances = np.linalg.norm(gaps, axis=-1).mean(axis=1)
    nearest, second = np.sort(distances, axis=1).T[:2]
    found = distances.argmin(axis=1)
    if (nearest < _CLEARLY_NEAREST * second).all() and len(set(found)) == len(found):
        order[shape.corners :] = shape.corners + found
    return order
