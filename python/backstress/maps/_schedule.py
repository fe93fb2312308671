"""A duty cycle on a part: events that follow each other, and regions with their own materials."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats
from .._errors import InputError
from ..material import Material
from ._checkpoint import digest, fingerprints
from ._fields import Fields, checked_fields
from ._job import checked_channels, planned_job, without_idle_channels
from ._run import run_map
from ._schedule_job import RegionFields, ScheduleJob
from ._schedule_map import ScheduleMap
from ._screening import checked_screen


class Event(NamedTuple):
    channels: Floats  # (steps, fields)
    repeats: float


class Region(NamedTuple):
    material: Material
    rows: NDArray[np.intp]  # its nodes
    life_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Schedule:
    """A checked duty cycle. It repeats from virgin material until Miner's sum reaches 1."""

    regions: tuple[Region, ...]
    events: tuple[Event, ...]
    fields: Fields
    model: str
    method: str | None
    rule: str
    tol: float
    screen: float | None
    exhaustive: bool = False

    @property
    def count(self) -> int:
        return self.fields.count

    def scaled(self, rows: NDArray[np.intp], factors: ArrayLike) -> Self:
        """The schedule of these nodes, each with a factor on its load. Static stresses stay."""
        fields = self.fields.part(rows)
        times = np.broadcast_to(np.asarray(factors, dtype=float), (fields.count,))
        owners = self._owners()[rows]
        regions = [
            region._replace(rows=own)
            for index, region in enumerate(self.regions)
            if len(own := np.flatnonzero(owners == index))
        ]
        stress, pressure = fields.stress * times[:, None], fields.pressure * times
        fields = replace(fields, stress=stress, pressure=pressure)
        return replace(self, regions=tuple(regions), fields=fields)

    def run(
        self,
        threads: int | None = None,
        chunk_size: int | None = None,
        progress: Callable[[float], object] | bool | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        client: Any = None,
    ) -> ScheduleMap:
        """The options are those of ``life_map``. The caller warns of the result's doubts."""
        job, fields = self._job()

        def inputs() -> dict[str, str]:
            regions = [(region.material, region.life_factor) for region in self.regions]
            events = list(self._lengths_and_repeats())
            more = {"materials": digest(repr(regions)), "events": digest(repr(events))}
            return fingerprints(job.jobs[0], fields) | more

        results = run_map(
            job,
            fields,
            ready=lambda chunks, cores: job.ready(fields, chunks, cores),
            fingerprints=inputs,
            threads=threads,
            chunk_size=chunk_size,
            progress=progress,
            checkpoint=checkpoint,
            client=client,
        )
        factors = [region.life_factor for region in self.regions]
        return ScheduleMap(results, job.jobs, fields, self._lengths_and_repeats(), factors)

    def _owners(self) -> NDArray[np.intp]:
        owners = np.zeros(self.count, dtype=np.intp)
        for index, region in enumerate(self.regions):
            owners[region.rows] = index
        return owners

    def _lengths_and_repeats(self) -> tuple[tuple[int, float], ...]:
        return tuple((len(event.channels), event.repeats) for event in self.events)

    def _job(self) -> tuple[ScheduleJob, RegionFields]:
        joined = np.concatenate([event.channels for event in self.events])
        options: dict[str, Any] = {"model": self.model, "method": self.method, "rule": self.rule}
        first = planned_job(
            self.regions[0].material, self.fields, joined, **options, tol=self.tol, periodic=True
        )
        first = replace(first, screen=self.screen, exhaustive=self.exhaustive)
        first, fields = without_idle_channels(first, self.fields)
        # One event is an ordinary map, which has more shortcuts.
        repeats = self.events[0].repeats if len(self.events) == 1 else 1.0
        if len(self.events) > 1:
            first = replace(first, events=self._lengths_and_repeats())
        job = ScheduleJob(
            tuple(replace(first, material=region.material) for region in self.regions),
            tuple(repeats / region.life_factor for region in self.regions),
        )
        return job, RegionFields(**vars(fields), region=self._owners()[None])


def planned_schedule(
    regions: Sequence[Region],
    stress: ArrayLike,
    events: Sequence[Event],
    *,
    normals: ArrayLike | None = None,
    static: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    model: str = "fatemi-socie",
    method: str | None = None,
    rule: str = "neuber",
    tol: float = 1e-3,
    screen: float | None = None,
) -> Schedule:
    """Check a duty cycle. The arrays and options are those of ``life_map``."""
    fields = checked_fields(stress, strain=None, static=static, normals=normals, pressure=pressure)
    if not events:
        raise InputError("A schedule needs an event.")
    checked = tuple(_checked_event(event, number, fields) for number, event in enumerate(events, 1))
    regions = [region._replace(rows=np.asarray(region.rows, dtype=np.intp)) for region in regions]
    rows = np.sort(np.concatenate([np.empty(0, np.intp), *(region.rows for region in regions)]))
    if not np.array_equal(rows, np.arange(fields.count)):
        raise InputError("Each node must lie in just one region.")
    for material, _, life_factor in regions:
        if not 0 < life_factor < math.inf:
            raise InputError(f"A region's factor on life is {life_factor}, but must be positive.")
        some = checked[0].channels[:2]
        planned_job(
            material, fields, some, model=model, method=method, rule=rule, tol=tol, periodic=True
        )
    return Schedule(
        tuple(regions), checked, fields, model, method, rule, float(tol), checked_screen(screen)
    )


def _checked_event(event: Event, number: int, fields: Fields) -> Event:
    if not 1 <= event.repeats <= 1e15:
        raise InputError(
            f"Event {number} has {event.repeats:g} repeats, but must have from 1 to 1e15. If it is "
            "rarer than once in a schedule, make the schedule longer."
        )
    channels = np.asarray(event.channels)
    held = np.concatenate([channels, channels]) if channels.shape[:1] == (1,) else channels
    return Event(checked_channels(held, fields), float(event.repeats))
