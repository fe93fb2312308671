"""The result of a count."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._errors import InputError
from ._matrix import Bins, CycleMatrix, cycle_matrix


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Cycles:
    """The cycles that ``rainflow`` has counted. Each array has one entry per cycle.

    Attributes:
        range: The cycle's range. With several channels it is the moment-of-inertia (MOI) range.
        mean: The midpoint of its two reversals.
        count: 1 for a whole cycle, or 0.5 for a half.
        start: The sample of its first reversal. With several channels it may be fractional.
        end: The sample of its second reversal.
        chord: The straight distance between the reversals.
    """

    range: Floats
    mean: Floats
    count: Floats
    start: NDArray[Any]
    end: NDArray[Any]
    chord: Floats
    _pieces: Floats | None = field(default=None)
    _first_pieces: NDArray[np.int64] | None = field(default=None)

    def __len__(self) -> int:
        return len(self.range)

    def __repr__(self) -> str:
        largest = self.range.max(initial=0)
        return f"<Cycles: {self.count.sum():g} in {len(self)} rows, largest range {largest:g}>"

    def matrix(self, bins: Bins = 16) -> CycleMatrix:
        """The rainflow matrix: the count in classes of range and mean.

        ``bins`` is the number of classes of both, or a pair: for each, a number or the edges. With
        several channels, the mean is its distance from the origin.
        """
        means = self.mean
        if means.ndim == 2:
            means = means[:, 0] if means.shape[1] == 1 else np.linalg.norm(means, axis=1)
        return cycle_matrix(self.range, means, self.count, None, bins)

    def pieces(self, row: int) -> Floats:
        """The first and last sample of each stretch of the path in a half-cycle, (pieces, 2).

        On a periodic path they may lie in the next period.
        """
        if self._pieces is None or self._first_pieces is None:
            raise InputError(
                "Only a count of 2 to 5 channels has pieces. With one, use start and end."
            )
        return self._pieces[self._first_pieces[:-1][row] : self._first_pieces[1:][row]]


Cycles.__module__ = "backstress"
