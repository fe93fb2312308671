"""VTK's cells, as the types that we know."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress.io.fe._cell_types import CELL_TYPES, SHAPES, cell_type, warn_of_cells
from backstress.io.fe._grids import CellBlock

_EMPTY, _POLYGON = 0, 7
# Each code's type, and where it has that type's nodes. Further nodes lie in faces or inside.
_FIXED = {code: (kind, list(range(size))) for kind, (code, size) in CELL_TYPES.items()} | {
    8: ("quad", [0, 1, 3, 2]),
    11: ("hexahedron", [0, 1, 3, 2, 4, 5, 7, 6]),
    33: ("hexahedron20", list(range(20))),
    34: ("triangle6", list(range(6))),
    37: ("pyramid13", list(range(13))),
}
# Lagrange cells, of any order. Those of the second have the nodes of the quadratic ones; where
# writers differ on their order, their places settle it.
_LAGRANGE = dict(enumerate(SHAPES, start=68))
_BEZIER = dict(enumerate(SHAPES, start=75))
_BY_CORNERS = {**_LAGRANGE, **_BEZIER, 30: "quad", 31: "wedge", 35: "line"}


def vtk_cells(
    source: object, types: NDArray[Any], offsets: NDArray[Any], nodes: NDArray[Any]
) -> Iterator[CellBlock]:
    """``offsets`` has the start of each cell in ``nodes``, and the end of the last."""
    offsets = offsets.astype(np.int64)
    sizes = np.diff(offsets)
    if len(sizes) != len(types) or offsets[-1] > len(nodes) or (sizes < 0).any():
        raise ValueError("the cells do not fit their offsets")
    for code in np.unique(types).tolist():
        for size in np.unique(sizes[types == code]).tolist():
            if found := _type_of(source, code, size):
                rows = np.flatnonzero((types == code) & (sizes == size))
                yield found[0], nodes[offsets[rows, None] + found[1]].astype(np.int64), rows


def _type_of(source: object, code: int, size: int) -> tuple[str, list[int]] | None:
    if code in _FIXED:
        if size < len(_FIXED[code][1]):
            raise ValueError(f"a {_FIXED[code][0]} has {size} nodes")
        return _FIXED[code]
    shape = {3: "triangle", 4: "quad"}.get(size) if code == _POLYGON else _LAGRANGE.get(code)
    if shape and (kind := cell_type(shape, size)):
        return kind, list(range(size))
    if code in _BY_CORNERS:
        kind = _BY_CORNERS[code]
        warn_of_cells(source, f"{kind} with {size} nodes", by_corners=True)
        return kind, list(range(CELL_TYPES[kind][1]))
    if code != _EMPTY:
        warn_of_cells(source, f"{code} in VTK's numbers")
    return None
