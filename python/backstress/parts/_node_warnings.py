"""A map's warnings, counted by the part's nodes. The map itself counts each face of a shell."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from backstress._errors import BackstressWarning
from backstress.fatigue.assumptions import Doubt, warn_of
from backstress.io.fe import Integers
from backstress.maps import LOADED_SURFACE, LifeMap

_NO_LIFE = (
    "There is no life, as where the results have no stress. The life is NaN there, and the map's "
    "errors say why."
)


@contextmanager
def counts_held_back() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"[\d,]+ nodes? of [\d,]+: ", BackstressWarning)
        yield


def warn_by_node(result: LifeMap, owners: Integers, nodes: int, *, any_surface: bool) -> None:
    """``owners`` has the node of each row. With ``any_surface``, the user has waived that test."""
    doubts = [
        Doubt(np.bincount(owners[where], minlength=nodes) > 0, reason)
        for where, reason in result._doubts()
        if not (any_surface and reason == LOADED_SURFACE)
    ]
    unsolved = np.bincount(owners[np.isnan(result.damage)], minlength=nodes) > 0
    doubts.append(Doubt(unsolved, _NO_LIFE))
    warn_of(doubts, noun="node", stacklevel=3)
