"""The work on a chunk of a part that has several regions, under a schedule of events."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from ._family import has_family, response_family
from ._fields import Fields
from ._job import NODE_RESULT, Job, with_shares
from ._screening import least_damage


@dataclass(frozen=True)
class RegionFields(Fields):
    region: NDArray[np.intp]  # (1, nodes)


@dataclass(frozen=True)
class ScheduleJob:
    """It pickles, to reach a worker. Its damages are those of one schedule."""

    jobs: tuple[Job, ...]  # of each region. They share their channels
    scales: tuple[float, ...]  # from the damage that each of those gives to that of a schedule

    def __getstate__(self) -> dict[str, Any]:
        return {"jobs": self.jobs, "scales": self.scales}

    @property
    def channels(self) -> Floats:
        return self.jobs[0].channels

    @property
    def exhaustive(self) -> bool:
        return self.jobs[0].exhaustive

    @property
    def screen(self) -> float | None:
        return self.jobs[0].screen

    @property
    def row_type(self) -> np.dtype[np.void]:
        return with_shares(max(len(self.jobs[0].events), 1))

    def ready(self, fields: Fields, chunks: Sequence[Fields], threads: int) -> Self:
        """With each region's family, and the one damage below which all regions screen."""
        jobs = []
        for index, job in enumerate(self.jobs):
            own = (chunk.part(_rows(chunk, index)) for chunk in chunks)
            shortcut = has_family(job, fields) and len(_rows(fields, index)) > 0
            jobs.append(
                replace(job, family=response_family(job, own, threads)) if shortcut else job
            )
        least = least_damage(replace(self, jobs=tuple(jobs)), fields, chunks, threads)
        screening = (
            replace(job, least_damage=least and max(least / scale, np.finfo(float).tiny))
            for job, scale in zip(jobs, self.scales, strict=True)
        )
        return replace(self, jobs=tuple(screening))

    def solve(
        self, fields: Fields, threads: int, progress: Callable[[float], object] | None = None
    ) -> NDArray[np.void]:
        results = np.zeros(fields.count, self.row_type)
        done = 0
        for job, scale, rows in self._regions(fields):

            def within(fraction: float, before: int = done, count: int = len(rows)) -> None:
                if progress is not None:
                    progress((before + fraction * count) / fields.count)

            found = job.solve(fields.part(rows), threads, within)
            for name in NODE_RESULT.names or ():
                results[name][rows] = found[name]
            results["damage"][rows] *= scale
            has_cycles = (found["damage"] > 0) & (found["fault"] == 0) & ~found["is_screened"]
            shares = found["event_shares"] if job.events else 1.0
            results["event_shares"][rows] = np.where(has_cycles[:, None], shares, 0.0)
            done += len(rows)
        return results

    def severity(self, fields: Fields) -> Floats:
        values = np.zeros(fields.count)
        for job, scale, rows in self._regions(fields):
            values[rows] = scale * job.severity(fields.part(rows))
        return values

    @cached_property
    def _sharing(self) -> list[Job]:
        """Copies, so that the prepared channels go with this object."""
        first = replace(self.jobs[0])
        return [job.sharing_channels_with(first) for job in self.jobs]

    def _regions(self, fields: Fields) -> Iterator[tuple[Job, float, NDArray[np.intp]]]:
        for index, (job, scale) in enumerate(zip(self._sharing, self.scales, strict=True)):
            if len(rows := _rows(fields, index)):
                yield job, scale, rows


def _rows(fields: Fields, region: int) -> NDArray[np.intp]:
    assert isinstance(fields, RegionFields)
    return np.flatnonzero(fields.region[0] == region)
