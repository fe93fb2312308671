"""Holds the points of a life against all that the models assume."""

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._components import STRAINS, STRESSES
from .._space import STRAIN_TO_DEVIATOR
from ..material import Material
from ..paths import nonproportionality
from ._history import History
from ._load import CountedPass
from .assumptions import (
    STRESS_LIFE,
    Cause,
    Doubt,
    agreement,
    flows,
    ignored_by_model,
    is_crushed,
    measured_doubts,
    overloads,
    static_causes,
    static_doubts,
    stress_life_doubts,
)


def judged(
    material: Material,
    model: str,
    history: History,
    counted: CountedPass,
    found: NDArray[np.void],
) -> tuple[NDArray[np.bool_], list[Doubt]]:
    """The points that fail statically, and the doubts."""
    peaks, clamped = np.maximum(found["peak_stress"], counted.peak_stress), found["clamped_share"]
    notch_strain = counted.peak_plastic_strain
    if (block := counted.block) is None:
        measures = agreement(material, history.stress, history.strain)
        doubts = list(measured_doubts(material, measures))
        f_np = _measured_f_np(material, history, flows(measures) & (overloads(material, peaks) > 1))
    else:
        doubts, f_np = [], np.reshape(block.state.f_np, -1)
        if block._origin.get("notch") and "plastic_strain" in block._outputs:
            sizes = np.linalg.norm(block.plastic_strain @ STRAIN_TO_DEVIATOR.T, axis=-1) / 1.5
            notch_strain = np.maximum(notch_strain, sizes.max(axis=-1))
    causes = static_causes(overloads(material, peaks, f_np), notch_strain, clamped)
    broken = causes != Cause.NONE
    doubts.append(ignored_by_model(found["ignored_mean"] * ~broken, model))
    return broken, [*static_doubts(material, causes, clamped), *doubts]


def judged_as_elastic(
    material: Material, history: History, found: NDArray[np.void]
) -> tuple[NDArray[np.bool_], list[Doubt]]:
    """The same under stress-life."""
    clamped = found["clamped_share"]
    causes = static_causes(overloads(material, found["peak_stress"]), 0.0, clamped)
    broken = causes != Cause.NONE
    by_gerber = material.stress_life is not None and material.stress_life.mean_stress == "gerber"
    crushed = by_gerber and is_crushed(material, history.stress)
    return broken, [
        *static_doubts(material, causes, clamped),
        *stress_life_doubts(material, found, broken, crushed=crushed),
        ignored_by_model(found["ignored_mean"] * ~broken, STRESS_LIFE),
    ]


def _measured_f_np(material: Material, history: History, needed: NDArray[np.bool_]) -> Floats:
    """The MOI factor stands in for the hardening variable, which is not measured."""
    f_np = np.zeros(len(needed))
    if material.nonproportional and needed.any():
        tensors = np.concatenate([history.stress[needed], history.strain[needed]], axis=-1)
        components = dict(zip((*STRESSES, *STRAINS), np.moveaxis(tensors, -1, 0), strict=True))
        f_np[needed] = nonproportionality(material=material, **components)
    return f_np
