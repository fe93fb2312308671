"""An S-N curve and fatigue limits for an estimated material."""

import math
from typing import Any

from ..material import Material
from ._fkm import FKM, KNEE_CYCLES, SLOPE


def fkm_tables(family: str, ultimate: float) -> dict[str, dict[str, Any]]:
    """What the FKM guideline adds to [fatigue], and its [stress_life]."""
    return _tables(family, FKM[family].axial_ratio * ultimate, SLOPE, "fkm")


def with_long_life(material: Material, *, by_fkm: bool = True) -> Material:
    """By FKM's values for the family; or else from the elastic line of the strain-life curve."""
    table = material.fatigue
    assert table is not None
    if by_fkm and table.family in FKM and table.ultimate_strength:
        tables = fkm_tables(table.family, table.ultimate_strength)
    else:
        assert table.sigma_f is not None
        assert table.b is not None
        limit = table.sigma_f * (2 * KNEE_CYCLES) ** table.b
        tables = _tables(table.family, limit, -1 / table.b, table.estimated)
    return material.replace(fatigue=tables["fatigue"], stress_life=tables["stress_life"])


def _tables(
    family: str | None, limit: float, slope: float, source: str | None
) -> dict[str, dict[str, Any]]:
    row = FKM.get(family or "")
    torsion = limit * (row.torsion_ratio if row else 1 / math.sqrt(3))
    limit, torsion, slope = (float(f"{value:.8g}") for value in (limit, torsion, slope))
    return {
        "fatigue": {"axial_limit": limit, "torsion_limit": torsion},
        "stress_life": {
            "knee_amplitude": limit,
            "knee_cycles": KNEE_CYCLES,
            "slope": slope,
            "mean_stress": "fkm" if row else "goodman",
            "estimated": source,
        },
    }
