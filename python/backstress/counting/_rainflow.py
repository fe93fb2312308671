"""Rainflow counting and the racetrack filter, for one to five channels."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, as_floats
from .._core import counting as core
from .._errors import InputError, LoadError
from ._cycles import Cycles

# Products of four coordinates must not overflow.
_LARGEST = 1e70


def rainflow(points: ArrayLike, *, periodic: bool = False) -> Cycles:
    """Count the cycles of a signal, (n,), or the half-cycles of a path, (n, d) with d up to 5.

    One channel is counted by ASTM E1049. More are counted by the modified Wang-Brown method, in a
    diagram where distance is a von Mises range, such as (sig_xx, √3 tau_xy).

    What does not close counts as half-cycles. With ``periodic``, the last sample leads back to the
    first and everything closes.
    """
    path = _checked(points)
    check_flag("periodic", periodic)
    if path.ndim == 1 or path.shape[1] == 1:
        ranges, mean, count, first, last = core.rainflow(path, periodic)
        mean = mean.reshape(-1, *path.shape[1:])
        return Cycles(range=ranges, mean=mean, count=count, start=first, end=last, chord=ranges)
    ranges, chord, mean, start, end, pieces, first_pieces = core.wang_brown(path, periodic)
    if periodic:
        for position in (start, end):
            np.subtract(position, len(path), out=position, where=position >= len(path))
    return Cycles(
        range=ranges,
        mean=mean.reshape(-1, path.shape[1]),
        count=np.full(len(ranges), 0.5),
        start=start,
        end=end,
        chord=chord,
        _pieces=pieces.reshape(-1, 2),
        _first_pieces=first_pieces,
    )


def racetrack(points: ArrayLike, *, gate: float) -> NDArray[np.int64]:
    """Filter out ranges up to ``gate``, and return the indices of the samples that remain.

    ``points`` is (n,) or (n, d). The first and the last sample remain, and no sample lies farther
    than ``gate`` from the filtered path.
    """
    path = _checked(points)
    if isinstance(gate, bool) or not isinstance(gate, Real) or not 0 <= float(gate) < np.inf:
        raise InputError(f"gate is {gate!r}. Give a range of 0 or more, in the unit of the points.")
    return core.racetrack(path[:, None] if path.ndim == 1 else path, float(gate))


def check_flag(name: str, value: object) -> None:
    """Refuse what is neither True nor False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} is {value!r}, but must be True or False.")


def _checked(points: ArrayLike) -> Floats:
    path = as_floats(points, "points")
    if path.ndim not in {1, 2} or (path.ndim == 2 and not 1 <= path.shape[1] <= 5):
        raise InputError(
            f"points has the shape {path.shape}, but must be (n,), or (n, d) with a row for each "
            "sample and 1 to 5 columns. Transpose channels that lie in rows; turn six tensor "
            "components into a von Mises diagram."
        )
    if not max(path.max(initial=0), -path.min(initial=0)) < _LARGEST:
        place = tuple(np.argwhere(~(np.abs(path) < _LARGEST))[0])
        column = f" in column {place[1]}" if path.ndim == 2 else ""
        raise LoadError(
            f"points is {path[place]}{column}, which cannot be counted. Remove or fill the sample.",
            step=int(place[0]),
        )
    return path
