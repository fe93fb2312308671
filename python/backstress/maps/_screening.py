"""The damage below which a node is screened.

It is fixed before the map begins, from a few nodes that look worst. So it is the same for every
chunk, worker and resumed run. If a worse node turns up later, some were only computed needlessly.
"""

import math
import numbers
from collections.abc import Iterable

import numpy as np

from .._errors import InputError
from ._fields import Fields
from ._job import Work

_FIRST_PILOTS = 8


def checked_screen(screen: object) -> float | None:
    if screen is None:
        return None
    if isinstance(screen, bool) or not (
        isinstance(screen, numbers.Real) and 1 <= float(screen) < math.inf
    ):
        raise InputError(
            f"screen is {screen!r}, but must be a factor on the shortest life, 1 or more."
        )
    return float(screen)


def least_damage(job: Work, fields: Fields, chunks: Iterable[Fields], threads: int) -> float:
    """Zero screens nothing. Nodes that fail or break at once do not count as the worst."""
    if job.screen is None or not job.channels.size:
        return 0.0
    severity = np.concatenate([job.severity(chunk) for chunk in chunks])
    if np.isinf(severity).all():
        return 0.0
    order = np.argsort(-severity, kind="stable")
    start, count = 0, _FIRST_PILOTS
    while start < len(order):
        found = job.solve(fields.part(order[start : start + count]), threads)
        if (damage := found["damage"][found["fault"] == 0]).size:
            # Where nothing is damaged, nodes that are sure to have none can still be left out.
            return float(max(damage.max() / job.screen, np.finfo(float).tiny))
        start, count = start + count, 2 * count
    return 0.0
