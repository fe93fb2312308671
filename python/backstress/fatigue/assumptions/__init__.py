"""Checks of what the damage models assume, the same for points, safety factors and maps."""

from ._doubts import Doubt, warn_of
from ._mean_stress import ignored_by_model, ignored_mean
from ._static import Cause, overloads, static_causes, static_doubts, static_reason, static_strength
from ._stress_life import (
    STRENGTH_OF_RULE,
    STRESS_LIFE,
    elastic_limit,
    is_crushed,
    stress_life_doubts,
)
from ._tensors import (
    DISAGREEMENTS,
    QUIET_STRAIN,
    agreement,
    disagreements,
    flows,
    loaded_surface,
    measured_doubts,
    volume_misfits,
)

__all__ = [
    "DISAGREEMENTS",
    "QUIET_STRAIN",
    "STRENGTH_OF_RULE",
    "STRESS_LIFE",
    "Cause",
    "Doubt",
    "agreement",
    "disagreements",
    "elastic_limit",
    "flows",
    "ignored_by_model",
    "ignored_mean",
    "is_crushed",
    "loaded_surface",
    "measured_doubts",
    "overloads",
    "static_causes",
    "static_doubts",
    "static_reason",
    "static_strength",
    "stress_life_doubts",
    "volume_misfits",
    "warn_of",
]
