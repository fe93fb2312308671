"""The unit of stress that a metal's modulus shows."""

from ._material import Material

MPA_PER_UNIT = {"MPa": 1, "Pa": 1e-6, "kPa": 1e-3, "GPa": 1e3, "psi": 6.894757e-3, "ksi": 6.894757}
# In MPa. From magnesium to steel, E lies in this range, and no two units fit into it.
_LEAST_YOUNG, _MOST_YOUNG = 40e3, 250e3


def stress_unit(material: Material) -> str | None:
    """None where E is not given, or is no usual metal's."""
    young = material.elastic.E if material._has_elastic else 0.0
    fits = (u for u, size in MPA_PER_UNIT.items() if _LEAST_YOUNG <= size * young <= _MOST_YOUNG)
    return next(fits, None)
