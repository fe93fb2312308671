"""Design factors: roughness, survival and support; and the margins that a part has left."""

from ._factors import Factors, InService, in_service, support
from ._gradients import LENGTH_UNITS, relative_gradients
from ._load_factors import AT_THE_FACTOR, load_factors
from ._margins import NodeFactors
from ._safety import check_criterion, safety_map
from ._supported import with_support

__all__ = [
    "AT_THE_FACTOR",
    "LENGTH_UNITS",
    "Factors",
    "InService",
    "NodeFactors",
    "check_criterion",
    "in_service",
    "load_factors",
    "relative_gradients",
    "safety_map",
    "support",
    "with_support",
]
