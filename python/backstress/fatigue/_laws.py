"""Published laws that give the constants of a metal from its strength or its hardness, in MPa."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._checks import check_choice
from .._errors import InputError, MaterialError
from ..material import (
    AXIAL_CURVE,
    POSITIVE,
    CyclicCurve,
    Elastic,
    Material,
    Range,
    checked_family,
    number,
)
from ._fkm import FKM
from ._long_life import fkm_tables, with_long_life

UNIFORM_LAW, _MEDIANS, _HARDNESS_LAW = "uniform-material-law", "medians", "roessle-fatemi"
_FKM = "fkm"
PROOF_STRAIN = 0.002

_ELASTIC = {
    **{family: (row.young, 0.3) for family, row in FKM.items()},
    "aluminium": (70e3, 0.33),
    "titanium": (110e3, 0.33),
}
_BRINELL = Range(at_least=150, at_most=700)
_STRENGTH_PER_BRINELL = 3.45
# Ultimate strength over E. A value outside this is no structural metal's, or is in another unit.
_METALS = (3e-4, 0.02)

# The share of its yield strength that a metal's cyclic proof stress keeps at the least. Steels that
# owe their strength to tempering or cold work soften, and wrought aluminium does not.
_KEPT_YIELD = {"steel": 0.85, "cast-steel": 0.85, "nickel": 0.85, "aluminium": 1.0}
_USUALLY_KEPT_YIELD = 0.9
# The end of the usual tests, ten times the proof strain. A loop there is no static failure.
_LARGE_STRAIN = 0.02
_LEAST_EXPONENT = 0.05


class Estimate(NamedTuple):
    sigma_f: float
    b: float
    eps_f: float
    c: float
    K: float
    n: float


def uniform_law(family: str, ultimate: float, young: float) -> Estimate:
    """After Bäumel and Seeger. Above a strength of 0.011 E, a steel's eps_f is not positive."""
    if family != "steel":
        return Estimate(1.67 * ultimate, -0.095, 0.35, -0.69, 1.61 * ultimate, 0.11)
    ductility = 0.59 * min(1.0, 1.375 - 125 * ultimate / young)
    return Estimate(1.5 * ultimate, -0.087, ductility, -0.58, 1.65 * ultimate, 0.15)


def _medians(family: str, ultimate: float, _young: float) -> Estimate:
    """After Meggiolaro and Castro (2004). The cyclic curve runs through sigma_f at eps_f."""
    strength, b, eps_f, c, n = (
        (1.5, -0.09, 0.45, -0.59, 0.15) if family == "steel" else (1.9, -0.11, 0.28, -0.66, 0.09)
    )
    return Estimate(strength * ultimate, b, eps_f, c, strength * ultimate / eps_f**n, n)


def _roessle_fatemi(_family: str, hardness: float, young: float) -> Estimate:
    """The cyclic curve is the one compatible with the strain-life curve."""
    sigma_f, b, c = 4.25 * hardness + 225, -0.09, -0.56
    eps_f = (0.32 * hardness**2 - 487 * hardness + 191_000) / young
    return Estimate(sigma_f, b, eps_f, c, sigma_f / eps_f ** (b / c), b / c)


class Law(NamedTuple):
    estimate: Callable[[str, float, float], Estimate] | None  # None: it gives only an S-N curve
    families: tuple[str, ...]


LAWS = {
    UNIFORM_LAW: Law(uniform_law, ("steel", "aluminium", "titanium")),
    _MEDIANS: Law(_medians, ("steel", "aluminium")),
    _HARDNESS_LAW: Law(_roessle_fatemi, ("steel",)),
    _FKM: Law(None, tuple(FKM)),
}


def published_material(
    family: str,
    *,
    ultimate_strength: float | None = None,
    hardness: float | None = None,
    yield_strength: float | None = None,
    E: float | None = None,
    law: str | None = None,
) -> Material:
    """A material by one of LAWS: by default the uniform one, or for a hardness Roessle-Fatemi."""
    family = checked_family("The family", family)
    if ultimate_strength is None and hardness is None:
        raise InputError("Give an ultimate strength, or the Brinell hardness of a steel.")
    law = law or (UNIFORM_LAW if hardness is None else _HARDNESS_LAW)
    check_choice("law", law, tuple(LAWS))
    if family not in LAWS[law].families:
        other = f"The law {_FKM} gives its S-N curve. " if family in FKM else ""
        raise InputError(
            f"The law {law} is for {' and '.join(LAWS[law].families)}, not for {family}. {other}"
            "`backstress estimate` takes any family, with its yield and ultimate strengths."
        )
    if hardness is not None:
        if family != "steel":
            raise InputError(f"A hardness is for steel. Give the ultimate strength of {family}.")
        hardness = number("The Brinell hardness", hardness, _BRINELL)
        if ultimate_strength is None:
            ultimate_strength = round(_STRENGTH_PER_BRINELL * hardness, 6)
    elif law == _HARDNESS_LAW:
        raise InputError(f"The law {law} needs the Brinell hardness.")

    young, poisson = _ELASTIC[family]
    elastic = Elastic(E=young if E is None else E, nu=poisson)
    ultimate = number("The ultimate strength", ultimate_strength, POSITIVE)
    if not _METALS[0] <= ultimate / elastic.E <= _METALS[1] or not 0.5 < elastic.E / young < 1.5:
        raise MaterialError(
            f"No {family} has an ultimate strength of {ultimate:g} with E = {elastic.E:g}. "
            "Give both in MPa."
        )
    name = f"{family}-{ultimate:.0f}"
    proof = None if yield_strength is None else checked_strengths(yield_strength, ultimate)[0]
    fatigue = {"yield_strength": proof, "ultimate_strength": ultimate}
    source = {"family": family, "estimated": law}
    if (estimate := LAWS[law].estimate) is None:
        tables = fkm_tables(family, ultimate)
        tables["fatigue"] |= {**fatigue, **source}
        return Material(name=name, elastic=elastic, **tables)
    found = estimate(family, hardness if law == _HARDNESS_LAW and hardness else ultimate, elastic.E)
    if found.eps_f <= 0:
        raise InputError(
            f"The law {law} leaves a steel of {ultimate:g} MPa no ductility. Choose another law."
        )
    found = Estimate(*(float(f"{value:.12g}") for value in found))
    fatigue.update(zip(AXIAL_CURVE, found, strict=False))
    curve = CyclicCurve(K=found.K, n=found.n)
    if proof is not None and _proof_stress(found) < _least_proof_stress(family, proof):
        curve = _bounded(found, family, proof, ultimate)
    return with_long_life(
        Material(name=name, elastic=elastic, cyclic_curve=curve, fatigue={**fatigue, **source})
    )


def checked_strengths(yield_strength: float, ultimate_strength: float) -> tuple[float, float]:
    proof = number("yield_strength", yield_strength, POSITIVE)
    ultimate = number("ultimate_strength", ultimate_strength, POSITIVE)
    if ultimate < proof:
        raise MaterialError(
            f"ultimate_strength is {ultimate:g}, below yield_strength of {proof:g}. "
            "Are they swapped?"
        )
    return proof, ultimate


def cyclic_curve(family: str | None, proof: float, ultimate: float, young: float) -> CyclicCurve:
    """The uniform law's, kept between the two strengths. Any unit of stress will do."""
    is_light = family in {"aluminium", "titanium", "magnesium"}
    law = uniform_law("aluminium" if is_light else "steel", ultimate, young)
    return _bounded(law, family, proof, ultimate)


def _proof_stress(law: Estimate) -> float:
    return float(law.K * PROOF_STRAIN**law.n)


def _least_proof_stress(family: str | None, proof: float) -> float:
    return _KEPT_YIELD.get(family or "", _USUALLY_KEPT_YIELD) * proof


def _bounded(law: Estimate, family: str | None, proof: float, ultimate: float) -> CyclicCurve:
    span = _LARGE_STRAIN / PROOF_STRAIN
    low = max(_proof_stress(law), _least_proof_stress(family, proof))
    low = min(low, ultimate / span**_LEAST_EXPONENT)
    high = min(law.K * _LARGE_STRAIN**law.n, ultimate)
    exponent = max(math.log(high / low, span), _LEAST_EXPONENT)
    return CyclicCurve(K=low / PROOF_STRAIN**exponent, n=exponent)
