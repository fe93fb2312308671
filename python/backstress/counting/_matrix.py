"""Counted cycles in classes of range and mean."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._errors import InputError

Bins = int | tuple[ArrayLike, ArrayLike] | list[ArrayLike]

_MOST_BINS = 4096
# Means that differ by less than this share of the signal's size differ only by rounding.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class CycleMatrix:
    """``count`` and ``damage`` have a row for each class of range and a column for each of mean.

    A class includes its lower edge, and the last one its upper edge too. ``damage`` is None for
    cycles that were only counted.
    """

    range_edges: Floats
    mean_edges: Floats
    count: Floats
    damage: Floats | None = None


def cycle_matrix(
    ranges: Floats, means: Floats, count: Floats, damage: Floats | None, bins: Bins
) -> CycleMatrix:
    """Every cycle falls into a class, so the sums are those of the cycles."""
    pair: object = [bins, bins] if isinstance(bins, Integral) else bins
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(
            f"bins is {bins!r}, but must be a number of classes, or a pair for the range and the "
            "mean, each a number of classes or their edges."
        )
    widest = float(ranges.max(initial=0)) or 1.0
    low, high = (float(means.min()), float(means.max())) if len(means) else (0.0, 0.0)
    if high - low <= _ROUNDING * max(widest, abs(high)):
        margin = max(widest / 2, _ROUNDING * abs(high))
        low, high = low - margin, high + margin
    edges = _edges("range", pair[0], ranges, 0.0, widest), _edges("mean", pair[1], means, low, high)

    def summed(weights: Floats) -> Floats:
        return np.histogram2d(ranges, means, edges, weights=weights)[0]

    return CycleMatrix(*edges, summed(count), None if damage is None else summed(damage))


def _edges(name: str, given: ArrayLike, values: Floats, low: float, high: float) -> Floats:
    if isinstance(given, Integral):
        if isinstance(given, bool) or not 1 <= int(given) <= _MOST_BINS:
            raise InputError(f"bins asks for {given} classes of {name}. Give 1 to {_MOST_BINS}.")
        return np.linspace(low, high, int(given) + 1)
    edges = as_floats(given, "bins")
    if edges.ndim != 1 or len(edges) < 2 or not (edges[1:] > edges[:-1]).all():
        raise InputError(f"The edges of the {name} in bins must be two or more rising numbers.")
    if len(values) and not edges[0] <= values.min() <= values.max() <= edges[-1]:
        raise InputError(
            f"The edges of the {name} in bins go from {edges[0]:g} to {edges[-1]:g}, but the "
            f"cycles go from {values.min():g} to {values.max():g}. Widen them."
        )
    return edges.copy()
