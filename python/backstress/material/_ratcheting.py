"""The [ratcheting] table."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._errors import MaterialError
from ._checks import POSITIVE, Range, number_or_numbers
from ._table import Table

_EXPONENT = Range(at_least=-50, at_most=50)
# The power laws are followed this far beyond the fitted ranges, and held from there on.
_MEAN_REACH = 10.0
_AMPLITUDE_REACH = 2.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Ratcheting(Table):
    """How the lag constants of [kinematic] depend on the stress, after Ahmadzadeh.

    Their given values apply at ``reference_mean`` and ``reference_amplitude``. Elsewhere
    ``lag_rate``, and the odds ``lag_weight``/(1 − ``lag_weight``), follow powers of the mean stress
    and the amplitude. Each pair of exponents is (mean, amplitude), and the ranges are those of the
    fitted tests.
    """

    reference_mean: float
    reference_amplitude: float
    mean_range: Sequence[float]
    amplitude_range: Sequence[float]
    lag_rate_exponents: Sequence[float] = (0.0, 0.0)
    lag_weight_exponents: Sequence[float] = (0.0, 0.0)

    _name = "ratcheting"

    def __post_init__(self) -> None:
        self._check_numbers(reference_mean=POSITIVE, reference_amplitude=POSITIVE)
        for key in ("mean_range", "amplitude_range"):
            least, most = self._check_pair(key, POSITIVE, "the least and the most")
            if least > most:
                raise MaterialError(f"ratcheting.{key} runs from {least:g} down to {most:g}.")
        for key in ("lag_rate_exponents", "lag_weight_exponents"):
            self._check_pair(key, _EXPONENT, "for the mean and for the amplitude")

    def _check_pair(self, key: str, allowed: Range, meaning: str) -> tuple[float, ...]:
        pair = number_or_numbers(f"ratcheting.{key}", getattr(self, key), allowed)
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise MaterialError(f"ratcheting.{key} is {pair}, but must be two numbers: {meaning}.")
        self._store(key, pair)
        return pair

    def _covers(self, mean: float, amplitude: float) -> bool:
        pairs = ((mean, self.mean_range), (amplitude, self.amplitude_range))
        return all(least * (1 - 1e-9) <= x <= most * (1 + 1e-9) for x, (least, most) in pairs)

    def _factors(self, mean: float, amplitude: float) -> tuple[float, float]:
        """Those on the lag rate and on the odds of the lag weight."""
        mean = _held(mean, self.mean_range, _MEAN_REACH) / self.reference_mean
        amplitude = _held(amplitude, self.amplitude_range, _AMPLITUDE_REACH)
        amplitude /= self.reference_amplitude
        rate, odds = (
            mean**of_mean * amplitude**of_amplitude
            for of_mean, of_amplitude in (self.lag_rate_exponents, self.lag_weight_exponents)
        )
        return rate, odds


def _held(value: float, fitted: Sequence[float], reach: float) -> float:
    return min(max(value, fitted[0] / reach), fitted[1] * reach)
