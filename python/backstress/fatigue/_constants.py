"""The constants of a material's [fatigue] table, checked for what needs them."""

from collections.abc import Collection

from .._errors import InputError, MaterialError
from ..material import AXIAL_CURVE, TORSION_CURVE, Material

_PROOF_STRAIN = 0.002


def constants(material: Material, keys: Collection[str], purpose: str) -> list[float]:
    """The values of keys of [fatigue] that ``purpose`` cannot do without."""
    if not isinstance(material, Material):
        raise InputError(
            f'material is {material!r}, but must be a Material, such as Material.load("304").'
        )
    given = material.fatigue._to_dict() if material.fatigue else {}
    if missing := [key for key in keys if key not in given]:
        has_other = material.stress_life is not None and keys == AXIAL_CURVE
        other = ' Its S-N curve serves the model "stress-life".' if has_other else ""
        raise MaterialError(
            f'The material "{material.name}" lacks {", ".join(missing)} in its [fatigue] table, '
            f"which {purpose} needs. Add them to its file, or by material.replace(fatigue=...)."
            + other
        )
    return [given[key] for key in keys]


def strain_life(material: Material, purpose: str, *, shear: bool = False) -> list[float]:
    """The four constants of the axial or the torsional curve."""
    keys = TORSION_CURVE if shear else AXIAL_CURVE
    curve = constants(material, keys, purpose)
    _check_unit(material, keys[0], curve[0])
    return curve


def strength(material: Material, key: str, purpose: str) -> float:
    """One stress of [fatigue], checked against the unit of E."""
    [value] = constants(material, [key], purpose)
    _check_unit(material, key, value)
    return value


def yield_strength(material: Material) -> float:
    """The one in [fatigue], or else the cyclic 0.2 % proof stress."""
    if material.fatigue and material.fatigue.yield_strength:
        _check_unit(material, "yield_strength", material.fatigue.yield_strength)
        return material.fatigue.yield_strength
    if curve := material.cyclic_curve:
        return float(curve.K * _PROOF_STRAIN**curve.n)
    return material.backstresses._rough_stress(_PROOF_STRAIN)


def _check_unit(material: Material, key: str, stress: float) -> None:
    if not 1e-4 <= stress / material._rough_elastic.E <= 0.5:
        raise MaterialError(
            f"fatigue.{key} is {stress:g}, which is out of scale with "
            f"{'elastic.' * material._has_elastic}{material._scale_in_words}. Give E and every "
            "stress in one unit."
        )
