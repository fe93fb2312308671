"""The [fatigue] table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from .._checks import suggestion
from .._errors import MaterialError
from ._checks import NOT_NEGATIVE, POSITIVE, Range, check_estimated
from ._table import Table

AXIAL_CURVE = ("sigma_f", "b", "eps_f", "c")
TORSION_CURVE = ("tau_f", "b_shear", "gamma_f", "c_shear")
FAMILIES = (
    *("steel", "stainless-steel", "cast-steel", "nodular-iron", "grey-iron"),
    *("aluminium", "titanium", "nickel", "magnesium", "copper"),
)
_OTHER_SPELLINGS = {
    "aluminum": "aluminium",
    "gray-iron": "grey-iron",
    "stainless": "stainless-steel",
}

_CURVE_RANGES = (
    POSITIVE,
    Range(at_least=-0.5, at_most=-0.01),
    Range(at_least=1e-6, at_most=1000),
    Range(at_least=-2, below=0),
)
_RANGES = {
    **dict(zip(AXIAL_CURVE, _CURVE_RANGES, strict=True)),
    **dict(zip(TORSION_CURVE, _CURVE_RANGES, strict=True)),
    **dict.fromkeys(("fatemi_socie_k", "brown_miller_s"), NOT_NEGATIVE),
    **dict.fromkeys(
        ("yield_strength", "ultimate_strength", "axial_limit", "torsion_limit"), POSITIVE
    ),
    "mean_stress_exponent": Range(at_least=0, at_most=1),
    "path_weight": Range(at_least=0, at_most=3),
    "uncertainty": Range(at_least=0, at_most=1),
}


def checked_family(name: str, given: object) -> str:
    """One of FAMILIES, whatever the letter case and the mark between its words."""
    family = "-".join(str(given).lower().replace("_", " ").split())
    family = _OTHER_SPELLINGS.get(family, family)
    if family not in FAMILIES:
        raise MaterialError(
            f"{name} is {given!r}, which is no family of alloys.{suggestion(family, FAMILIES)} "
            f"The families are: {', '.join(FAMILIES)}."
        )
    return family


@dataclass(frozen=True, kw_only=True, repr=False)
class Fatigue(Table):
    """Strain-life curves and fatigue limits. Each model asks only for the keys that it needs.

    The axial strain amplitude is ``sigma_f``/E (2N)^``b`` + ``eps_f`` (2N)^``c``. In torsion, that
    of the engineering shear strain is ``tau_f``/G (2N)^``b_shear`` + ``gamma_f`` (2N)^``c_shear``.
    ``axial_limit`` and ``torsion_limit`` are fully reversed stress amplitudes. ``estimated`` names
    the law behind estimated constants.
    """

    sigma_f: float | None = None
    b: float | None = None
    eps_f: float | None = None
    c: float | None = None
    tau_f: float | None = None
    b_shear: float | None = None
    gamma_f: float | None = None
    c_shear: float | None = None
    fatemi_socie_k: float | None = None
    brown_miller_s: float | None = None
    yield_strength: float | None = None
    ultimate_strength: float | None = None
    axial_limit: float | None = None
    torsion_limit: float | None = None
    mean_stress_exponent: float | None = None
    path_weight: float | None = None
    uncertainty: float | None = None
    family: str | None = None
    estimated: str | None = None

    _name = "fatigue"
    _advice: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("b0", "b_0", "b_gamma"), 'The exponent in torsion is "b_shear".'),
        **dict.fromkeys(("c0", "c_0", "c_gamma"), 'The exponent in torsion is "c_shear".'),
        **dict.fromkeys(("uts", "rm", "sigma_u"), 'That is "ultimate_strength".'),
        "k": 'Fatemi and Socie\'s constant is "fatemi_socie_k".',
        "s": 'Brown and Miller\'s constant is "brown_miller_s".',
    }

    def __post_init__(self) -> None:
        given = self._to_dict()
        self._check_numbers(**{key: _RANGES[key] for key in given if key in _RANGES})
        if self.family is not None:
            self._store("family", checked_family("fatigue.family", self.family))
        check_estimated("fatigue", self.estimated)
        for keys in (AXIAL_CURVE, TORSION_CURVE):
            missing = [key for key in keys if key not in given]
            if missing and len(missing) < len(keys):
                raise MaterialError(
                    f"fatigue.{missing[0]} is missing. A curve needs all of {', '.join(keys)}."
                )
            _, elastic, _, plastic = keys
            if not missing and given[plastic] > given[elastic] - 0.05:
                raise MaterialError(
                    f"fatigue.{plastic} is {given[plastic]:g}, but must lie at least 0.05 below "
                    f"{elastic}, which is {given[elastic]:g}. Are the two swapped?"
                )
