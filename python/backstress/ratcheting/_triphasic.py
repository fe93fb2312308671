"""Ahmadzadeh's empirical curve of the three stages of ratcheting."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._errors import InputError
from ..material import POSITIVE, Range
from ._numbers import checked_number


def triphasic_strain(
    cycle: ArrayLike,
    *,
    life: float,
    mean: float,
    amplitude: float,
    E: float,
    yield_strength: float,
    ultimate_strength: float,
    n: float,
) -> Floats:
    """Return the ratcheting strain, as a fraction, of a uniaxial test whose life is known.

    This is a rough empirical equation. ``cycle`` must be from 1 to below ``life``. ``mean`` and
    ``amplitude`` are stresses, and ``n`` is the cyclic hardening exponent.
    """
    life = checked_number("life", life, Range(above=1))
    E = checked_number("E", E, POSITIVE)
    stress_range = 2 * checked_number("amplitude", amplitude, Range(above=0, below=E / 2))
    mean = checked_number("mean", mean, Range(above=0, at_most=stress_range))
    yield_strength = checked_number("yield_strength", yield_strength, Range(above=0, below=E))
    ultimate_strength = checked_number(
        "ultimate_strength", ultimate_strength, Range(at_least=yield_strength)
    )
    n = checked_number("n", n, Range(above=0, at_most=1))
    cycles = as_floats(cycle, "cycle")
    within = (cycles >= 1) & (cycles < life)
    if not within.all():
        raise InputError(
            f"cycle holds {cycles[~within].flat[0]:g}, but must be from 1 to below {life:g}."
        )

    linear_share = 0.5 * (1 - mean / stress_range) ** (1 / (2 * n))
    early = (1 - linear_share) * np.log(cycles) / math.log(life) + linear_share * cycles / life
    late = -np.log1p(-cycles / life) / math.log(life)
    percent = -2 * math.log(yield_strength / E) * early + math.log(stress_range / E) ** 2 * late
    strain: Floats = (ultimate_strength / yield_strength) ** n * percent / 100
    return strain
