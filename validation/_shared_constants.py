"""Chooses the form of the best estimate, and fits its shared constants, on the alloys given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from _half_cycles import HalfCycles
from scipy.optimize import least_squares

import backstress as bs
from backstress._arrays import Floats
from backstress.fatigue._curve import Curve
from backstress.fatigue._laws import LAWS, UNIFORM_LAW, uniform_law
from backstress.fatigue._shared import Shared
from backstress.fatigue._typical import typical_axial, typical_torsion

# Owes nothing to these tests: the MOI range, SWT's exponent, the published laws and von Mises.
UNFITTED = Shared(
    elastic_power=1,
    plastic_power=1,
    mean_stress_exponent=0.5,
    strength=1.6,
    ductility=0.4,
    ductility_power=0,
    law_weight=1,
    torsion_power=0,
    life_scatter=0,
    tensile_uncertainty=1,
    law_uncertainty=1,
)

# The candidates. Each group of names is one constant to fit.
Form = tuple[tuple[str, ...], ...]
PATH_FORMS: dict[str, Form] = {
    "the MOI range": (),
    "one path exponent": (("elastic_power", "plastic_power"),),
    "two path exponents": (("elastic_power",), ("plastic_power",)),
}
_LEVELS = (("strength",), ("ductility",), ("torsion_power",))
CURVE_FORMS: dict[str, Form] = {
    "a constant ductility": _LEVELS,
    "a ductility that depends on strength": (*_LEVELS, ("ductility_power",)),
}
LAW_WEIGHTS = (0.0, 0.5, 1.0)

_INNER_FOLDS = 4
# A miss counts by its square up to about this, in ln life, and then by its size.
_SOFT = 0.5
# An alloy's tests share its error, so this many of them count half as much as any number would.
_TESTS_FOR_HALF = 8
# Above 90 %, since so few alloys show less spread than the next ones will.
_AIM = 0.92
_WIDTHS = np.arange(0, 1, 0.01).round(2)[:, None]


@dataclass(frozen=True, eq=False)
class Alloy:
    """Each test is its half-cycles and its life.

    ``curves`` are those of its pure tests, if it has any, and ``ignorance`` what they leave open.
    """

    material: bs.Material
    pure: Sequence[tuple[Floats, float]]
    combined: Sequence[tuple[Floats, float]]
    curves: Floats | None
    ignorance: float


Alloys = tuple[Alloy, ...]
Misses = Callable[[Shared, Alloys], tuple[Floats, Floats, Floats]]


def chosen(alloys: Alloys) -> tuple[Shared, str]:
    """The constants, and the form in words. Each choice is by alloys left out among these."""
    tested = tuple(alloy for alloy in alloys if alloy.curves is not None)
    trials = {
        name: _left_out(
            _with_pure_tests, _fits(UNFITTED, form, _with_pure_tests, tested, len(tested))
        )
        for name, form in PATH_FORMS.items()
    }
    path = min(trials, key=lambda name: _loss(trials[name]))
    shared = _fitted(UNFITTED, PATH_FORMS[path], _with_pure_tests, tested)

    fits = {
        n: _fits(shared, f, _without_family, alloys, _INNER_FOLDS) for n, f in CURVE_FORMS.items()
    }
    curve = min(fits, key=lambda name: _loss(_left_out(_without_family, fits[name])))
    weighted = {
        weight: _left_out(
            _with_family, [(replace(s, law_weight=weight), a) for s, a in fits[curve]]
        )
        for weight in LAW_WEIGHTS
    }
    weight = min(weighted, key=lambda weight: _loss(weighted[weight]))
    shared = _fitted(shared, CURVE_FORMS[curve], _without_family, alloys)
    ignorance = np.concatenate([[alloy.ignorance] * len(alloy.combined) for alloy in tested])
    widths = _widths(trials[path], ignorance, weighted[weight], _by_law(shared, alloys))
    form = f"{path}, {curve}, and a weight of {weight:g} on the uniform material law"
    return replace(shared, law_weight=weight, **widths), form


@cache
def _counted(alloys: Alloys, *, with_pure: bool) -> tuple[HalfCycles, Floats]:
    """And each test's weight."""
    tests = [[*alloy.pure, *alloy.combined] if with_pure else alloy.combined for alloy in alloys]
    counts = np.array([len(own) for own in tests])
    return HalfCycles.of(tests), np.repeat(1 / (counts + _TESTS_FOR_HALF), counts)


def _misses(shared: Shared, alloys: Alloys, curves: Any, *, with_pure: bool) -> Any:
    cycles, weights = _counted(alloys, with_pure=with_pure)
    powers = shared.elastic_power, shared.plastic_power
    return *cycles.misses(np.array(curves), powers, shared.mean_stress_exponent), weights


def _with_pure_tests(shared: Shared, alloys: Alloys) -> Any:
    return _misses(shared, alloys, [alloy.curves for alloy in alloys], with_pure=False)


def _typical(shared: Shared, material: Any, family: str | None) -> tuple[Curve, Curve]:
    axial = typical_axial(shared, family, material.fatigue.ultimate_strength, material.elastic.E)
    return axial, typical_torsion(shared, axial, material)


def _without_family(shared: Shared, alloys: Alloys) -> Any:
    curves = [_typical(shared, alloy.material, None) for alloy in alloys]
    return _misses(shared, alloys, curves, with_pure=True)


def _with_family(shared: Shared, alloys: Alloys) -> Any:
    materials: list[Any] = [alloy.material for alloy in alloys]
    curves = [_typical(shared, material, material.fatigue.family) for material in materials]
    return _misses(shared, alloys, curves, with_pure=True)


def _by_law(shared: Shared, alloys: Alloys) -> Any:
    """The uniform material law as it stands, for the alloys that it covers."""
    curves = {}
    for alloy in alloys:
        table: Any = alloy.material.fatigue
        if table.family in LAWS[UNIFORM_LAW].families:
            young = alloy.material.elastic.E
            axial = Curve.of(young, *uniform_law(table.family, table.ultimate_strength, young)[:4])
            curves[alloy] = axial, typical_torsion(shared, axial, alloy.material)
    return _misses(shared, tuple(curves), list(curves.values()), with_pure=True)


def _tempered(misses: Floats, weights: Floats) -> Floats:
    return np.asarray(misses * np.sqrt(2 * weights / (1 + np.hypot(1, misses / _SOFT))))


def _loss(found: Floats) -> float:
    return float(np.sum(_tempered(found[0], found[2]) ** 2))


def _fitted(start: Shared, form: Form, misses: Misses, alloys: Alloys) -> Shared:
    def of(values: Floats) -> Shared:
        pairs = zip(form, values.tolist(), strict=True)
        return replace(start, **{name: value for names, value in pairs for name in names})

    def residuals(values: Floats) -> Floats:
        found = misses(of(values), alloys)
        return _tempered(found[0], found[2])

    if not form:
        return start
    first = [getattr(start, names[0]) for names in form]
    lowest = [0.01 if names[0] in {"strength", "ductility"} else -np.inf for names in form]
    return of(least_squares(residuals, first, bounds=(lowest, np.inf), ftol=1e-4).x.round(2))


def _fits(
    start: Shared, form: Form, misses: Misses, alloys: Alloys, folds: int
) -> list[tuple[Shared, Alloys]]:
    """Each fold of the alloys, with a fit to the others."""
    groups = [alloys[fold::folds] for fold in range(folds)]
    return [
        (_fitted(start, form, misses, tuple(a for a in alloys if a not in group)), group)
        for group in groups
    ]


def _left_out(misses: Misses, fits: Sequence[tuple[Shared, Alloys]]) -> Floats:
    """(3, tests): the misses, the load exponents and the weights."""
    return np.concatenate([misses(shared, group) for shared, group in fits], axis=1)


def _widths(pure: Floats, ignorance: Floats, typical: Floats, by_law: Floats) -> dict[str, float]:
    """The least that cover enough tests. The first two depend a little on each other."""

    def narrowest(found: Floats, scatter: Any, uncertainty: Any) -> float:
        misses, exponents, weights = found
        inside = abs(misses) <= 1.645 * np.hypot(scatter, exponents * uncertainty)
        return float(_WIDTHS[np.argmax(np.average(inside, axis=1, weights=weights) >= _AIM), 0])

    scatter = tensile = 0.0
    for _ in range(3):
        scatter = narrowest(pure, _WIDTHS, tensile * np.sqrt(ignorance))
        tensile = narrowest(typical, scatter, _WIDTHS)
    return {
        "life_scatter": scatter,
        "tensile_uncertainty": tensile,
        "law_uncertainty": narrowest(by_law, scatter, _WIDTHS),
    }
