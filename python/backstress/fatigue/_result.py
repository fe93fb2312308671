"""The result of a life calculation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from ..counting import Bins, CycleMatrix, cycle_matrix


@dataclass(frozen=True, eq=False, repr=False)
class DamagingCycles:
    """The cycles counted on the critical plane, one to a row.

    ``range`` and ``mean`` are those of the counted strain, or stress. ``start`` and ``end`` are
    the sample numbers of its reversals. ``normal_stress`` is the largest during the cycle, and
    ``damage`` includes ``count``.
    """

    start: Floats
    end: Floats
    count: Floats
    range: Floats
    mean: Floats
    normal_stress: Floats
    parameter: Floats
    damage: Floats

    def __len__(self) -> int:
        return len(self.count)

    def __repr__(self) -> str:
        return f"<{self.count.sum():g} cycles in {len(self)} rows, damage {self.damage.sum():.4g}>"

    def matrix(self, bins: Bins = 16) -> CycleMatrix:
        """The count and the damage in classes of range and mean, as in ``Cycles.matrix``."""
        return cycle_matrix(self.range, self.mean, self.count, self.damage, bins)


@dataclass(frozen=True, kw_only=True, eq=False)
class Life:
    """A life by Miner's rule. For a batch, each number has an entry for each point.

    Attributes:
        model: The name of the damage model.
        repeats: How often the history can be repeated. It is infinite if there is no damage.
        damage: The damage of one pass of the history.
        normal: The unit normal of the critical plane, or None for a model without one.
        shear_direction: The counted direction on that plane, for the models that count shear.
        case: With ``free_surface=True``: "A" for a crack along the surface, "B" for one into it.
        cycles: The counted cycles, each with its damage.
        interval: The 90 % interval of the life. Only the model "best-estimate" has one.
        static_failure: Whether the load breaks the point at once. ``repeats`` is then 0.
        estimated: The law that estimated the constants, or None if they were measured.
    """

    model: str
    repeats: float | Floats
    damage: float | Floats
    normal: Floats | None
    shear_direction: Floats | None
    case: str | NDArray[np.str_] | None
    cycles: DamagingCycles | tuple[DamagingCycles, ...]
    static_failure: bool | NDArray[np.bool_] = False
    interval: tuple[float, float] | tuple[Floats, Floats] | None = None
    estimated: str | None = None


Life.__module__ = "backstress"
