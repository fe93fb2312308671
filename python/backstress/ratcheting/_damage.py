"""Measures of the damage in a uniaxial cycle. All have the unit of stress."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from ..material import POSITIVE
from ._numbers import checked_columns, checked_number


def loop_damage(
    stress: ArrayLike,
    strain: ArrayLike,
    *,
    model: Literal["swt", "xia-ellyin"] = "swt",
    E: float | None = None,
) -> float:
    """Return the fatigue damage parameter of one uniaxial hysteresis loop.

    "swt" is the peak stress times the strain amplitude. "xia-ellyin" is the area of the loop plus
    an elastic energy that grows with the mean stress. It needs ``E``, and closely spaced samples.
    """
    stresses, strains = checked_columns(2, stress=stress, strain=strain)
    peak, amplitude = float(stresses.max()), float(np.ptp(stresses)) / 2
    if model == "swt":
        return max(peak, 0.0) * float(np.ptp(strains)) / 2
    if model != "xia-ellyin":
        raise InputError(f'model is {model!r}, but must be "swt" or "xia-ellyin".')
    modulus, mean = checked_number("E", E, POSITIVE), peak - amplitude
    area = abs((stresses + np.roll(stresses, 1)) @ (strains - np.roll(strains, 1))) / 2
    # The factor f on amplitude²/2E is the positive root of f² − (mean/amplitude)·f = 1.
    return float(area) + amplitude * (mean / 2 + math.hypot(mean / 2, amplitude)) / (2 * modulus)


def ratcheting_damage(cycle: ArrayLike, strain: ArrayLike, *, peak_stress: float) -> float:
    """Return the ratcheting damage of a curve that runs to failure.

    It is the peak stress times the average strain per cycle, divided by half the final strain.
    """
    cycles, strains = checked_columns(2, cycle=cycle, strain=strain)
    peak = checked_number("peak_stress", peak_stress, POSITIVE)
    if (np.diff(cycles) < 0).any() or cycles[-1] == cycles[0]:
        raise InputError("cycle must rise from the start of the test to its failure.")
    if strains[-1] == 0:
        raise InputError("The last strain is zero, so the curve does not ratchet.")
    rate = (strains[-1] - strains[0]) / (cycles[-1] - cycles[0])
    return float(peak * rate / (strains[-1] / 2))
