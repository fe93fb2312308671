"""A whole material from a tensile test and any lives, for when no loops were recorded."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._components import STRESSES
from .._errors import BackstressWarning, InputError
from ..material import AXIAL_CURVE, CyclicCurve, Elastic, Material, checked_family
from . import _shared
from ._fit import fitted
from ._laws import checked_strengths, cyclic_curve
from ._life_fit import LifeFit
from ._long_life import with_long_life
from ._tests import GivenTests, Lives, Test, checked_tests, reversed_tests
from ._typical import typical_axial

# The typical curves were fitted to wrought alloys of the other families.
_UNTESTED_FAMILIES = ("cast-steel", "nodular-iron", "grey-iron", "copper")

# A cyclic curve is fitted as its stress at this plastic strain, and its exponent.
_PIVOT_STRAIN = 0.003
# How far metals stray from the estimate in those two, and a measured stress from its curve.
_SPREAD = np.array([0.2, 0.05])
_SCATTER = 0.02
_EXPONENTS = (0.02, 0.5)
# A smaller share of the strain amplitude is lost in the error of E.
_LEAST_PLASTIC_SHARE = 0.05


def estimate_material(
    *,
    E: float,
    nu: float,
    yield_strength: float,
    ultimate_strength: float,
    family: str | None = None,
    axial: Lives | None = None,
    torsion: Lives | None = None,
    tests: GivenTests | None = None,
    name: str = "estimated",
) -> Material:
    """Return a whole material, estimated from tensile properties and any test lives.

    ``family``, ``axial``, ``torsion`` and ``tests`` are as in ``fit_fatigue``, and may be few or
    missing. The cyclic curve and the non-proportional hardening are estimated from the two
    strengths.
    """
    material = typical_material(E, nu, yield_strength, ultimate_strength, family=family, name=name)
    given = [*reversed_tests("axial", axial), *reversed_tests("torsion", torsion)]
    fit = estimated(material, given + checked_tests(tests))
    fit.warn(stacklevel=2)
    return fit.material


def typical_material(
    E: float,
    nu: float,
    yield_strength: float,
    ultimate_strength: float,
    *,
    family: str | None,
    name: str,
) -> Material:
    elastic = Elastic(E=E, nu=nu)
    proof, ultimate = checked_strengths(yield_strength, ultimate_strength)
    elastic._check_same_unit(proof, "yield_strength")
    family = None if family is None else checked_family("family", family)
    axial = typical_axial(_shared.SHARED, family, ultimate, elastic.E)
    # Borodii and Shukaev (2007): what hardens in a tensile test also hardens out of phase.
    alpha = 10 ** min(0.705 * (ultimate / proof - 1) - 1.22, 0.0)
    return Material(
        name=name,
        elastic=elastic,
        cyclic_curve=cyclic_curve(family, proof, ultimate, elastic.E),
        nonproportional={"rule": "moi", "alpha": alpha, "rate": 10.0},
        fatigue={
            **dict(zip(AXIAL_CURVE, axial.constants(elastic.E), strict=True)),
            "yield_strength": proof,
            "ultimate_strength": ultimate,
            "uncertainty": _shared.SHARED.tensile_uncertainty,
            "family": family,
            "estimated": "tensile values",
        },
    )


def estimated(typical: Material, tests: Sequence[Test]) -> LifeFit:
    """Move a typical material as far as the tests demand."""
    assert typical.fatigue is not None
    if not tests:
        if (family := typical.fatigue.family) in _UNTESTED_FAMILIES:
            warnings.warn(
                f"No {family} was among the alloys that the estimate was fitted to, so its lives "
                "may be too long, and its interval too narrow. Give a few test lives.",
                BackstressWarning,
                stacklevel=3,
            )
        return LifeFit(with_long_life(typical))
    source = f"tensile values and {len(tests)} test{'s' if len(tests) > 1 else ''}"
    material = typical.replace(fatigue={"estimated": source})
    for test in tests:
        _check_carried(test, material)
    measured = _measured_curve(material, tests)
    material = material.replace(cyclic_curve=measured) if measured else material
    fit = fitted(material, tests, knows_stresses=measured is not None)
    return replace(fit, material=with_long_life(fit.material, by_fkm=False))


def _check_carried(test: Test, material: Material) -> None:
    """An estimated cyclic curve never ends, so it would carry a stress in the wrong unit too."""
    assert material.fatigue is not None
    ultimate = material.fatigue.ultimate_strength or math.inf
    for name, samples in test.load.items():
        if name in STRESSES and (peak := abs(samples).max()) > ultimate:
            raise InputError(
                f"{test.name}: {name} reaches {peak:g}, above the ultimate strength of "
                f"{ultimate:g}. Give both in one unit."
            )


def _measured_curve(material: Material, tests: Sequence[Test]) -> CyclicCurve | None:
    """The cyclic curve, moved to the stress amplitudes that were measured in plastic loops."""
    assert material.cyclic_curve is not None
    rows, misses = [], []
    K, n = material.cyclic_curve.K, material.cyclic_curve.n
    for test in tests:
        if (stress := test.stress_amplitude) is None:
            continue
        plastic = test.amplitude - stress / material.elastic.E
        if plastic <= _LEAST_PLASTIC_SHARE * test.amplitude and plastic > -0.2 * test.amplitude:
            continue
        if plastic < 0 or not 1 / 3 < stress / (K * plastic**n) < 3:
            raise InputError(
                f"{test.name}: a stress amplitude of {stress:g} does not go with a strain "
                f"amplitude of {test.amplitude:g} in this metal. Give it in the unit of E."
            )
        rows.append([1, math.log(plastic / _PIVOT_STRAIN)])
        misses.append(math.log(stress / (K * plastic**n)))
    if not rows:
        return None
    system = np.vstack([np.divide(rows, _SCATTER), np.diag(1 / _SPREAD)])
    level, slope = np.linalg.lstsq(system, [*np.divide(misses, _SCATTER), 0, 0], rcond=None)[0]
    exponent = float(np.clip(n + slope, *_EXPONENTS))
    return CyclicCurve(K=K * math.exp(level) * _PIVOT_STRAIN ** (n - exponent), n=exponent)
