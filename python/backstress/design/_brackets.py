"""A search for the largest load that each of many nodes bears, by the secant within a bracket."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats

Rows = NDArray[np.intp]

# On the life, and on the load where the life jumps past the target. Both are logarithms.
_LIFE_TOLERANCE, _LOAD_TOLERANCE = 2e-3, 1e-4
# A first guess at the power of the load by which damage grows.
_USUAL_SLOPE = 6.0
# The longest step to take on the word of a slope.
_LONGEST_STEP = 3.0
# Without a slope, steps start at the tolerance, since a guess often lies right at a jump.
_BLIND_GROWTH, _LEAST_SECOND_STEP = 4.0, 0.03


class Brackets:
    """Loads are logarithms of the factor, and an excess is that of the damage over the allowed.

    A node is done when ``found`` has its load. It is infinite beyond ``lowest`` and ``highest``.
    """

    def __init__(self, guesses: Floats, lowest: float, highest: float) -> None:
        count = len(guesses)
        self.trials = np.clip(guesses, lowest, highest)
        self.found = np.full(count, np.nan)
        self.open: Rows = np.arange(count)
        self._lowest, self._highest = lowest, highest
        self._borne, self._failed = np.full(count, -np.inf), np.full(count, np.inf)
        # The latest trial with a finite excess, and that excess.
        self._last = np.full((2, count), np.nan)
        # How far the last trial lay from the one before, and that one from its own.
        self._steps = np.zeros((2, count))

    def take(self, excess: Floats) -> None:
        """Learn from the ``trials`` of the ``open`` nodes. A NaN ends a node without a result."""
        rows = self.open
        load = self.trials[rows]
        borne = self._borne[rows] = np.where(excess <= 0, load, self._borne[rows])
        failed = self._failed[rows] = np.where(excess > 0, load, self._failed[rows])
        self.found[rows] = np.select(
            [
                np.isnan(excess),
                abs(excess) <= _LIFE_TOLERANCE,
                failed - borne <= _LOAD_TOLERANCE,
                borne >= self._highest,
                failed <= self._lowest,
            ],
            [np.nan, load, borne, np.inf, -np.inf],
            np.nan,
        )
        self.trials[rows] = np.clip(self._next(rows, load, excess), self._lowest, self._highest)
        self._steps[:, rows] = abs(self.trials[rows] - load), self._steps[0, rows]
        self._last[:, rows] = np.where(np.isfinite(excess), [load, excess], self._last[:, rows])
        self.open = rows[np.isnan(self.found[rows]) & ~np.isnan(excess)]

    def _next(self, rows: Rows, load: Floats, excess: Floats) -> Floats:
        borne, failed = self._borne[rows], self._failed[rows]
        (last_load, last_excess), (step, step_before) = self._last[:, rows], self._steps[:, rows]
        with np.errstate(invalid="ignore", divide="ignore"):
            slope = np.where(
                np.isnan(last_load), _USUAL_SLOPE, (excess - last_excess) / (load - last_load)
            )
            secant = np.clip(-excess / slope, -_LONGEST_STEP, _LONGEST_STEP)
            is_sound = np.isfinite(excess) & (slope > 0)
            is_sound &= (borne < load + secant) & (load + secant < failed)
            is_bracketed = np.isfinite(failed - borne)
            # Brent's rule: a secant that does not close in gives way to halving, so it must end.
            is_sound &= ~is_bracketed | (step_before == 0) | (abs(secant) < step_before / 2)
            blind = np.where(
                step > 0, np.maximum(_BLIND_GROWTH * step, _LEAST_SECOND_STEP), _LOAD_TOLERANCE / 2
            )
            otherwise = np.where(is_bracketed, (borne + failed) / 2, load - np.sign(excess) * blind)
        return np.where(is_sound, load + secant, otherwise)
