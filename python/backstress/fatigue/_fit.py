"""The [fatigue] table from the lives of tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._core import fatigue as core
from .._errors import InputError, MaterialError
from ..material import AXIAL_CURVE, TORSION_CURVE, Material
from . import _shared
from ._best_estimate import Constants
from ._constants import constants, strain_life
from ._curve import Curve
from ._history import History
from ._life_fit import LifeFit
from ._models import damage_model
from ._posterior import flow_stress, most_probable
from ._tests import GivenTests, Lives, Test, checked_tests, reversed_tests
from ._typical import typical_axial

# A smaller plastic strain amplitude says more about the yield radius than about the life.
_LEAST_PLASTIC_STRAIN = 1e-4
# The uniform material law's cyclic curves reach the ultimate strength near this plastic strain.
_STRAIN_AT_ULTIMATE = 0.03
# A constant that the tests moved by less than this is left to its default.
_NOTABLE_CHANGE = 0.005


class _Failures(NamedTuple):
    """The tensors at the two tips of each test's loop, and its life."""

    stress: Floats
    strain: Floats
    cycles: Floats


def fit_fatigue(
    material: Material,
    *,
    axial: Lives | None = None,
    torsion: Lives | None = None,
    tests: GivenTests | None = None,
    family: str | None = None,
) -> Material:
    """Return the material with its strain-life curves fitted to the lives of tests.

    A test far from the others is left out. That draws a warning, as does a constant at a bound.

    Args:
        material: Its stabilised loops give each test's stresses and strains.
        axial: (strain amplitudes, cycles to failure) of fully reversed tests.
        torsion: Likewise, with engineering shear strains. Given both kinds, ``fatemi_socie_k`` and
            ``brown_miller_s`` are fitted too.
        tests: Tests of any kind, as a table or a list of dicts: ``{"sigma_a": 200, "sigma_m": 150,
            "life": 2e6, "runout": True}``.
        family: Such as "steel" or "aluminium". With it, or with ``tests``, the curves start from
            the material's own or from typical ones, and move as far as the tests demand, so one
            test is enough. Otherwise each is a plain regression.
    """
    constants(material, (), "fit_fatigue")
    given = [*reversed_tests("axial", axial), *reversed_tests("torsion", torsion)]
    others = checked_tests(tests)
    if family is not None:
        material = material.replace(fatigue={"family": family})
    if not given and not others:
        raise InputError("Give tests as axial=(amplitudes, lives), torsion=(...) or tests=[...].")
    fit = fitted(material, given + others) if others or family else _regressed(material, given)
    fit.warn(stacklevel=2)
    return fit.material


def fitted(material: Material, tests: Sequence[Test], *, knows_stresses: bool = True) -> LifeFit:
    """The most probable constants, as the model "best-estimate" sees the tests."""
    start, loops = _start(material), [test.history(material) for test in tests]
    posterior = most_probable(material, tests, loops, start, knows_stresses=knows_stresses)
    found, elastic = posterior.constants, material.elastic
    table = dict(zip(AXIAL_CURVE, found.axial.constants(elastic.E), strict=True))
    if any(test.kind != "axial" for test in tests):
        table.update(zip(TORSION_CURVE, found.torsion.constants(elastic.G), strict=True))
    for key in ("mean_stress_exponent", "path_weight"):
        if abs(getattr(found, key) - getattr(start, key)) > _NOTABLE_CHANGE:
            table[key] = round(getattr(found, key), 3)
    material = _with_constants(material, {**table, "uncertainty": round(posterior.uncertainty, 4)})
    on_bounds = [key for key in posterior.on_bounds if key in table]
    return _with_normal_terms(LifeFit(material, tests, posterior.is_outlier, on_bounds), loops)


def _start(material: Material) -> Constants:
    table, young = material.fatigue, material.elastic.E
    if table and table.sigma_f:
        return Constants.of(material, Curve.of(young, *strain_life(material, "fit_fatigue")))
    ultimate = (table and table.ultimate_strength) or flow_stress(material, _STRAIN_AT_ULTIMATE)
    family = table.family if table else None
    return Constants.of(material, typical_axial(_shared.SHARED, family, ultimate, young))


def _regressed(material: Material, tests: Sequence[Test]) -> LifeFit:
    """The stable loops split each amplitude, and the life is regressed on each of its parts."""
    loops = [test.history(material) for test in tests]
    posterior = most_probable(material, tests, loops, _start(material), knows_stresses=True)
    fit = LifeFit(material, tests, posterior.is_outlier)
    table = {"uncertainty": round(posterior.uncertainty, 4)}
    for kind, keys, component, modulus in (
        ("axial", AXIAL_CURVE, 0, material.elastic.E),
        ("torsion", TORSION_CURVE, 3, material.elastic.G),
    ):
        if (failures := _failures(fit, loops, kind)) is None:
            continue
        *tips, cycles = failures
        stress, strain = (np.ptp(tensor[..., component], axis=1) / 2 for tensor in tips)
        plastic = strain - stress / modulus
        flows = plastic >= _LEAST_PLASTIC_STRAIN
        lines = _power_law(kind, stress, cycles), _power_law(kind, plastic[flows], cycles[flows])
        table.update(zip(keys, (*lines[0], *lines[1]), strict=True))
    return _with_normal_terms(replace(fit, material=_with_constants(material, table)), loops)


def _failures(fit: LifeFit, loops: Sequence[History], kind: str) -> _Failures | None:
    """Those of the "axial" or the "torsion" tests that count."""
    found = []
    for test, loop, is_outlier in zip(fit.tests, loops, fit.is_outlier, strict=True):
        if test.kind == kind and not test.is_runout and not is_outlier:
            (samples,) = test.load.values()
            tips = [samples.argmax(), samples.argmin()]
            is_one_cycle = np.abs(np.diff(samples, append=samples[0])).sum() < 2.001 * np.ptp(
                samples
            )
            found += (
                [(loop.stress[0, tips], loop.strain[0, tips], test.life)] if is_one_cycle else []
            )
    return _Failures(*map(np.array, zip(*found, strict=True))) if found else None


def _power_law(name: str, amplitudes: Floats, cycles: Floats) -> tuple[float, float]:
    """amplitude = coefficient · (2N)^exponent. The scatter is in the life, so that is regressed."""
    if len(amplitudes) < 2 or amplitudes.max() < 1.001 * amplitudes.min():
        raise InputError(
            f"{name} needs tests at two or more amplitudes that strain the material plastically. "
            "With fewer, give the alloy's family."
        )
    slope, intercept = np.polyfit(np.log(amplitudes), np.log(2 * cycles), 1)
    if slope > -0.1:
        raise InputError(f"The {name} lives do not fall as the amplitude rises. Check their order.")
    return float(np.exp(-intercept / slope)), float(1 / slope)


def _with_constants(material: Material, table: dict[str, float]) -> Material:
    try:
        return material.replace(fatigue=table)
    except MaterialError as error:
        raise InputError(
            f"The tests give no plausible curve: {error} Check the lives, and that the material's "
            "cyclic curve suits them."
        ) from None


def _with_normal_terms(fit: LifeFit, loops: Sequence[History]) -> LifeFit:
    """Fit each shear model's constant to the kind of test that its curve does not come from."""
    axial, torsion = (_failures(fit, loops, kind) for kind in ("axial", "torsion"))
    if axial is None or torsion is None:
        return fit
    material, on_bounds = fit.material, list(fit.on_bounds)
    for model, key, most, failures in (
        ("fatemi-socie", "fatemi_socie_k", 5, axial),
        ("brown-miller", "brown_miller_s", 3, torsion),
    ):
        value = _tuned(material, model, key, failures, most=most)
        material = material.replace(fatigue={key: value})
        on_bounds += [key] if value in {0, most} else []
    return replace(fit, material=material, on_bounds=on_bounds)


def _tuned(material: Material, model: str, key: str, tests: _Failures, *, most: int) -> float:
    from scipy.optimize import minimize_scalar

    def misfit(value: float) -> float:
        trial = damage_model(material.replace(fatigue={key: value}), model)
        found, _ = core.assess(trial, tests.stress, tests.strain, free_surface=True)
        return float((np.log(np.maximum(found["damage"], 1e-30) * tests.cycles) ** 2).sum())

    best = minimize_scalar(misfit, bounds=(0, most), method="bounded", options={"xatol": 1e-4})
    return round(float(best.x), 3)
