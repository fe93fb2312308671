"""Materials: one immutable object, or one TOML file, with a table for each kind of behaviour."""

from ._backstresses import MOST_BACKSTRESSES as MOST_BACKSTRESSES
from ._backstresses import Backstresses
from ._checks import NOT_NEGATIVE as NOT_NEGATIVE
from ._checks import POSITIVE as POSITIVE
from ._checks import Range as Range
from ._checks import number as number
from ._cyclic_curve import CyclicCurve
from ._elastic import Elastic
from ._fatigue import AXIAL_CURVE as AXIAL_CURVE
from ._fatigue import FAMILIES as FAMILIES
from ._fatigue import TORSION_CURVE as TORSION_CURVE
from ._fatigue import Fatigue
from ._fatigue import checked_family as checked_family
from ._isotropic import Isotropic
from ._johnson_cook import JohnsonCook
from ._kinematic import Kinematic
from ._lag import modes as modes
from ._material import Material
from ._nonproportional import Nonproportional
from ._ratcheting import Ratcheting
from ._rule_row import Search as Search
from ._rules import CONSTANTS as CONSTANTS
from ._rules import RULES as RULES
from ._stress_life import MEAN_STRESS_RULES as MEAN_STRESS_RULES
from ._stress_life import StressLife
from ._toml import as_toml as as_toml
from ._toml import builtin_names
from ._toml import locate as locate
from ._toml import parsed_toml as parsed_toml
from ._units import MPA_PER_UNIT as MPA_PER_UNIT
from ._units import stress_unit as stress_unit

# Only these are public. The other names are for the later stages.
__all__ = [
    "Backstresses",
    "CyclicCurve",
    "Elastic",
    "Fatigue",
    "Isotropic",
    "JohnsonCook",
    "Kinematic",
    "Material",
    "Nonproportional",
    "Ratcheting",
    "StressLife",
    "builtin_names",
]
