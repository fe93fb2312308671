"""Life under ratcheting and fatigue together, after Ahmadzadeh."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import as_floats
from .._errors import BackstressWarning, InputError
from ..material import NOT_NEGATIVE, Range
from ._numbers import checked_columns, checked_number

Pairs: TypeAlias = Sequence[Sequence[float]]

_LONGEST_LIFE = 1e100


@dataclass(frozen=True, kw_only=True)
class RatchetingFatigue:
    """A life model for uniaxial ratcheting, which blends two curves of damage against life.

    The damage at failure is ξ·fatigue + (1 − ξ)·ratcheting. Each curve is a sum of terms
    ``(coefficient, exponent)`` in the cycles to failure; a constant has the exponent 0.

    Attributes:
        fatigue: The curve of fully reversed tests, in one of the measures of ``loop_damage``.
        ratcheting: The curve of ``ratcheting_damage``.
        weights: Pairs (mean stress / amplitude, ξ), in rising order. ξ is interpolated linearly,
            from 1 at zero mean. ``calibrated`` finds them from tests.
    """

    fatigue: Pairs
    ratcheting: Pairs
    weights: Pairs = ()

    def __post_init__(self) -> None:
        for name in ("fatigue", "ratcheting"):
            terms = self._store_pairs(name)
            if not terms or any(size < 0 or exponent > 0 for size, exponent in terms):
                raise InputError(
                    f"{name} is {terms}, but needs terms (coefficient, exponent) that fall with "
                    "the life: no coefficient below zero, and no exponent above."
                )
        weights = self._store_pairs("weights")
        rises = (np.diff([0, *(ratio for ratio, _ in weights)]) > 0).all()
        if not rises or not all(0 <= weight <= 1 for _, weight in weights):
            raise InputError(
                f"weights is {weights}, but needs positive, rising ratios, with weights of 0 to 1."
            )

    def calibrated(self, *, ratio: ArrayLike, damage: ArrayLike, life: ArrayLike) -> Self:
        """Return a copy with the weights that tests give.

        Each test is given by its ratio of mean to amplitude, its ``loop_damage`` and its life.
        """
        ratios, damages, lives = checked_columns(1, ratio=ratio, damage=damage, life=life)
        if min(ratios.min(), damages.min()) <= 0 or lives.min() < 1:
            raise InputError(
                "Each test needs a positive ratio and damage, and a life of 1 or more."
            )
        upper = np.array([_value(self.fatigue, cycles) for cycles in lives])
        lower = np.array([_value(self.ratcheting, cycles) for cycles in lives])
        if (upper <= lower).any():
            raise InputError(
                f"At a life of {lives[upper <= lower][0]:g} the fatigue curve is not above the "
                "ratcheting curve. Check their units."
            )
        found = (damages - lower) / (upper - lower)
        for test in np.flatnonzero((found < 0) | (found > 1)):
            message = f"Test {test + 1} lies outside the two curves, so it is taken at the nearer."
            warnings.warn(message, BackstressWarning, stacklevel=2)
        weights = [(each, found.clip(0, 1)[ratios == each].mean()) for each in np.unique(ratios)]
        return replace(self, weights=weights)

    def weight(self, ratio: float) -> float:
        """Return ξ at a ratio of mean to amplitude. Beyond the last ratio, it warns."""
        ratio = checked_number("ratio", ratio, NOT_NEGATIVE)
        ratios, weights = np.transpose([(0, 1), *self.weights])
        if ratio > 0 and not self.weights:
            raise InputError("There are no weights. Give them, or find them with calibrated().")
        if ratio > ratios[-1]:
            message = (
                f"ratio is {ratio:g}, beyond the last weight at {ratios[-1]:g}, which is held."
            )
            warnings.warn(message, BackstressWarning, stacklevel=2)
        return float(np.interp(ratio, ratios, weights))

    def damage(self, life: float, *, ratio: float) -> float:
        """Return the damage per cycle under which a part lasts ``life`` cycles."""
        return self._blend(checked_number("life", life, Range(at_least=1)), self.weight(ratio))

    def life(self, damage: float, *, ratio: float) -> float:
        """Return the cycles to failure at a ``loop_damage``; infinity below the curves' limit."""
        from scipy.optimize import brentq

        damage, weight = checked_number("damage", damage, NOT_NEGATIVE), self.weight(ratio)
        if damage <= self._blend(_LONGEST_LIFE, weight):
            return math.inf
        if damage > self._blend(1, weight):
            raise InputError(
                f"damage is {damage:g}, above the {self._blend(1, weight):g} that breaks the part "
                "in one cycle. Check its unit."
            )

        def excess(logarithm: float) -> float:
            return self._blend(math.exp(logarithm), weight) - damage

        return math.exp(brentq(excess, 0, math.log(_LONGEST_LIFE) + 1))

    def _blend(self, life: float, weight: float) -> float:
        return weight * _value(self.fatigue, life) + (1 - weight) * _value(self.ratcheting, life)

    def _store_pairs(self, name: str) -> Pairs:
        values = as_floats(getattr(self, name), name)
        if values.size and (values.shape[1:] != (2,) or not np.isfinite(values).all()):
            raise InputError(f"{name} must be a list of pairs of finite numbers.")
        pairs = tuple(map(tuple, values.tolist()))
        object.__setattr__(self, name, pairs)
        return pairs


RatchetingFatigue.__module__ = "backstress"


def _value(terms: Pairs, life: float) -> float:
    return sum(size * math.pow(life, exponent) for size, exponent in terms)
