"""The constants of the stress-life model."""

from .._errors import MaterialError
from ..material import MEAN_STRESS_RULES, Material, StressLife
from ._constants import strength
from ._fkm import FKM, mean_stress_sensitivity
from .assumptions import STRENGTH_OF_RULE

# In the order of Method in cpp/src/fatigue/models/stress_life.cpp.
METHODS = ("critical-plane", "signed-von-mises", "max-principal")


def core_constants(material: Material, purpose: str) -> dict[str, float]:
    if (table := material.stress_life) is None:
        raise MaterialError(
            f'The material "{material.name}" has no [stress_life] table, which {purpose} needs. '
            "Give knee_amplitude, knee_cycles and slope, or estimate them with "
            "`backstress materials --family`."
        )
    return {
        "knee_amplitude": table.knee_amplitude,
        "knee_cycles": table.knee_cycles,
        "slope": table.slope,
        "slope_after_knee": table._second_slope,
        "rule": MEAN_STRESS_RULES.index(table.mean_stress),
        "rule_constant": _rule_constant(material, table),
    }


def _rule_constant(material: Material, table: StressLife) -> float:
    purpose = f'stress_life.mean_stress = "{table.mean_stress}"'
    if key := STRENGTH_OF_RULE.get(table.mean_stress):
        return strength(material, key, purpose)
    if table.mean_stress != "fkm":
        return table.walker_exponent or 0.0
    if table.mean_stress_sensitivity is not None:
        return table.mean_stress_sensitivity
    family = material.fatigue.family if material.fatigue else None
    if family is None or family not in FKM:
        raise MaterialError(
            f'The material "{material.name}" lacks stress_life.mean_stress_sensitivity, which '
            f"{purpose} needs. Give it, or give fatigue.ultimate_strength and one of these as "
            f"fatigue.family: {', '.join(FKM)}."
        )
    ultimate = strength(material, "ultimate_strength", purpose)
    return mean_stress_sensitivity(family, ultimate, material.elastic.E)
