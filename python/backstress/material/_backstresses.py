"""The constants of a kinematic rule, as the integrator takes them."""

import math
from copy import copy
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    from ._rule_row import Equation

MOST_BACKSTRESSES = 64


@dataclass(frozen=True, kw_only=True, eq=False)
class Backstresses:
    """The yield radius, and each constant of the rule as an array with one value per backstress.

    ``backstresses["chi"]`` finds a constant by its key. The lag constants are empty except under
    the rules of Bower and Ahmadzadeh-Varvani. ``surfaces`` is "mroz" or "garud" under those rules,
    where the stress rises by ``saturation`` over a plastic strain of 1/``rate``.
    """

    yield_radius: float
    rate: tuple[float, ...]
    saturation: tuple[float, ...]
    chi: tuple[float, ...]
    m: tuple[float, ...]
    gamma: tuple[float, ...]
    delta: tuple[float, ...]
    lag_rate: tuple[float, ...] = ()
    lag_weight: tuple[float, ...] = ()
    surfaces: str | None = None

    def __getitem__(self, key: str) -> tuple[float, ...]:
        values: tuple[float, ...] = vars(self)[key]
        return values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Backstresses) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.yield_radius, self.rate, self.saturation))

    @classmethod
    def _of(cls, equation: "Equation", **constants: Any) -> Self:
        """Take the fields, and the constants that only one rule has."""
        terms = cls(
            surfaces=equation.name if equation.is_nested else None,
            **{key.name: constants.pop(key.name) for key in fields(cls) if key.name in constants},
        )
        vars(terms).update(constants, _row=equation)
        return terms

    def _with(self, **changes: Any) -> Self:
        changed = copy(self)
        vars(changed).update(changes)
        return changed

    @property
    def _equation(self) -> "Equation":
        equation: Equation = vars(self)["_row"]
        return equation

    @property
    def _stress_limit(self) -> float:
        return self.yield_radius + self._equation.largest_sum(self)

    @property
    def _stays_within_limit(self) -> bool:
        return self._equation.stays_within_sum(self)

    @property
    def _is_chaboche(self) -> bool:
        return self._equation.is_chaboche(self)

    def _rough_stress(self, plastic_strain: float) -> float:
        """The uniaxial stress, were each backstress to grow linearly up to its saturation."""
        if self.surfaces:
            stress, left = self.yield_radius, plastic_strain
            for rate, saturation in zip(self.rate, self.saturation, strict=True):
                stress += saturation * min(max(rate * left, 0), 1)
                left -= 1 / rate
            return stress
        return self.yield_radius + sum(
            saturation * min(rate * plastic_strain, 1)
            for rate, saturation in zip(self.rate, self.saturation, strict=True)
        )


def overshoot(chi: float, gamma: float) -> float:
    """The size at which a backstress stops growing in tension, over its ``saturation``."""
    return 1 / math.pow(gamma, 1 / (chi + 1)) if gamma > 0 else math.inf
