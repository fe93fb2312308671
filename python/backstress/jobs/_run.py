"""Running a job: its lives, then its safety factors, then its files."""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from backstress._errors import BackstressWarning, InputError
from backstress.design import AT_THE_FACTOR, NodeFactors, load_factors, safety_map
from backstress.fatigue.assumptions import Doubt, warn_of
from backstress.jobs._faults import in_words_of_a_job
from backstress.jobs._plan import Plan, planned
from backstress.jobs._result import JobMap
from backstress.maps import LOADED_SURFACE
from backstress.report import noted_warnings

Progress = Callable[[float], object]

# With screening, safety factors are exact up to this many times the smallest.
_SAFETY_SCREEN = 2.0
_NODES_NAMED = 5


def run_job(
    job: str | os.PathLike[str],
    *,
    threads: int | None = None,
    chunk_size: int | None = None,
    progress: Progress | bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> JobMap:
    """Run a job file, write the outputs that it names, and return the map.

    The whole job is checked first, and one `InputError` lists all its faults. The options are those
    of `life_map`.
    """
    return completed(
        checked(job),
        threads=threads,
        chunk_size=chunk_size,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
    )


def checked(job: str | os.PathLike[str], outputs: Sequence[tuple[str, Path]] = ()) -> Plan:
    """The plan, with the warnings that reading its files gave."""
    with _noted_warnings() as noted:
        plan = planned(job, outputs)
    return replace(plan, warnings=noted)


def completed(plan: Plan, *, progress: Progress | bool | None = None, **options: Any) -> JobMap:
    """``options`` are those of `run_job`."""
    criterion, target = plan.keys.safety.criterion, plan.service.target
    stages = 1 + (criterion is not None) + plan.keys.safety.load_factor
    safety = on_load = None
    with _noted_warnings() as noted, _stages(progress, stages) as stage:
        result = JobMap(plan.schedule.run(progress=next(stage), **options), plan)
        _warn_by_node(result, doubts := result._of_sites._doubts())
        _warn_of_failures(result)
        shared = {"threads": options.get("threads")}
        if criterion is not None:
            screen = plan.keys.screen and _SAFETY_SCREEN
            safety = safety_map(
                plan.schedule, criterion, screen=screen, progress=next(stage), **shared
            )
        if plan.keys.safety.load_factor and target is not None:
            on_load = load_factors(
                plan.schedule, target, client=options.get("client"), progress=next(stage), **shared
            )
        factors: list[NodeFactors] = [each for each in (safety, on_load) if each is not None]
        known = {AT_THE_FACTOR + reason for where, reason in doubts if where.any()}
        _warn_by_node(result, [d for each in factors for d in each.doubts if d.reason not in known])
    result._finish(safety, on_load, [*plan.warnings, *noted])
    # The report comes last: it computes the hot spots anew, and the map should not wait for it.
    for path in sorted(plan.outputs, key=lambda path: path.suffix.lower().startswith(".htm")):
        result.save(path)
    return result


@contextmanager
def _noted_warnings() -> Iterator[list[str]]:
    """Issue the block's warnings once each, in the words of a job, and keep them for the report."""
    with noted_warnings() as noted:
        with warnings.catch_warnings(record=True) as caught:
            yield noted
        for each in caught:
            warnings.warn(in_words_of_a_job(str(each.message)), each.category, stacklevel=5)


@contextmanager
def _stages(progress: Progress | bool | None, count: int) -> Iterator[Iterator[Progress | None]]:
    """A function for each of ``count`` stages, which share one bar."""

    def part(report: Progress, stage: int) -> Progress:
        return lambda fraction: report((stage + fraction) / count)

    if progress is None or progress is False:
        yield iter([None] * count)
    elif callable(progress):
        yield (part(progress, stage) for stage in range(count))
    elif progress is True:
        from tqdm import tqdm

        with tqdm(total=100, bar_format="{l_bar}{bar}| {elapsed}", leave=False) as bar:
            yield (part(lambda x: bar.update(int(100 * x) - bar.n), i) for i in range(count))
    else:
        raise InputError(
            f"progress is {progress!r}, but must be True or a function of the fraction done."
        )


def _warn_by_node(result: JobMap, doubts: Sequence[Doubt]) -> None:
    plan, counts = result._plan, ~(result._is_excluded | result._has_no_stress)
    owners = plan.inputs.owners
    by_node = [
        Doubt(counts & (np.bincount(owners[where], minlength=len(counts)) > 0), reason)
        for where, reason in doubts
        if not (plan.keys.surface == "all" and reason == LOADED_SURFACE)
    ]
    warn_of(by_node, noun=None if plan.source.is_point else "node", stacklevel=2)


def _warn_of_failures(result: JobMap) -> None:
    """Of the nodes without a life. A static failure has a warning of its own."""
    by_reason: dict[str, list[str]] = {}
    for row in np.flatnonzero(result._is_unsolved).tolist():
        by_reason.setdefault(result._error(row).reason, []).append(result._label(row))
    if not np.isfinite(result.peak_plastic_strain).any():
        reason = result._error(int(np.flatnonzero(result.failed)[0])).reason
        raise InputError(
            f"{result._plan.path}: no node has a result. {reason} Check the channels' scales"
            f"{'' if result._plan.source.is_point else ', and stress_scale'}."
        )
    if absent := [result._label(row) for row in np.flatnonzero(result._has_no_stress).tolist()]:
        by_reason["The results have no stress there, as on a beam or a rigid element."] = absent
    for reason, nodes in by_reason.items():
        more = f" and {len(nodes) - _NODES_NAMED:,} more" * (len(nodes) > _NODES_NAMED)
        named = ", ".join(nodes[:_NODES_NAMED]) + more
        warnings.warn(f"No life at node {named}. {reason}", BackstressWarning, stacklevel=2)
