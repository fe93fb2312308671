"""The result of a schedule: a life map in repeats of all its events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._errors import LoadError
from ..fatigue import DamagingCycles
from ..fatigue.assumptions import Doubt
from ..plasticity import Response
from ._job import Job
from ._result import REASONS, LifeMap
from ._schedule_job import RegionFields
from ._verdicts import STATIC_FAULTS


@dataclass(frozen=True, eq=False)
class NodeDetails:
    """One schedule at a node: the one whose damage is nearest to the mean over the life.

    Attributes:
        cycles: Their ``count`` and ``damage`` are for all repeats, and ``start`` and ``end`` count
            within the events ``start_event`` and ``end_event``.
        stress, strain: The last repeat of each event, (steps, 6), in the mesh's axes. A model that
            needs no strains has none.
        normal, shear_direction: Of the critical plane, as in a ``Life``.
    """

    cycles: DamagingCycles
    start_event: NDArray[np.int64]
    end_event: NDArray[np.int64]
    stress: list[Floats]
    strain: list[Floats] | None
    normal: Floats | None
    shear_direction: Floats | None


class ScheduleMap(LifeMap):
    """``events`` has the steps and the repeats of each, and ``jobs`` an entry for each region."""

    def __init__(
        self,
        results: NDArray[np.void],
        jobs: Sequence[Job],
        fields: RegionFields,
        events: tuple[tuple[int, float], ...],
        life_factors: Sequence[float],
    ) -> None:
        super().__init__(results, jobs[0], fields)
        self._jobs = tuple(jobs)
        self._owners = fields.region[0]
        self._events = events
        self._life_factors = tuple(life_factors)

    @property
    def event_shares(self) -> Floats:
        """Each event's share of a node's damage, (nodes, events); zeros where none was counted.

        A cycle that spans two events gives half of its damage to each.
        """
        return self._column("event_shares")

    @cached_property
    def interval(self) -> tuple[Floats, Floats] | None:
        """As that of a ``LifeMap``."""
        ends = np.empty((2, len(self._nodes)))
        for rows, region in self._regions():
            if region.interval is None:
                return None
            ends[:, rows] = region.interval
        return ends[0], ends[1]

    def history(self, node: int) -> Response:
        """As that of a ``LifeMap``: the last repeat of each event, one after the other."""
        if len(self._events) == 1:
            return super().history(node)
        return self._counted(node)[1]

    def details(self, node: int) -> NodeDetails:
        """Compute anew one node's cycles and loops. It raises if the node has none."""
        return self._counted(node)[0]

    def _job_of(self, node: int, /) -> Job:
        return self._jobs[int(self._owners[node])]

    def _counted(self, node: int) -> tuple[NodeDetails, Response]:
        local, frames = self._node(node)
        job = replace(self._job_of(node), events=self._events)
        table, events, normal, shear, outputs, dimensions, fault = job.details(local)
        if fault in REASONS:
            raise LoadError(REASONS[fault], point=int(node))
        if outputs:
            # These rows have the first repeat of an event too, if it has two.
            ends = np.cumsum([steps * min(int(repeats), 2) for steps, repeats in self._events])
            rows = np.concatenate(
                [
                    np.arange(end - steps, end)
                    for end, (steps, _) in zip(ends, self._events, strict=True)
                ]
            )
            outputs = {
                name: values if name == "state" else values[:, rows]
                for name, values in outputs.items()
            }
        else:
            outputs, outcomes = replace(job, events=(), periodic=False).histories(local, threads=1)
            dimensions = int(outcomes["dimensions"][0])
        response = self._response(node, outputs, frames, dimensions)

        columns = {name: np.array(table[name]) for name in table.dtype.names or ()}
        columns["damage"] /= self._life_factors[self._owners[node]]
        starts = np.cumsum([steps for steps, _ in self._events])[:-1]
        details = NodeDetails(
            DamagingCycles(**columns),
            events[:, 0],
            events[:, 1],
            np.split(response.stress, starts),
            np.split(response.strain, starts) if job.damage_model.needs_strain else None,
            normal @ frames[0] if normal.any() else None,
            shear @ frames[0] if job.damage_model.counts_shear else None,
        )
        return details, response

    def _regions(self) -> Iterator[tuple[NDArray[np.intp], LifeMap]]:
        """Maps that can be judged, but not computed anew."""
        for index, job in enumerate(self._jobs):
            rows = np.flatnonzero(self._owners == index)
            if len(rows):
                yield rows, LifeMap(self._nodes[rows], job, self._fields)

    def _doubts(self) -> list[Doubt]:
        merged: dict[str, NDArray[np.bool_]] = {}
        for rows, region in self._regions():
            for where, reason in region._doubts():
                merged.setdefault(reason, np.zeros(len(self._nodes), dtype=bool))[rows] |= where
        return [Doubt(where, reason) for reason, where in merged.items()]

    def _error(self, node: int) -> LoadError:
        error = super()._error(node)
        if len(self._events) == 1 or self._nodes["fault"][node] > STATIC_FAULTS:
            return error
        starts = np.cumsum([0, *(steps for steps, _ in self._events)])
        step = int(self._nodes["step"][node])
        event = int(starts.searchsorted(step, side="right")) - 1
        reason = f"In event {event + 1}: {error.reason}"
        return LoadError(reason, point=int(node), step=step - int(starts[event]))
