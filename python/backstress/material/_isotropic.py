"""The [isotropic] table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from ._checks import NOT_NEGATIVE, Range
from ._table import Table


@dataclass(frozen=True, kw_only=True, repr=False)
class Isotropic(Table):
    """Cyclic hardening or softening, which saturates at ``rate`` with the plastic strain.

    Without a ``rule``, or with "wu", the virgin material has ``initial_ratio`` times the stable
    strength, so a ratio below 1 hardens. With "voce", the yield radius grows by ``saturation``.
    "updated-voce" also shrinks it by ``drop``, at the ``drop_rate``, as after a yield plateau.
    """

    rule: str | None = None
    initial_ratio: float | None = None
    saturation: float | None = None
    rate: float
    drop: float | None = None
    drop_rate: float | None = None

    _name = "isotropic"
    _keys_by_rule: ClassVar[Mapping[str, Mapping[str, Range]]] = {
        "wu": {"initial_ratio": Range(above=0, at_most=10), "rate": NOT_NEGATIVE},
        "voce": {"saturation": Range(), "rate": NOT_NEGATIVE},
        "updated-voce": {
            "saturation": Range(),
            "rate": NOT_NEGATIVE,
            "drop": NOT_NEGATIVE,
            "drop_rate": NOT_NEGATIVE,
        },
    }
    _rules = tuple(_keys_by_rule)
    _advice: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("q", "q_inf", "b"), 'Voce\'s Q and b become saturation and rate, with rule = "voce".'
    )

    def __post_init__(self) -> None:
        self._check_keys_of("wu" if self.rule is None else self.rule)

    def _radius_changes(self) -> list[float]:
        """What is added to the yield radius at first, at last, and where it turns in between."""
        growth = (self.saturation or 0.0) if self.rate else 0.0
        drop, drop_rate = self.drop or 0.0, self.drop_rate or 0.0
        changes = [0.0, growth - drop * bool(drop_rate)]
        rising, falling = growth * self.rate, drop * drop_rate
        if rising > 0 and falling > 0 and drop_rate != self.rate:
            p = max((math.log(falling) - math.log(rising)) / (drop_rate - self.rate), 0.0)
            changes.append(drop * math.expm1(-drop_rate * p) - growth * math.expm1(-self.rate * p))
        return changes
