"""The damage models: a row for each file of cpp/src/fatigue/models.

A model's life curve is the value that its parameter takes, on the plane of most damage, in the
fully reversed test that the curve was measured in. So that test gets its own life back.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from .._checks import check_choice
from .._core import fatigue as core
from .._errors import InputError
from ..material import Material
from ..paths import RANGE_METHODS
from . import _stress_life
from ._best_estimate import BEST_ESTIMATE, core_constants
from ._constants import constants, strain_life, yield_strength
from .assumptions import STRESS_LIFE

_USUAL_K = 1.0
_USUAL_S = 0.3


@dataclass(frozen=True)
class Model:
    """What Python knows of a damage model. The core says whether it has a plane and needs strains.

    Attributes:
        counted: The signal whose cycles it counts, as plots and summaries name it.
        constants: Gives the numbers that the C++ type asks for, from a material and the words for
            the model in an error.
        methods: The choices of ``method``, the default first. The core gets the chosen one's place
            among them as the constant "method".
    """

    counted: str
    constants: Callable[[Material, str], dict[str, float]]
    methods: tuple[str, ...] = ()


def _curve(elastic: float, b: float, plastic: float, c: float) -> dict[str, float]:
    return {"elastic": elastic, "b": b, "plastic": plastic, "c": c}


def _given(material: Material) -> dict[str, float]:
    return material.fatigue._to_dict() if material.fatigue else {}


def _swt(material: Material, purpose: str) -> dict[str, float]:
    sigma_f, b, eps_f, c = strain_life(material, purpose)
    return _curve(sigma_f**2 / material.elastic.E, 2 * b, sigma_f * eps_f, b + c)


def _morrow(material: Material, purpose: str) -> dict[str, float]:
    sigma_f, b, eps_f, c = strain_life(material, purpose)
    return {**_curve(sigma_f / material.elastic.E, b, eps_f, c), "sigma_f": sigma_f}


def _fatemi_socie(material: Material, purpose: str) -> dict[str, float]:
    elastic, in_torsion = material.elastic, "tau_f" in _given(material)
    strength, b, ductility, c = strain_life(material, purpose, shear=in_torsion)
    weight = _given(material).get("fatemi_socie_k", _USUAL_K) / yield_strength(material)
    if in_torsion:
        curve = _curve(strength / elastic.G, b, ductility, c)
        offset, swing = 0.0, weight * strength
    else:
        curve = _curve((1 + elastic.nu) * strength / elastic.E, b, 1.5 * ductility, c)
        offset = swing = weight * strength / 2
    return {**curve, "offset": offset, "swing": swing, "stress_weight": weight}


def _brown_miller(material: Material, purpose: str) -> dict[str, float]:
    sigma_f, b, eps_f, c = strain_life(material, purpose)
    weight = _given(material).get("brown_miller_s", _USUAL_S)
    elastic, plastic = (
        (1 + nu) * math.hypot(1, weight) + (1 - nu) * weight for nu in (material.elastic.nu, 0.5)
    )
    curve = _curve(elastic * sigma_f / material.elastic.E, b, plastic * eps_f, c)
    return {**curve, "strain_weight": weight, "mean_weight": 2 / sigma_f}


def _equivalent_strain(material: Material, purpose: str) -> dict[str, float]:
    sigma_f, b, eps_f, c = strain_life(material, purpose)
    young, poisson = material.elastic.E, material.elastic.nu
    return {**_curve(sigma_f / young, b, eps_f, c), "young": young, "poisson": poisson}


MODELS = {
    "swt": Model("normal strain", _swt),
    "fatemi-socie": Model("shear strain", _fatemi_socie),
    "brown-miller": Model("shear strain", _brown_miller),
    "equivalent-strain": Model("equivalent strain", _equivalent_strain, tuple(RANGE_METHODS)),
    BEST_ESTIMATE: Model("equivalent strain", core_constants),
    "morrow": Model("normal strain", _morrow),
    STRESS_LIFE: Model("stress", _stress_life.core_constants, _stress_life.METHODS),
}
DEFAULT_MODEL = "fatemi-socie"
METHODS = tuple(dict.fromkeys(method for row in MODELS.values() for method in row.methods))

if _unmatched := set(MODELS) ^ set(core.model_names()):
    raise ImportError(f"The damage models {sorted(_unmatched)} lack a row or a C++ type.")


def models_with(method: str) -> list[str]:
    """The models that take this method, or if none does, those that take any."""
    takers = [name for name, row in MODELS.items() if method in row.methods]
    return takers or [name for name, row in MODELS.items() if row.methods]


def estimated_by(material: Material, model: str) -> str | None:
    """What the constants of this model were estimated by, or None if they were measured."""
    table = material.stress_life if model == STRESS_LIFE else material.fatigue
    return table.estimated if table else None


def damage_model(material: Material, model: str, method: str | None = None) -> core.DamageModel:
    """A model with its constants. It does not pickle; the material does."""
    check_choice("model", model, tuple(MODELS))
    if method is not None:
        if not MODELS[model].methods:
            takers = " or ".join(f'"{name}"' for name in models_with(method))
            raise InputError(f'method is only for model={takers}, not for "{model}".')
        check_choice("method", method, MODELS[model].methods)
    constants(material, (), model)
    return _damage_model(material, model, method)


@lru_cache(maxsize=32)
def _damage_model(material: Material, model: str, method: str | None) -> core.DamageModel:
    row = MODELS[model]
    values = row.constants(material, f'the model "{model}"')
    if row.methods:
        values["method"] = row.methods.index(method) if method else 0
    return core.DamageModel(model, values)
