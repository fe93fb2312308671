"""Design factors, and the material that they leave. See docs/methods/design-factors.md."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._checks import check_choice
from .._errors import InputError, MaterialError
from ..fatigue import MODELS, STRESS_LIFE
from ..material import Material, Range, checked_family, number
from ._families import Metal, metal_of

_RANGES = {
    "roughness": Range(above=0, at_most=1000),
    "strength_factor": Range(at_least=0.05, at_most=5),
    "survival": Range(above=0, below=1),
    "scatter": Range(at_least=1, at_most=1e6),
}
_MEANINGS = {
    "roughness": "It is Rz, in µm.",
    "strength_factor": "It multiplies the fatigue strength.",
    "survival": "It is a fraction, such as 0.977.",
    "scatter": "It is the life that 10 % survive over the life that 90 % do.",
}
# The life at which a factor on the strength acts in full on a strain-life curve.
_LONG_LIFE = 1e6
# The guideline's formula for the support ends at this relative gradient, in 1/mm.
_STEEPEST = 100.0


@dataclass(frozen=True, kw_only=True)
class Factors:
    """What sets a region of a part apart from a polished, median test bar."""

    roughness: float | None = None
    strength_factor: float = 1.0
    survival: float | None = None
    scatter: float | None = None
    support: bool = False
    family: str | None = None

    def __post_init__(self) -> None:
        for key, allowed in _RANGES.items():
            if (value := getattr(self, key)) is not None or key == "strength_factor":
                try:
                    object.__setattr__(self, key, number(key, value, allowed))
                except MaterialError as error:
                    raise InputError(f"{error} {_MEANINGS[key]}") from None
        if not isinstance(self.support, bool | np.bool_):
            raise InputError(f"support is {self.support!r}, but must be true or false.")
        if self.family is not None:
            object.__setattr__(self, "family", checked_family("family", self.family))


class InService(NamedTuple):
    material: Material
    life_factor: float
    """Multiplies the life that ``material`` gives."""
    notes: list[str]
    """What was assumed, as sentences."""


def in_service(material: Material, factors: Factors, model: str | None) -> InService:
    """The material with its curves and fatigue limits moved by ``factors``.

    Without a ``model``, only the fatigue limits are to be used. The support is left to `support`.
    """
    if model is not None:
        check_choice("model", model, tuple(MODELS))
    strength, life_factor, notes = factors.strength_factor, 1.0, []
    if factors.roughness is not None:
        metal = metal_of(material, factors.family, "roughness")
        strength *= (rough := _roughness_factor(metal, factors.roughness))
        notes.append(
            f"A roughness of Rz = {factors.roughness:g} µm multiplies the fatigue strength by "
            f"{rough:.4g}, by the FKM guideline for {metal}."
        )
    if factors.strength_factor != 1:
        notes.append(
            f"The strength factor multiplies the fatigue strength by {factors.strength_factor:g}."
        )
    of_strain = model not in {None, STRESS_LIFE}
    if of_strain and strength != 1:
        notes.append(
            f"The elastic line of each strain-life curve is multiplied by {strength:.4g} at "
            f"{_LONG_LIFE:,.0f} cycles, and stays as it is at one reversal."
        )
    curves = _turned_lines(material, strength) if of_strain else {}

    if factors.survival is not None:
        scatter = _scatter(material, factors)
        on_life = _survival_factor(factors.survival, scatter)
        slope = _slope(material, model)
        strength *= on_life ** (1 / slope)
        life_factor = on_life if of_strain else 1.0
        moved = f"{on_life ** (1 / slope):.4g}"
        effect = f"the fatigue strength by {moved}, and so lives above the knee by {on_life:.4g}"
        if of_strain:
            effect = f"lives by {on_life:.4g}, and any fatigue limit by {moved}"
        notes.append(
            f"A survival of {100 * factors.survival:.10g} % multiplies {effect}. Lives are taken "
            f"to be log-normal, with N90/N10 = {scatter:g}."
        )
    if factors.support:
        notes.append(
            "The varying stresses of each node are divided by its support, from the stress "
            f"gradient by the FKM guideline for {metal_of(material, factors.family, 'support')}. "
            "Static failure is judged on the undivided stresses."
        )
    return InService(_moved(material, strength, curves), life_factor, notes)


def support(material: Material, factors: Factors, gradients: Floats) -> Floats:
    """The factor by which each node bears more than a bar, for relative gradients in 1/mm."""
    if not factors.support:
        return np.ones(len(gradients))
    family, ultimate = metal_of(material, factors.family, "support")
    if unknown := np.count_nonzero(np.isnan(gradients)):
        raise InputError(
            f"support takes the stress gradient from solid or plane elements, but {unknown:,} "
            "nodes belong to shells or beams, or to no element. Give those a region without "
            "support."
        )
    steepness = np.clip(gradients, 0, _STEEPEST)
    growth = np.select(
        [steepness <= 0.1, steepness <= 1],
        [math.sqrt(10) * steepness, np.sqrt(steepness)],
        steepness**0.25,
    )
    return np.asarray(1 + growth * 10 ** -(family.gradient_a + ultimate / family.gradient_b))


def _roughness_factor(metal: Metal, roughness: float) -> float:
    """No surface is better than the test bar's polished one."""
    sensitivity = max(math.log10(2 * metal.ultimate / metal.family.least_strength), 0)
    factor = 1 - metal.family.roughness_a * max(math.log10(roughness), 0) * sensitivity
    if factor < _RANGES["strength_factor"].at_least:
        raise InputError(f"roughness is {roughness:g} µm, which leaves {metal} no strength.")
    return factor


def _survival_factor(survival: float, scatter: float) -> float:
    normal = NormalDist()
    return float(scatter ** (-normal.inv_cdf(survival) / (2 * normal.inv_cdf(0.9))))


def _scatter(material: Material, factors: Factors) -> float:
    scatter = factors.scatter or (material.stress_life and material.stress_life.scatter)
    if not scatter:
        raise InputError(
            f"survival needs the scatter of lives. {_MEANINGS['scatter']} Give scatter beside "
            f'survival, or in the [stress_life] table of the material "{material.name}".'
        )
    return scatter


def _slope(material: Material, model: str | None) -> float:
    """The power of the strength by which a long life goes."""
    by_stress = material.stress_life and material.stress_life.slope
    exponent = material.fatigue and (material.fatigue.b or material.fatigue.b_shear)
    by_strain = exponent and -1 / exponent
    slope = (by_stress or by_strain) if model in {None, STRESS_LIFE} else (by_strain or by_stress)
    if not slope:
        raise InputError(
            f'survival needs a life curve, but the material "{material.name}" has none. Give it a '
            "[stress_life] table or a strain-life curve, or use strength_factor instead."
        )
    return slope


def _turned_lines(material: Material, strength: float) -> dict[str, float]:
    """The exponents of the elastic lines, turned about one reversal."""
    turn = math.log(strength) / math.log(2 * _LONG_LIFE)
    exponents = {key: getattr(material.fatigue, key, None) for key in ("b", "b_shear")}
    return {key: given + turn for key, given in exponents.items() if given and turn}


def _moved(material: Material, strength: float, curves: dict[str, float]) -> Material:
    limits = {key: getattr(material.fatigue, key, None) for key in ("axial_limit", "torsion_limit")}
    fatigue = curves | {key: strength * given for key, given in limits.items() if given}
    try:
        if fatigue:
            material = material.replace(fatigue=fatigue)
        # Under any model, since the knee may serve as the fatigue limit.
        if material.stress_life:
            knee = strength * material.stress_life.knee_amplitude
            material = material.replace(stress_life={"knee_amplitude": knee})
    except MaterialError as error:
        raise InputError(
            f'strength_factor and roughness leave the material "{material.name}" no usable life '
            f"curve. Bring them nearer to a polished bar's. With them, {str(error).split('. ')[0]}"
        ) from None
    return material
