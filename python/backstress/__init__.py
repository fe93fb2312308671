"""Multiaxial cyclic plasticity and fatigue, from loads to life.

A ``Material``, a ``State`` and a ``Response`` pickle with a format version, and later versions read
them. A pickle of any other object is no stored format: it serves processes of the same version.
"""

from ._errors import BackstressWarning, InputError, LoadError, MaterialError
from ._version import __version__
from .calibration import (
    Fit,
    FittedNonproportionality,
    MeasuredNonproportionality,
    fit,
    fit_nonproportionality,
    fit_ratcheting,
    measured_nonproportionality,
)
from .counting import Cycles, racetrack, rainflow
from .cycling import steady_state
from .embedding import Update, get_cmake_dir, get_include, update
from .fatigue import Life, estimate_material, fit_fatigue, fit_stress_life, life, safety_factor
from .io.tables import Channels, read_channels
from .jobs import JobMap, run_job
from .maps import LifeMap, life_map
from .material import Material
from .notches import notch
from .parts import Part, PartMap, read_part
from .paths import (
    EquivalentRange,
    MomentOfInertia,
    equivalent_range,
    moment_of_inertia,
    nonproportionality,
)
from .plasticity import Response, State, simulate
from .ratcheting import (
    RatchetingCurve,
    RatchetingFatigue,
    loop_damage,
    ratchet,
    ratcheting_damage,
    triphasic_strain,
)

__all__ = [
    "BackstressWarning",
    "Channels",
    "Cycles",
    "EquivalentRange",
    "Fit",
    "FittedNonproportionality",
    "InputError",
    "JobMap",
    "Life",
    "LifeMap",
    "LoadError",
    "Material",
    "MaterialError",
    "MeasuredNonproportionality",
    "MomentOfInertia",
    "Part",
    "PartMap",
    "RatchetingCurve",
    "RatchetingFatigue",
    "Response",
    "State",
    "Update",
    "__version__",
    "equivalent_range",
    "estimate_material",
    "fit",
    "fit_fatigue",
    "fit_nonproportionality",
    "fit_ratcheting",
    "fit_stress_life",
    "get_cmake_dir",
    "get_include",
    "life",
    "life_map",
    "loop_damage",
    "measured_nonproportionality",
    "moment_of_inertia",
    "nonproportionality",
    "notch",
    "racetrack",
    "rainflow",
    "ratchet",
    "ratcheting_damage",
    "read_channels",
    "read_part",
    "run_job",
    "safety_factor",
    "simulate",
    "steady_state",
    "triphasic_strain",
    "update",
]
