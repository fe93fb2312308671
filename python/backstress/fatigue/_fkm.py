"""What the FKM guideline gives for a family of alloys and an ultimate strength."""

from typing import NamedTuple

from .._errors import MaterialError
from ..material import MPA_PER_UNIT

KNEE_CYCLES, SLOPE = 1e6, 5.0

_BY_VON_MISES = 3**-0.5


class Family(NamedTuple):
    """M is ``m_per_gpa`` times the ultimate strength in GPa, plus ``m_offset``."""

    m_per_gpa: float
    m_offset: float
    axial_ratio: float  # the fully reversed fatigue limit over the ultimate strength
    torsion_ratio: float  # the limit in torsion over that one
    young: float  # the usual one, in MPa


FKM = {
    "steel": Family(0.35, -0.1, 0.45, _BY_VON_MISES, 205e3),
    "cast-steel": Family(0.35, 0.05, 0.34, _BY_VON_MISES, 205e3),
    "nodular-iron": Family(0.35, 0.08, 0.34, 0.65, 170e3),
    # The guideline has 1 in torsion, where some criteria have no constants. Less is safe.
    "grey-iron": Family(0.0, 0.5, 0.34, 0.85, 110e3),
    "aluminium": Family(1.0, -0.04, 0.30, _BY_VON_MISES, 70e3),
}


def mean_stress_sensitivity(family: str, ultimate: float, young: float) -> float:
    """M. Its formula is in MPa, and Young's modulus tells the unit of the strength."""
    row = FKM[family]
    for scale in MPA_PER_UNIT.values():
        if 0.5 < young * scale / row.young < 2:
            found = max(row.m_per_gpa * ultimate * scale / 1000 + row.m_offset, 0.0)
            if found < 1:
                return found
    raise MaterialError(
        f"No {family} has an ultimate strength of {ultimate:g} with E = {young:g}, so FKM's mean "
        "stress sensitivity is unknown. Check both, or give stress_life.mean_stress_sensitivity."
    )
