"""The equivalent range and mean of a path in a von Mises diagram."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats, thread_count
from .._checks import check_choice, check_finite
from .._core import paths as core
from .._errors import InputError

# In the order of RangeMethod in cpp/src/paths/enclosures.hpp.
RANGE_METHODS = (
    "moi",
    "minimum-ball",
    "circumscribed-ellipsoid",
    "volume-ellipsoid",
    "f-norm-ellipsoid",
    "prismatic-hull",
    "volume-prismatic-hull",
)


@dataclass(frozen=True, eq=False)
class EquivalentRange:
    """The ``range`` of a path, and its ``mean`` of shape (d,). A batch adds a leading axis."""

    range: float | Floats
    mean: Floats


EquivalentRange.__module__ = "backstress"


def equivalent_range(
    points: ArrayLike, method: str = "moi", *, closed: bool = True, threads: int | None = None
) -> EquivalentRange:
    """Return the range and the mean of the straight path that is equivalent to this one.

    Args:
        points: The path in a von Mises diagram, such as σ against τ·√3: (n,), (n, d) or
            (paths, n, d), with d up to 5. It runs straight from point to point.
        method: "moi" uses the moment of inertia of the path, taken as a wire. The others enclose
            it: "minimum-ball", "circumscribed-ellipsoid", "volume-ellipsoid", "f-norm-ellipsoid",
            "prismatic-hull" and "volume-prismatic-hull".
        closed: Whether the path returns from its last point to its first. It affects only "moi".
        threads: For a batch. By default, one for each core.
    """
    check_choice("method", method, RANGE_METHODS)
    path = as_floats(points, "points")
    if path.ndim == 1:
        path = path[:, None]
    if path.ndim not in {2, 3} or not 1 <= path.shape[-1] <= 5 or path.shape[-2] == 0:
        raise InputError(
            f"points has the shape {np.shape(points)}, but must be (n,), (n, d) or (paths, n, d): "
            "a row for each of one or more samples, and 1 to 5 columns of a von Mises diagram."
        )
    check_finite("points", path)
    ranges, means, _ = enclose(path, method, closed=closed, threads=threads)
    if not np.isfinite(ranges).all():
        raise InputError(f"points reaches {abs(path).max():g}, which overflows. Check its unit.")
    return EquivalentRange(ranges if ranges.ndim else float(ranges), means)


def enclose(
    paths: Floats, method: str, *, closed: bool = True, threads: int | None = None
) -> tuple[Floats, Floats, Floats]:
    """The range (...), mean (..., d) and axes (..., d, d) of unchecked paths (..., n, d).

    The axes are rows: a prism's half-edges, or conjugate semi-diameters of a ball or an ellipsoid.
    """
    batch, (n, d) = paths.shape[:-2], paths.shape[-2:]
    ranges, means, axes = core.equivalent_ranges(
        paths.reshape(-1, n, d), RANGE_METHODS.index(method), bool(closed), thread_count(threads)
    )
    return ranges.reshape(batch), means.reshape(*batch, d), axes.reshape(*batch, d, d)
