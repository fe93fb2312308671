"""The FKM guideline's constants for roughness and support, and the strength that they go with."""

from typing import NamedTuple

from .._errors import InputError
from ..material import MPA_PER_UNIT, Material, stress_unit


class Family(NamedTuple):
    name: str
    roughness_a: float
    least_strength: float  # in MPa
    gradient_a: float
    gradient_b: float  # in MPa


_STEEL = Family("steel", 0.22, 400, 0.5, 2700)
_FAMILIES = {
    "steel": _STEEL,
    "stainless-steel": _STEEL,
    "cast-steel": Family("cast steel", 0.20, 400, 0.25, 2000),
    "nodular-iron": Family("nodular iron", 0.16, 400, 0.05, 3200),
    "grey-iron": Family("grey iron", 0.06, 100, -0.05, 3200),
    "aluminium": Family("wrought aluminium", 0.22, 133, 0.05, 850),
}
_LEAST_ULTIMATE, _MOST_ULTIMATE = 30, 5000


class Metal(NamedTuple):
    family: Family
    ultimate: float  # in MPa

    def __str__(self) -> str:
        return f"{self.family.name} with an ultimate strength of {self.ultimate:.4g} MPa"


def metal_of(material: Material, family: str | None, key: str) -> Metal:
    """What ``key`` needs to know. ``family`` comes before the material's own."""
    table, subject = material.fatigue, f'the material "{material.name}"'
    family = family or (table.family if table else None)
    choices = ", ".join(_FAMILIES)
    if family is None:
        raise InputError(
            f"{key} needs the family of {subject}. Give family beside {key}, or in the material's "
            f"[fatigue] table, as one of: {choices}."
        )
    if family not in _FAMILIES:
        raise InputError(
            f"{key} has no constants for {family}, but only for: {choices}. Give the nearest of "
            f"those as family beside {key}, or use strength_factor instead."
        )
    if table is None or table.ultimate_strength is None:
        raise InputError(
            f"{key} needs the tensile strength of {subject}. Give ultimate_strength in its "
            "[fatigue] table."
        )
    if not material._has_elastic:
        raise InputError(
            f"{key} tells the unit of stress from E. Give {subject} an [elastic] table."
        )
    young = material.elastic.E
    if unit := stress_unit(material):
        ultimate = MPA_PER_UNIT[unit] * table.ultimate_strength
        if _LEAST_ULTIMATE <= ultimate <= _MOST_ULTIMATE:
            return Metal(_FAMILIES[family], ultimate)
    raise InputError(
        f"{key} needs to know the unit of stress, but E = {young:g} and ultimate_strength = "
        f"{table.ultimate_strength:g} of {subject} fit {family} in none of: "
        f"{', '.join(MPA_PER_UNIT)}. Give both in one of those."
    )
