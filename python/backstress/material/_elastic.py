"""The [elastic] table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NoReturn

from .._errors import MaterialError
from ._checks import POSITIVE, Range
from ._table import Table

# Metals flow at 1e-4 to 2e-2 of E, and polymers at up to 0.1. A slip of 1000 lands outside.
_PLAUSIBLE_STRESS_OVER_E = Range(at_least=3e-5, at_most=0.15)


@dataclass(frozen=True, kw_only=True, repr=False)
class Elastic(Table):
    """Isotropic elasticity: Young's modulus ``E`` and Poisson's ratio ``nu``."""

    E: float
    nu: float

    _name = "elastic"
    _advice: ClassVar[Mapping[str, str]] = {
        "g": "The shear modulus follows from E and nu; give nu = E/(2G) - 1.",
        **dict.fromkeys(("v", "poisson", "poissons_ratio"), 'Poisson\'s ratio is "nu".'),
        **dict.fromkeys(("young", "youngs_modulus", "modulus"), 'Young\'s modulus is "E".'),
    }

    def __post_init__(self) -> None:
        self._check_numbers(E=POSITIVE, nu=Range(above=-1, below=0.5))

    @property
    def G(self) -> float:
        """The shear modulus."""
        return self.E / (2 * (1 + self.nu))

    def _check_same_unit(self, flow_stress: float, source: str) -> None:
        """Refuse a flow stress that cannot be in the unit of E."""
        if flow_stress / self.E in _PLAUSIBLE_STRESS_OVER_E:
            return
        too_soft = flow_stress / self.E > _PLAUSIBLE_STRESS_OVER_E.at_most
        guess = "E in GPa beside MPa" if too_soft else "E in Pa beside MPa, or in MPa beside GPa"
        raise MaterialError(
            f"elastic.E is {self.E:g}, far too {'small' if too_soft else 'large'} for the flow "
            f"stress of about {flow_stress:.3g} from {source}. Is {guess}? "
            "Give E and every stress in one unit."
        )


@dataclass(frozen=True)
class Unstated:
    """In place of the table in a material that is only an S-N curve. Whatever needs it stops."""

    def __getattr__(self, name: str) -> NoReturn:
        if name not in {"E", "nu", "G"}:
            raise AttributeError(name)
        raise MaterialError(
            "The material has no [elastic] table, and this calculation needs one. Add it, with E "
            "and nu in the unit of the S-N curve."
        )
