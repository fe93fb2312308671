"""Nastran's coordinate systems, and the axes of its elements. Axes are rows in the basic system."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._shells import unit

# From the corners of a solid to the vectors R, S and T of Nastran's Quick Reference Guide.
_SPANS = {
    4: [[-1, -1, 1, 1], [-1, 1, -1, 1], [-1, 1, 1, -1]],
    8: [[-1, 1, 1, -1, -1, 1, 1, -1], [-1, -1, 1, 1, -1, -1, 1, 1], [-1, -1, -1, -1, 1, 1, 1, 1]],
}
# A wedge's z is said only to lie between its axis and the normal of its midplane.
_UPRIGHT = np.cos(np.radians(2))


@dataclass(frozen=True)
class Definition:
    """A CORD1 or CORD2 entry: an origin, a point on the z axis, and one in the xz plane."""

    kind: str
    """R, C or S."""
    grids: tuple[int, ...] = ()
    reference: int = 0
    coordinates: tuple[float, ...] = ()


class Systems:
    def __init__(self) -> None:
        self._frames: dict[int, tuple[str, Floats, Floats]] = {0: ("R", np.zeros(3), np.eye(3))}

    def define(
        self, definitions: dict[int, Definition], grid: Callable[[int], tuple[int, Floats]]
    ) -> None:
        """``grid`` gives a grid point's system and coordinates. One system may rest on another.

        Those that cannot be placed are an error only if something uses them.
        """
        waiting, before = dict(definitions), 0
        while len(waiting) != before:
            before = len(waiting)
            for number, definition in list(waiting.items()):
                points = np.reshape(definition.coordinates, (-1, 3))
                places = [
                    *map(grid, definition.grids),
                    *((definition.reference, p) for p in points),
                ]
                if all(system in self._frames for system, _ in places):
                    a, b, c = (self.in_basic(system, xyz[None])[0] for system, xyz in places)
                    z, y = unit(b - a), unit(np.cross(b - a, c - a))
                    if y.any():
                        self._frames[number] = definition.kind, a, np.array([np.cross(y, z), y, z])
                    del waiting[number]

    def in_basic(self, system: int, coordinates: Floats) -> Floats:
        kind, origin, axes = self._frame(system)
        first, second, third = coordinates.T
        if kind == "C":
            angle = np.radians(second)
            coordinates = np.stack([first * np.cos(angle), first * np.sin(angle), third], axis=1)
        elif kind == "S":
            polar, angle = np.radians(second), np.radians(third)
            across = np.sin(polar)
            directions = [across * np.cos(angle), across * np.sin(angle), np.cos(polar)]
            coordinates = first[:, None] * np.stack(directions, axis=1)
        return np.asarray(origin + coordinates @ axes)

    def axes_at(self, system: int, points: Floats) -> Floats:
        """(3, 3) for a rectangular system, and otherwise (..., 3, 3) for points (..., 3)."""
        kind, origin, axes = self._frame(system)
        if kind == "R":
            return axes
        x, y, z = np.moveaxis((points - origin) @ axes.T, -1, 0)
        angle = np.arctan2(y, x)[..., None]
        outwards = np.cos(angle) * axes[0] + np.sin(angle) * axes[1]
        around = np.cross(axes[2], outwards)
        if kind == "C":
            return np.stack([outwards, around, np.cross(outwards, around)], axis=-2)
        polar = np.arctan2(np.hypot(x, y), z)[..., None]
        radial = np.sin(polar) * outwards + np.cos(polar) * axes[2]
        return np.stack([radial, np.cross(around, radial), around], axis=-2)

    def _frame(self, system: int) -> tuple[str, Floats, Floats]:
        if system not in self._frames:
            raise InputError(
                f"coordinate system {system} is used, but no valid CORD1 or CORD2 defines it. "
                "Give the whole bulk data with --mesh (mesh= in Python), or use the basic system."
            )
        return self._frames[system]


def flat_shell_axes(corners: Floats) -> Floats:
    """(n, 3, 3). A triangle's x follows its first edge; a quadrilateral's bisects its diagonals."""
    a, b, c, *d = corners.swapaxes(0, 1)
    if not d:
        return _triad(b - a, c - a)
    one, other = unit(c - a), unit(d[0] - b)
    return _triad(one - other, one + other)


def curved_shell_axes(corners: Floats, middles: Floats) -> Floats:
    """(n, corners, 3, 3), for CTRIA6 and CQUAD8, whose axes follow the lines of ξ and η."""
    following, preceding = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
    # The tangents at each corner, along the parabolas of its two edges.
    forwards = 4 * middles - 3 * corners - following
    backwards = 4 * np.roll(middles, 1, axis=1) - 3 * corners - preceding
    (f1, f2, f3, *f4), (b1, b2, b3, *b4) = forwards.swapaxes(0, 1), backwards.swapaxes(0, 1)
    if not f4:
        return _triad(np.stack([f1, -b2, b3 - f3], axis=1), np.stack([b1, f2 - b2, -f3], axis=1))
    xi = unit(np.stack([f1, -b2, -f3, b4[0]], axis=1))
    eta = unit(np.stack([b1, f2, -b3, -f4[0]], axis=1))
    one, other = unit(xi + eta), unit(eta - xi)
    return _triad(one - other, one + other)


def solid_axes(corners: Floats) -> Floats | None:
    """(n, 3, 3): x and y are the nearest to R and S. None for pyramids and leaning wedges."""
    if corners.shape[1] in _SPANS:
        left, _, right = np.linalg.svd(np.array(_SPANS[corners.shape[1]], np.float64) @ corners)
        x, y, _ = (left @ right).swapaxes(0, 1)
        return _triad(x, y)
    if corners.shape[1] != 6:
        return None
    bottom, top = corners[:, :3], corners[:, 3:]
    axes = flat_shell_axes((bottom + top) / 2)
    upright = np.sum(unit((top - bottom).mean(axis=1)) * axes[:, 2], axis=1)
    return axes if (upright > _UPRIGHT).all() else None


def _triad(x: Floats, in_plane: Floats) -> Floats:
    x, z = unit(x), unit(np.cross(x, in_plane))
    return np.stack([x, np.cross(z, x), z], axis=-2)
