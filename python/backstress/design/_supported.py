"""A schedule whose stresses are divided by their support, which helps only against fatigue."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats
from .._space import MANDEL
from ..fatigue import STRESS_LIFE
from ..fatigue.assumptions import elastic_limit, static_strength
from ..maps import Schedule, ScheduleMap
from ._brackets import Rows


@dataclass(frozen=True, eq=False)
class SupportedSchedule(Schedule):
    """Nodes that might break without their ``support`` are run without it too."""

    support: Floats = field(kw_only=True)

    def scaled(self, rows: Rows, factors: ArrayLike) -> Self:
        return replace(super().scaled(rows, factors), support=self.support[rows])

    def run(self, threads: int | None = None, *args: Any, **options: Any) -> ScheduleMap:
        result = super().run(threads, *args, **options)
        if not len(rows := np.flatnonzero(self._may_be_overloaded(result))):
            return result
        is_elastic = self.model == STRESS_LIFE
        # A screened node is sure not to break, but its peak stress is unknown.
        undivided = replace(self.scaled(rows, self.support[rows]), screen=None if is_elastic else 1)
        whole = Schedule.run(undivided, threads, client=options.get("client"))
        nodes = result._nodes.copy()
        if is_elastic:
            nodes["peak_stress"][rows] = whole._nodes["peak_stress"]
        nodes[rows[whole.static_failure]] = whole._nodes[whole.static_failure]
        fields: Any = result._fields
        return ScheduleMap(nodes, result._jobs, fields, result._events, result._life_factors)

    def _may_be_overloaded(self, result: ScheduleMap) -> NDArray[np.bool_]:
        """Where the undivided stress might break the node, or make it yield under stress-life."""
        fields, limits = self.fields, np.empty(self.count)
        for material, rows, _ in self.regions:
            limits[rows] = strength = static_strength(material).value
            if self.model == STRESS_LIFE:
                limits[rows[~result.screened[rows]]] = min(elastic_limit(material).value, strength)
        loads = np.max([abs(event.channels).max(axis=0) for event in self.events], axis=0)
        with np.errstate(invalid="ignore", over="ignore"):
            varying = loads @ _most_stress(fields.stress, fields.pressure)
            elastic = varying + _most_stress(fields.static, fields.static_pressure)[0]
            divided = np.where(result.screened, elastic, result._nodes["peak_stress"])
            most = divided + (self.support - 1) * varying
        return np.asarray((self.support > 1) & ~result.failed & (most > limits))


def with_support(schedule: Schedule, support: Floats) -> Schedule:
    """``schedule`` has its varying stresses divided by ``support`` already."""
    return SupportedSchedule(**vars(schedule), support=support)


def support_of(schedule: Schedule) -> Floats:
    return schedule.support if isinstance(schedule, SupportedSchedule) else np.ones(schedule.count)


def _most_stress(stress: Floats, pressure: Floats) -> Floats:
    """No von Mises or principal stress is larger, with the surface's traction or without."""
    squares = np.einsum("cnk,cnk,k->cn", stress, stress, MANDEL**2)
    return np.asarray(math.sqrt(1.5) * np.sqrt(squares) + abs(pressure))
