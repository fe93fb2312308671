"""The [stress_life] table."""

import math
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar, Self

from .._checks import suggestion
from .._errors import MaterialError
from ._checks import POSITIVE, Range, check_estimated, check_rule
from ._elastic import Elastic
from ._table import Table

MEAN_STRESS_RULES = ("none", "goodman", "gerber", "morrow", "walker", "fkm")
MINER_VARIANTS = ("original", "elementary", "haibach")

_STEEPEST = 200
_OPTIONAL = {
    "walker_exponent": Range(above=0, at_most=1),
    "mean_stress_sensitivity": Range(at_least=0, below=1),
    "scatter": Range(at_least=1, at_most=1e6),
}
_RULE_OF = {"walker_exponent": "walker", "mean_stress_sensitivity": "fkm"}
# From the poorest weld to a polymer. A slip of 1000 in a metal's unit lands outside.
_PLAUSIBLE_KNEE_OVER_E = Range(at_least=5e-6, at_most=0.1)


@dataclass(frozen=True, kw_only=True, repr=False)
class StressLife(Table):
    """The median S-N curve: N = ``knee_cycles`` (amplitude / ``knee_amplitude``) ** -``slope``.

    Below the knee the exponent is ``slope_after_knee``: a number, or a variant of Miner's rule by
    name. "original" is infinity, "elementary" is ``slope``, and "haibach" is 2 ``slope`` - 1.
    ``mean_stress`` names the rule that turns a cycle into a fully reversed one. ``scatter`` is the
    life that 10 % survive over the life that 90 % do. ``estimated`` names the law behind an
    estimated curve.
    """

    knee_amplitude: float
    knee_cycles: float
    slope: float
    slope_after_knee: float | str = "haibach"
    mean_stress: str = "none"
    walker_exponent: float | None = None
    mean_stress_sensitivity: float | None = None
    scatter: float | None = None
    estimated: str | None = None

    _name = "stress_life"
    _advice: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("sd", "s_k", "fatigue_limit"), 'That is "knee_amplitude".'),
        **dict.fromkeys(("nd", "n_k"), 'That is "knee_cycles".'),
        **dict.fromkeys(("k", "k1", "k_1"), 'That is "slope".'),
        **dict.fromkeys(("k2", "k_2", "miner"), 'Give it as "slope_after_knee".'),
        **dict.fromkeys(("t", "tn", "t_n"), 'That is "scatter".'),
        **dict.fromkeys(("g", "gamma"), 'That is "walker_exponent".'),
        "m": 'FKM\'s M is "mean_stress_sensitivity", and the exponent of the curve is "slope".',
        **dict.fromkeys(("ultimate_strength", "sigma_f"), "It belongs in [fatigue]."),
    }

    def __post_init__(self) -> None:
        if isinstance(self.slope, Real) and -1 < float(self.slope) < 0:
            raise MaterialError(
                f"stress_life.slope is {self.slope:g}, which looks like Basquin's exponent b. "
                f"Give -1/b, which is {-1 / self.slope:.4g}."
            )
        self._check_numbers(
            knee_amplitude=POSITIVE,
            knee_cycles=Range(at_least=100, at_most=1e12),
            slope=Range(at_least=1, at_most=_STEEPEST / 2),
            **{key: allowed for key, allowed in _OPTIONAL.items() if key in self._to_dict()},
        )
        self._check_slope_after_knee()
        check_estimated("stress_life", self.estimated)
        check_rule("stress_life.mean_stress", self.mean_stress, MEAN_STRESS_RULES)
        for key, rule in _RULE_OF.items():
            if getattr(self, key) is not None and self.mean_stress != rule:
                raise MaterialError(
                    f'stress_life.{key} is only for mean_stress = "{rule}", but that is '
                    f'"{self.mean_stress}". Remove it, or choose that rule.'
                )
        if self.mean_stress == "walker" and self.walker_exponent is None:
            raise MaterialError(
                'stress_life.walker_exponent is missing: mean_stress = "walker" needs it. '
                "With 0.5, the rule is that of Smith, Watson and Topper."
            )

    @property
    def _second_slope(self) -> float:
        """``slope_after_knee`` as a number."""
        if not isinstance(self.slope_after_knee, str):
            return self.slope_after_knee
        slopes = (math.inf, self.slope, 2 * self.slope - 1)
        return slopes[MINER_VARIANTS.index(self.slope_after_knee)]

    def _updated(self, changes: Mapping[str, Any]) -> Self:
        # A new rule drops the constant of the old one.
        rule = changes.get("mean_stress", self.mean_stress)
        dropped = {key: None for key, its_rule in _RULE_OF.items() if its_rule != rule}
        return super()._updated({**dropped, **changes})

    def _check_slope_after_knee(self) -> None:
        given = self.slope_after_knee
        if isinstance(given, str):
            if given not in MINER_VARIANTS:
                raise MaterialError(
                    f"stress_life.slope_after_knee is {reprlib.repr(given)}, but must be a number "
                    f"or inf, without quotes, or one of: {', '.join(MINER_VARIANTS)}."
                    f"{suggestion(given, MINER_VARIANTS)}"
                )
        elif isinstance(given, Real) and given == math.inf:
            self._store("slope_after_knee", math.inf)
        else:
            self._check_numbers(slope_after_knee=Range(at_least=self.slope, at_most=_STEEPEST))

    def _check_unit(self, elastic: Elastic) -> None:
        if self.knee_amplitude / elastic.E not in _PLAUSIBLE_KNEE_OVER_E:
            raise MaterialError(
                f"stress_life.knee_amplitude is {self.knee_amplitude:g}, which is out of scale "
                f"with elastic.E = {elastic.E:g}. Give E and every stress in one unit."
            )
