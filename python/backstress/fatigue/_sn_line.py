"""The most likely S-N line and fatigue limit, from lives with run-outs among them.

Each specimen has a log-normal life about the line, and a log-normal fatigue limit. It is a run-out
if it was loaded below its limit, or stopped before its life ended. All logarithms are decimal.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._errors import InputError

# Exact lives have no scatter, and would make the likelihood infinite.
_LEAST_SPREAD = 1e-4
# What a fatigue limit must add to the log-likelihood to be believed: a one-sided test at 10 %.
_EVIDENCE = 0.82


class Line(NamedTuple):
    """lg N = ``level`` - ``slope`` lg S, with the standard deviation ``spread``."""

    level: float
    slope: float
    spread: float
    limit: float | None = None  # lg S, if the run-outs show one


class _Lives(NamedTuple):
    stress: Floats  # lg S, less its mean
    life: Floats  # lg N
    survived: NDArray[np.bool_]
    slope: float | None  # if it is held
    overlaps: bool  # some specimen survived more than another one failed under

    def misfit(self, values: Floats) -> float:
        """Minus the log-likelihood. After the line's three values come those of a limit."""
        from scipy.special import log_ndtr

        level, slope, log_spread, *limit = values
        slope, spread = self.slope or slope, _spread(log_spread)
        miss = (self.life - level + slope * self.stress) / spread
        excess = np.full(len(miss), np.inf)
        if limit:
            # Without an overlap the limit's scatter is unknown, and taken as that of the line.
            width = _spread(limit[1]) if self.overlaps else spread / max(slope, 1)
            excess = (self.stress - limit[0]) / width
        failure = log_ndtr(excess) - miss**2 / 2 - math.log(spread)
        runout = np.logaddexp(log_ndtr(-excess), log_ndtr(excess) + log_ndtr(-miss))
        return -float(np.where(self.survived, runout, failure).sum())

    def best(self, start: list[float]) -> tuple[float, Floats]:
        from scipy.optimize import minimize

        values, least = np.array(start), math.inf
        # A simplex can collapse early, so it starts afresh until it gains nothing.
        for _ in range(20):
            steps = np.diag([0.05, 0.2, 0.2, 0.01, 0.3][: len(values)])
            simplex = np.vstack([values, values + steps])
            options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-9}
            found = minimize(self.misfit, values, method="Nelder-Mead", options=options)
            if least - found.fun < 1e-7:
                return least, values
            values, least = found.x, found.fun
        raise InputError("The fit of the S-N curve does not settle. Check the lives and run-outs.")


def _spread(logarithm: float) -> float:
    return max(math.exp(min(logarithm, 5.0)), _LEAST_SPREAD)


def most_likely_line(
    amplitudes: Floats, cycles: Floats, survived: NDArray[np.bool_], slope: float | None
) -> Line:
    """Without run-outs, this is the regression of ASTM E739. ``slope`` is held, unless None."""
    centre = float(np.log10(amplitudes).mean())
    stress, life = np.log10(amplitudes) - centre, np.log10(cycles)
    x, y = stress[~survived], life[~survived]
    unknowns = 1 if slope else 2
    if len(x) <= unknowns or (not slope and np.ptp(x) < 1e-6):
        raise InputError(
            "An S-N curve needs three failures or more, at two amplitudes or more. With the slope "
            f"given, two failures will do. There are {len(x)}."
        )
    start = slope or -float(np.polyfit(x, y, 1)[0])
    line = Line(float(np.mean(y + start * x)), start, float(np.std(y + start * x)))
    if survived.any():
        highest = float(stress[survived].max())
        lives = _Lives(stress, life, survived, slope, overlaps=highest > x.min() + 1e-9)
        line = _with_runouts(lives, line, (highest + x.min()) / 2)
    return Line(
        line.level + line.slope * centre,
        line.slope,
        line.spread * math.sqrt(len(x) / (len(x) - unknowns)),  # the most likely one is too small
        None if line.limit is None else line.limit + centre,
    )


def _with_runouts(lives: _Lives, line: Line, likely_limit: float) -> Line:
    start = [line.level, line.slope, math.log(max(line.spread, _LEAST_SPREAD))]
    straight, values = lives.best(start)
    limited, others = lives.best([*start, likely_limit, *([-3.5] if lives.overlaps else [])])
    has_limit = straight - limited > _EVIDENCE
    level, slope, log_spread, *limit = (others if has_limit else values).tolist()
    return Line(level, lives.slope or slope, _spread(log_spread), limit[0] if limit else None)
