"""Fatigue: lives, safety factors against the fatigue limit, and constants from test lives."""

from ._best_estimate import BEST_ESTIMATE, interval, steepest_exponent
from ._constants import yield_strength
from ._elastic import elastic_history
from ._estimate import estimate_material, estimated, typical_material
from ._fit import fit_fatigue, fitted
from ._history import History, history_of
from ._laws import LAWS, published_material
from ._life import life, life_and_history
from ._life_fit import LifeFit
from ._limits import CRITERIA, Criterion, safety_factor
from ._load import UNSETTLED_REASON, PointLoad
from ._models import DEFAULT_MODEL, METHODS, MODELS, damage_model, estimated_by, models_with
from ._result import DamagingCycles, Life
from ._sn_fit import SnFit, fit_stress_life, fitted_curve
from ._tests import checked_tests
from .assumptions import STRESS_LIFE

__all__ = [
    "BEST_ESTIMATE",
    "CRITERIA",
    "DEFAULT_MODEL",
    "LAWS",
    "METHODS",
    "MODELS",
    "STRESS_LIFE",
    "UNSETTLED_REASON",
    "Criterion",
    "DamagingCycles",
    "History",
    "Life",
    "LifeFit",
    "PointLoad",
    "SnFit",
    "checked_tests",
    "damage_model",
    "elastic_history",
    "estimate_material",
    "estimated",
    "estimated_by",
    "fit_fatigue",
    "fit_stress_life",
    "fitted",
    "fitted_curve",
    "history_of",
    "interval",
    "life",
    "life_and_history",
    "models_with",
    "published_material",
    "safety_factor",
    "steepest_exponent",
    "typical_material",
    "yield_strength",
]
