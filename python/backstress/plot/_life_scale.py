"""The colours of lives, in pictures and reports: warm where metal is at risk, cool where safe."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from backstress._arrays import Floats

NO_RESULT, EXCLUDED = "#a667c9", "#858b92"
_DARK_RED, _RED, _ORANGE, _YELLOW = "#7a0a1c", "#d7301f", "#f98e3c", "#fbdc8a"
_BLUE, _PALE_BLUE, _GREY = "#6f9fca", "#aec6dc", "#d9dde1"
# Without a target the scale starts at the shortest life, but at no more than this many decades.
# So 1e8 repeats are cool even where they are the shortest.
_LONGEST_HOT = 6.0
# Below a target, the colours stop changing after this many decades.
_MOST_BELOW = 3.0


@dataclass(frozen=True)
class ColourScale:
    """``colours`` lie at the ``levels``, which are decades. A level that is doubled is a step."""

    levels: tuple[float, ...]
    colours: tuple[str, ...]

    @classmethod
    def of_lives(cls, life: Floats, target: float | None) -> Self:
        """With a ``target``, exactly the lives that miss it are warm."""
        shortest = math.log10(life[life > 0].min(initial=np.inf))
        if target is None:
            low = min(shortest, _LONGEST_HOT)
            levels = tuple(low + above for above in (0, 0.3, 0.7, 1.3, 2, 3))
            return cls(levels, (_DARK_RED, _RED, _ORANGE, _YELLOW, _PALE_BLUE, _GREY))
        goal = math.log10(target)
        return cls.around(goal, below=min(max(goal - shortest, 1), _MOST_BELOW), above=3)

    @classmethod
    def around(cls, goal: float, *, below: float, above: float) -> Self:
        levels = (goal - below, goal - below / 2, goal, goal, goal + above / 2, goal + above)
        return cls(levels, (_DARK_RED, _RED, _ORANGE, _BLUE, _PALE_BLUE, _GREY))

    @property
    def stops(self) -> list[tuple[float, str]]:
        """Each colour at its place from 0 to 1."""
        low, high = self.levels[0], self.levels[-1]
        places = [(level - low) / (high - low) for level in self.levels]
        return list(zip(places, self.colours, strict=True))

    def shades(self, values: Floats) -> Floats:
        """The place of each value on the scale, from 0 to 1. NaN stays."""
        low, high = self.levels[0], self.levels[-1]
        with np.errstate(divide="ignore"):
            return np.asarray(((np.log10(values) - low) / (high - low)).clip(0, 1))
