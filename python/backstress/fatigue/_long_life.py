"""Long lives: an estimated S-N curve, and the fatigue limits that go with a curve."""

import math
from typing import Any, NamedTuple

from ..material import Material
from ._fkm import FKM, KNEE_CYCLES, SLOPE


class Implied(NamedTuple):
    value: float
    reason: str


def implied_limits(material: Material) -> dict[str, Implied]:
    """The fatigue limits that [fatigue] leaves out, if there is an S-N curve to take them from."""
    if material.stress_life is None:
        return {}
    given = material.fatigue._to_dict() if material.fatigue else {}
    axial = given.get("axial_limit", material.stress_life.knee_amplitude)
    ratio, subject = _torsion_ratio(given.get("family")), f"fatigue limit of {material.name}"
    limits = {
        "axial_limit": Implied(axial, f"The axial {subject} is taken as its S-N curve's knee."),
        "torsion_limit": Implied(
            ratio * axial, f"The torsional {subject} is taken as {ratio:.3g} of the axial one."
        ),
    }
    return {key: limit for key, limit in limits.items() if key not in given}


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


def _torsion_ratio(family: str | None) -> float:
    return FKM[family].torsion_ratio if family in FKM else 1 / math.sqrt(3)


def _tables(
    family: str | None, limit: float, slope: float, source: str | None
) -> dict[str, dict[str, Any]]:
    row = FKM.get(family or "")
    torsion = limit * _torsion_ratio(family)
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
