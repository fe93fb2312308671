"""The unit that a job gives its lives in, and the life that it aims at."""

from collections.abc import Sequence
from dataclasses import dataclass

from backstress.jobs._events import LoadEvent
from backstress.jobs._faults import Faults
from backstress.jobs._keys import JobKeys

_SECONDS = {"s": 1, "seconds": 1, "min": 60, "minutes": 60, "h": 3600, "hours": 3600}


@dataclass(frozen=True)
class Service:
    unit: str | None = None
    length: float = 1.0
    """Of one repeat of the schedule, in ``unit``."""
    target: float | None = None
    """In repeats of the schedule."""


def read_service(keys: JobKeys, events: Sequence[LoadEvent], faults: Faults) -> Service:
    life, length = keys.life, keys.life.length
    if keys.safety.load_factor and life.target is None and not faults.touch("life.target"):
        faults.add("life.target", "It is missing, but safety.load_factor needs a life to aim at.")
    if faults.touch("life"):
        return Service()
    if life.unit is None and length is not None:
        faults.add("life.unit", 'It is missing. Say what length is in, such as "km".')
    if life.unit is not None and length is None:
        durations = [event.repeats * event.seconds for event in events if event.seconds]
        if life.unit.lower() not in _SECONDS or len(durations) < len(events):
            faults.add(
                "life.length",
                f"It is missing. Give the {life.unit} of one schedule, with all its repeats.",
            )
        length = sum(durations) / _SECONDS.get(life.unit.lower(), 1)
    length = length or 1.0
    return Service(life.unit, length, life.target and life.target / length)
