"""The [stress_life] table from the lives of tests."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._core import fatigue as core
from .._errors import BackstressWarning, InputError, MaterialError
from ..material import Material, StressLife
from ._constants import constants
from ._fkm import KNEE_CYCLES
from ._models import damage_model
from ._sn_line import most_likely_line
from ._tests import GivenTests, Test, checked_tests
from .assumptions import STRESS_LIFE, static_strength

_RULE_KEYS = ("mean_stress", "walker_exponent", "mean_stress_sensitivity")
_HELD_KEYS = ("slope", "knee_cycles", "slope_after_knee", *_RULE_KEYS)
# From 10 to 90 % of a normal distribution, in standard deviations.
_TEN_TO_NINETY = 2.5631031
# Of the amplitude. A smaller mean is within what a test machine holds.
_NO_MEAN = 0.02


@dataclass(frozen=True)
class SnFit:
    """``amplitudes`` are those of the tests, made fully reversed by the mean stress rule."""

    table: StressLife
    amplitudes: Floats
    cycles: Floats
    survived: NDArray[np.bool_]
    assumes_knee: bool

    def warn(self, stacklevel: int) -> None:
        if self.assumes_knee:
            warnings.warn(
                "The tests show no fatigue limit, so the knee was put at "
                f"{self.table.knee_cycles:.3g} cycles. Lives beyond that are a guess. Add run-outs "
                "at lower amplitudes, or give knee_cycles.",
                BackstressWarning,
                stacklevel=stacklevel + 1,
            )


def fit_stress_life(
    tests: GivenTests, *, material: Material | None = None, **held: float | str
) -> StressLife:
    """Return the median S-N curve of axial tests, with its scatter, as a material's table.

    The fit is by maximum likelihood. Run-outs count as survivals, and place the knee.

    Args:
        tests: As for ``fit_fatigue``, with ``sigma_a``, ``life``, and any of ``sigma_m``, ``R`` and
            ``runout``: ``{"sigma_a": [300, 250, 220], "life": [1.2e5, 3.5e5, 6e5]}``.
        material: Gives the strengths that a mean stress rule needs, and the rule if it has one.
        held: Keys of [stress_life] that are known: ``slope``, ``knee_cycles``,
            ``slope_after_knee``, and ``mean_stress`` with its constant.
    """
    fit = fitted_curve(checked_tests(tests), material, held)
    fit.warn(stacklevel=2)
    return fit.table


def fitted_curve(
    tests: Sequence[Test], material: Material | None, held: Mapping[str, Any]
) -> SnFit:
    held = {key: value for key, value in held.items() if value is not None}
    if unknown := [key for key in held if key not in _HELD_KEYS]:
        raise InputError(f"{unknown[0]} cannot be held. These can: {', '.join(_HELD_KEYS)}.")
    if material is not None:
        constants(material, (), "fit_stress_life")
        held = {**_kept(material.stress_life, held), **held}
    # The held keys are checked before any work, in a curve whose other keys allow them all.
    trial = StressLife._from({"knee_amplitude": 1, "knee_cycles": KNEE_CYCLES, "slope": 1, **held})
    amplitudes = _reversed(tests, material, trial, has_rule="mean_stress" in held)
    cycles = np.array([test.life for test in tests])
    survived = np.array([test.is_runout for test in tests], dtype=bool)
    line = most_likely_line(amplitudes, cycles, survived, trial.slope if "slope" in held else None)
    if line.slope < 1:
        raise InputError(
            f"The lives hardly fall as the amplitude rises: the slope is {line.slope:.3g}. Check "
            "the tests, or give the slope."
        )
    if "knee_cycles" in held:
        knee = math.log10(trial.knee_cycles)
    elif line.limit is not None:
        knee = line.level - line.slope * line.limit
    else:
        # No failure lies below the knee, where the curve would be longer than the line.
        lowest = math.log10(amplitudes[~survived].min())
        knee = max(line.level - line.slope * lowest, math.log10(KNEE_CYCLES))
    found = {
        "knee_amplitude": 10 ** ((line.level - knee) / line.slope),
        "knee_cycles": 10**knee,
        "slope": line.slope,
        "scatter": 10 ** (_TEN_TO_NINETY * line.spread),
    }
    try:
        table = StressLife._from({**{k: float(f"{v:.8g}") for k, v in found.items()}, **held})
    except MaterialError as error:
        raise InputError(f"The tests give no plausible S-N curve: {error}") from None
    assumes_knee = line.limit is None and "knee_cycles" not in held
    return SnFit(table, amplitudes, cycles, survived, assumes_knee)


def _kept(table: StressLife | None, held: Mapping[str, Any]) -> dict[str, Any]:
    """The choices in a material's own curve, which no fit decides."""
    if table is None:
        return {}
    keeps_rule = held.get("mean_stress", table.mean_stress) == table.mean_stress != "none"
    keys = [*_RULE_KEYS] if keeps_rule else []
    if isinstance(table.slope_after_knee, str) or math.isinf(table.slope_after_knee):
        keys.append("slope_after_knee")
    return {key: getattr(table, key) for key in keys}


def _reversed(
    tests: Sequence[Test], material: Material | None, trial: StressLife, *, has_rule: bool
) -> Floats:
    if not tests:
        raise InputError("There are no tests. Give each one's sigma_a and life.")
    stress = np.zeros((len(tests), 2, 6))
    strength = static_strength(material) if material else None
    for row, test in zip(stress, tests, strict=True):
        samples = test.load.get("sig_xx", np.empty(0))
        if len(test.load) > 1 or not _is_one_cycle(samples):
            raise InputError(
                f"{test.name} is no axial test at one stress amplitude, which an S-N curve needs. "
                "Give sigma_a, and no strain or shear."
            )
        row[:, 0] = high, low = samples.max(), samples.min()
        if not has_rule and abs(high + low) > _NO_MEAN * (high - low):
            raise InputError(
                f"{test.name} has a mean stress, but the curve is for fully reversed loads. Name "
                'a rule as mean_stress, or "none" to take the amplitudes as they are.'
            )
        if strength and max(high, -low) > strength.value:
            raise InputError(
                f"{test.name}: the stress reaches {max(high, -low):g}, above {strength.name}, "
                f"{strength.value:g}. Give both in one unit."
            )
    size = float(abs(stress).max())
    material = material or Material(
        elastic={"E": 1000 * size, "nu": 0.3}, stress_life=trial._updated({"knee_amplitude": size})
    )
    curve = trial._updated({"knee_amplitude": material._rough_elastic.E / 1000})
    model = damage_model(material.replace(stress_life=curve), STRESS_LIFE, "max-principal")
    _, counted = core.assess(model, stress, stress, with_cycles=True)
    amplitudes = np.array([rows["parameter"].max(initial=0) for rows in counted])
    if not amplitudes.all():
        raise InputError(
            f"{tests[int(amplitudes.argmin())].name} does no damage by the rule "
            f'"{trial.mean_stress}". Leave it out, or choose another rule.'
        )
    return amplitudes


def _is_one_cycle(samples: Floats) -> bool:
    """A period of one cycle travels its range twice."""
    travel = abs(samples - np.roll(samples, 1)).sum()
    return bool(samples.size and travel < 2.001 * np.ptp(samples))
