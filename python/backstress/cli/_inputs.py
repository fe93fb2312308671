"""Tables, read for a material."""

import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from backstress._components import STRESSES
from backstress._errors import BackstressWarning, InputError
from backstress.fatigue import DEFAULT_MODEL, STRESS_LIFE
from backstress.io.tables import Control, HistoryOptions, Table, read_history
from backstress.material import Material

MODEL_HELP = f"[default: {DEFAULT_MODEL}, or {STRESS_LIFE} if the material has only an S-N curve]"
_STRESSES = (*STRESSES, "mean", "amplitude", "stress_amplitude")

# Young's modulus in MPa, from soft polymers to diamond; and in ksi, from aluminium to steel.
_MODULUS_IN_MPA = (1e3, 1.3e6)
_MODULUS_IN_KSI = (9e3, 33e3)


def read_load(
    path: Path,
    material: Material | None,
    reading: HistoryOptions,
    control: Control | Literal["both"] | None,
    conditions: Collection[str] = (),
) -> Table:
    table = read_history(path, control=control, conditions=conditions, **reading)
    if material is not None:
        check_stress_unit(table, material)
    return table


def default_model(material: Material) -> str:
    table = material.fatigue
    has_strain_life = table is not None and (table.sigma_f or table.tau_f)
    can_yield = material.cyclic_curve or material.kinematic
    is_only_choice = material.stress_life and not (has_strain_life and can_yield)
    return STRESS_LIFE if is_only_choice else DEFAULT_MODEL


def check_stress_unit(table: Table, material: Material) -> None:
    """Stresses with a unit become MPa, so the material must be in MPa."""
    stated = [h for name, h in table.headings.items() if name in _STRESSES and h.unit.strip("-")]
    if not stated:
        return
    young = material._rough_elastic.E
    scale = f"E of {material.name} is {young:g}"
    if not material._has_elastic:
        scale = f"{material.name} has {material._scale_in_words}"
    converted = f'{table.path}: "{stated[0].text}" is read as MPa, but {scale}.'
    advice = "Give the material in MPa, or give the stresses in its unit and name none."
    if not _MODULUS_IN_MPA[0] <= young <= _MODULUS_IN_MPA[1]:
        raise InputError(f"{converted} {advice}")
    if _MODULUS_IN_KSI[0] <= young <= _MODULUS_IN_KSI[1]:
        warnings.warn(f"{converted} Is that in ksi? {advice}", BackstressWarning, stacklevel=2)
