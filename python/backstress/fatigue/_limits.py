"""Safety factors against the fatigue limit. docs/reference/fatigue-limits.md has the criteria."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, thread_count
from .._checks import check_choice
from .._core import limits as core
from .._core.limits import Measure
from .._errors import MaterialError
from ..material import Material
from ..plasticity import Response
from ._constants import constants
from ._history import finely, tensors
from ._long_life import implied_limits
from .assumptions import Cause, Doubt, ignored_mean, overloads, static_reason, warn_of

_BOTH_LIMITS = ("axial_limit", "torsion_limit")
_ROOT_3 = math.sqrt(3)
# Metals lose a tenth or more of their limit to a mean that equals the amplitude.
_LEAST_MEAN_EFFECT = 1.02

# What is measured, the weight of the normal stress in it, and its value at the fatigue limit.
_Terms = tuple[Measure, float, float]


@dataclass(frozen=True)
class Criterion:
    """A criterion with the constants of a material: a shear plus a weighted normal stress."""

    name: str
    material: Material
    measure: Measure
    weight: float
    limit: float
    assumptions: tuple[str, ...] = ()
    """About the limits that the material leaves out, as sentences."""

    @classmethod
    def of(cls, material: Material, name: str) -> "Criterion":
        check_choice("criterion", name, CRITERIA)
        keys, terms = CRITERIA[name]
        purpose = f'the criterion "{name}"'
        constants(material, (), purpose)
        implied = implied_limits(material)
        if implied:
            material = material.replace(fatigue={key: it.value for key, it in implied.items()})
        assumptions = tuple(limit.reason for limit in implied.values())
        return cls(name, material, *terms(*constants(material, keys, purpose)), assumptions)

    def factors(self, found: NDArray[np.void], f_np: Floats | float = 0.0) -> Floats:
        """The safety factors for what the core has found."""
        overload = overloads(self.material, found["peak_stress"], f_np)
        usage = np.maximum(found["stress"] / self.limit, overload)
        with np.errstate(divide="ignore"):
            return np.asarray(1 / abs(usage))

    def doubts(self, found: NDArray[np.void], f_np: Floats | float = 0.0) -> list[Doubt]:
        breaks = overloads(self.material, found["peak_stress"], f_np) > 1
        reason = static_reason(self.material, Cause.STRESS)
        doubts = [Doubt(breaks, f"Static failure: {reason}. The safety factor is below 1.")]
        if self._ignores_mean():
            subject = f'The criterion "{self.name}", with this ratio of the limits,'
            doubts.append(ignored_mean(found["relative_mean"] * ~breaks, subject, 'Use "sines".'))
        return doubts

    def _ignores_mean(self) -> bool:
        """At the end of its range of torsion_limit / axial_limit, it feels no mean stress."""
        bars = np.zeros((2, 2, 6))
        bars[..., 0] = [[1, -1], [2, 0]]
        alternating, pulsating = core.of_histories(bars, self.measure, self.weight, 1)["stress"]
        return bool(pulsating < _LEAST_MEAN_EFFECT * alternating)


def safety_factor(
    material: Material,
    stress: Response | ArrayLike,
    criterion: str = "findley",
    *,
    threads: int | None = None,
) -> float | Floats:
    """Return the factor on all stresses of a period that brings it to the fatigue limit.

    Args:
        material: Its [fatigue] table needs ``axial_limit`` and ``torsion_limit``. "mcdiarmid"
            needs ``ultimate_strength`` in place of the first, and "sines" needs all three. With
            an S-N curve, the axial limit is by default its knee, and that in torsion 1/√3 of it,
            or more for cast iron.
        stress: A response, or stresses as (steps, 6) or (points, steps, 6).
        criterion: "findley", "matake", "mcdiarmid", "sines", "crossland", "dang-van" or
            "goncalves".
        threads: For a batch. By default, one for each core.

    It is never more than the factor to static failure. It is infinite where no multiple of the
    stresses reaches either limit.
    """
    chosen = Criterion.of(material, criterion)
    given = finely(stress).stress if isinstance(stress, Response) else stress
    stresses = tensors("stress", given, material)
    batch = stresses.reshape(-1, *stresses.shape[-2:])
    found = core.of_histories(batch, chosen.measure, chosen.weight, thread_count(threads))
    f_np = np.reshape(stress.state.f_np, -1) if isinstance(stress, Response) else 0.0
    factors = chosen.factors(found, f_np)
    warn_of(chosen.doubts(found, f_np), noun="point" if stresses.ndim == 3 else None, stacklevel=2)
    return factors if stresses.ndim == 3 else float(factors[0])


def _findley(axial: float, torsion: float) -> _Terms:
    _check_ratio("findley", axial, torsion, least=0.5, below=1)
    root = 2 * math.sqrt(axial / torsion - 1)
    return Measure.worst_plane, (2 - axial / torsion) / root, axial / root


def _matake(axial: float, torsion: float) -> _Terms:
    _check_ratio("matake", axial, torsion, least=0.5)
    return Measure.shear_plane, 2 * torsion / axial - 1, torsion


def _mcdiarmid(torsion: float, ultimate: float) -> _Terms:
    return Measure.shear_plane, torsion / (2 * ultimate), torsion


def _sines(axial: float, torsion: float, ultimate: float) -> _Terms:
    return Measure.mean_hydrostatic, _ROOT_3 * axial / ultimate, torsion


def _crossland(axial: float, torsion: float) -> _Terms:
    _check_ratio("crossland", axial, torsion, least=0.577)
    return Measure.peak_hydrostatic, 3 * torsion / axial - _ROOT_3, torsion


def _dang_van(axial: float, torsion: float) -> _Terms:
    _check_ratio("dang-van", axial, torsion, least=0.5)
    return Measure.dang_van, 3 * torsion / axial - 1.5, torsion


def _goncalves(axial: float, torsion: float) -> _Terms:
    _check_ratio("goncalves", axial, torsion, least=0.577, below=1)
    slope = (torsion - axial / _ROOT_3) / (axial - torsion)
    return Measure.prism, slope, torsion * (1 + slope)


def _check_ratio(
    criterion: str, axial: float, torsion: float, *, least: float, below: float = math.inf
) -> None:
    """Outside its range, a criterion has no constants, or lets tension do good."""
    if not least <= torsion / axial < below:
        upper = f" and below {below:g}" if below < math.inf else ""
        raise MaterialError(
            f"fatigue.torsion_limit / axial_limit is {torsion / axial:.3g}, but the criterion "
            f'"{criterion}" holds only from {least:g}{upper}. Check the two, or choose another.'
        )


CRITERIA: dict[str, tuple[tuple[str, ...], Callable[..., _Terms]]] = {
    "findley": (_BOTH_LIMITS, _findley),
    "matake": (_BOTH_LIMITS, _matake),
    "mcdiarmid": (("torsion_limit", "ultimate_strength"), _mcdiarmid),
    "sines": ((*_BOTH_LIMITS, "ultimate_strength"), _sines),
    "crossland": (_BOTH_LIMITS, _crossland),
    "dang-van": (_BOTH_LIMITS, _dang_van),
    "goncalves": (_BOTH_LIMITS, _goncalves),
}
