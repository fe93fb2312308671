"""A factor for each node of a part."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from ..fatigue.assumptions import Doubt


@dataclass(frozen=True, eq=False)
class NodeFactors:
    """``values`` is NaN where a node failed. Where ``is_bound``, the true value is larger."""

    values: Floats
    is_bound: NDArray[np.bool_]
    doubts: list[Doubt]

    @property
    def node(self) -> int | None:
        """The one with the smallest factor, unless all failed."""
        return None if np.isnan(self.values).all() else int(np.nanargmin(self.values))

    @property
    def smallest(self) -> float:
        node = self.node
        return np.nan if node is None else float(self.values[node])
