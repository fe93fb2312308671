"""The result of a job."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress._files import same_file
from backstress.design import NodeFactors
from backstress.io.fe import greatest_of_each
from backstress.jobs._outputs import PICTURES, REPORTS, check_output
from backstress.jobs._plan import Plan
from backstress.jobs._regions import region_name
from backstress.jobs._report import write_job_report
from backstress.jobs._summary import write_summary
from backstress.maps import ScheduleMap
from backstress.parts import PartMap


class JobMap(PartMap):
    """The `PartMap` of a job. Its `life` is in repeats of the schedule, which is all its events.

    A job without a mesh has one row.
    """

    def __init__(self, result: ScheduleMap, plan: Plan) -> None:
        cases = {feed.channel: feed.case.name for event in plan.events for feed in event.feeds}
        super().__init__(result, plan.inputs, cases)
        self._plan, self._schedule_map = plan, result
        self._region_numbers = plan.site_regions[self._worst_sites]
        self._factors: dict[str, tuple[Floats, NDArray[np.bool_]]] = {}
        self._warnings: Sequence[str] = ()

    @property
    def service_life(self) -> Floats:
        """The life in the unit of the job's [life] table."""
        return self.life * self._plan.service.length

    @cached_property
    def event_shares(self) -> dict[str, Floats]:
        """Each event's share of each node's damage, by the event's name."""
        shares = self._schedule_map.event_shares[self._worst_sites]
        return {event.name: shares[:, i] for i, event in enumerate(self._plan.events)}

    @cached_property
    def regions(self) -> dict[str, NDArray[np.intp]]:
        """The rows of each region's nodes. A shared node is in the region that set its life."""
        keys = self._plan.keys
        return {
            region_name(keys, number): np.flatnonzero(self._region_numbers == number)
            for number in range(len(keys.region))
        }

    @property
    def safety_factor(self) -> Floats | None:
        """Each node's safety factor against the fatigue limit, if the job names a criterion."""
        return self._factors.get("safety_factor", (None,))[0]

    @property
    def load_factor(self) -> Floats | None:
        """The factor on the load that gives the target life, if the job asks for it."""
        return self._factors.get("load_factor", (None,))[0]

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Whether each node failed. An excluded node has no life, but has not failed."""
        return super().failed & ~self._is_excluded

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the map (.vtu, .csv), the summary (.json), a picture, or the report (.html)."""
        path = Path(path).expanduser()
        check_output(path, has_points=self._points is not None)
        if any(same_file(path, other) for other in self._plan.paths):
            raise InputError(f"{path}: this would overwrite an input. Choose another name.")
        if path.suffix.lower() == ".json":
            write_summary(path, self)
        elif path.suffix.lower() in REPORTS:
            write_job_report(path, self)
        elif path.suffix.lower() in PICTURES:
            self.plot(path, title=self._plan.title)
        else:
            super().save(path)

    def plot(
        self, path: str | os.PathLike[str], *, title: str = "", target: float | None = None
    ) -> None:
        """As `PartMap.plot`. The target is the job's, unless one is given in repeats."""
        super().plot(
            path, title=title, target=self._plan.service.target if target is None else target
        )

    def _finish(
        self, safety: NodeFactors | None, on_load: NodeFactors | None, warnings: Sequence[str]
    ) -> None:
        """A node has the least factor of its sites, which need not be at that of its life."""
        self._warnings = list(dict.fromkeys(warnings))
        for name, found in (("safety_factor", safety), ("load_factor", on_load)):
            if found is not None:
                ranks = np.nan_to_num(-found.values, nan=np.inf)
                sites = greatest_of_each(self._plan.inputs.owners, ranks)
                self._factors[name] = found.values[sites], found.is_bound[sites]

    @cached_property
    def _is_excluded(self) -> NDArray[np.bool_]:
        return np.array([region.exclude for region in self._plan.keys.region])[self._region_numbers]

    @cached_property
    def _has_no_stress(self) -> NDArray[np.bool_]:
        """In any of the fields."""
        inputs = self._plan.inputs
        has_some = ~np.isnan(inputs.arrays["stress"]).all(axis=(0, 2))
        return ~np.isin(np.arange(len(self.node_ids)), inputs.owners[has_some]) & self.failed

    @property
    def _is_unsolved(self) -> NDArray[np.bool_]:
        """The nodes that have a stress, but no life."""
        return np.isnan(self.damage) & self.failed & ~self._has_no_stress

    def _life_unit(self) -> tuple[str, float]:
        service = self._plan.service
        return service.unit or "repeats", service.length

    def _extra_columns(self) -> dict[str, NDArray[Any]]:
        plan = self._plan
        columns: dict[str, NDArray[Any]] = {}
        if plan.service.unit is not None:
            columns[f"life [{plan.service.unit}]"] = self.service_life
        if len(plan.keys.region) > 1:
            columns["region"] = self._region_numbers + 1
        if plan.support is not None:
            columns["support"] = plan.support[self._worst_sites]
        for name, (values, is_bound) in self._factors.items():
            columns[name] = values
            columns[f"{name}_is_bound"] = is_bound.astype(np.uint8)
        return columns | {f"share_{name}": share for name, share in self.event_shares.items()}


JobMap.__module__ = "backstress"
