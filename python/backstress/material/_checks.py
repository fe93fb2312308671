"""Checks of single keys and values, worded alike for every table."""

import math
import reprlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from .._checks import suggestion
from .._errors import MaterialError


@dataclass(frozen=True, kw_only=True)
class Range:
    """The values that make physical sense for a key."""

    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf

    def __contains__(self, value: float) -> bool:
        return self.above < value < self.below and self.at_least <= value <= self.at_most

    def __str__(self) -> str:
        return " and ".join(
            f"{side.replace('_', ' ')} {bound:g}"
            for side, bound in vars(self).items()
            if math.isfinite(bound)
        )


POSITIVE = Range(above=0)
NOT_NEGATIVE = Range(at_least=0)


def number(key: str, value: object, allowed: Range) -> float:
    """Return ``value`` as a float within its range."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        advice = ", without quotes or a unit" if isinstance(value, str) else ""
        raise MaterialError(f"{key} is {reprlib.repr(value)}, but must be a number{advice}.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise MaterialError(f"{key} is {result}, but must be a finite number.")
    if result not in allowed:
        raise MaterialError(f"{key} is {result:.12g}, but must be {allowed}.")
    return result


def number_or_numbers(key: str, value: object, allowed: Range) -> float | tuple[float, ...]:
    """Return one number as a float, and a list or an array of them as a tuple."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return tuple(number(f"{key}[{index}]", item, allowed) for index, item in enumerate(value))
    return number(key, value, allowed)


def check_rule(key: str, rule: object, rules: Collection[str]) -> None:
    """Refuse a rule that is not one of ``rules``."""
    if not isinstance(rule, str) or rule not in rules:
        raise MaterialError(
            f"{key} is {reprlib.repr(rule)}, which is unknown.{suggestion(rule, rules)} "
            f"The rules are: {', '.join(rules)}."
        )


def check_estimated(table: str, given: object) -> None:
    if not isinstance(given, str | None) or given == "":
        raise MaterialError(
            f"{table}.estimated is {given!r}, but must say in quotes what the constants were "
            "estimated by. Leave it out for measured ones."
        )
