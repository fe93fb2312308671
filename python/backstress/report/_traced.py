"""A hot spot's loops between its samples. A load of peaks and valleys alone would draw none."""

from dataclasses import replace
from typing import Any

import numpy as np

from backstress._arrays import Floats
from backstress.maps import LifeMap, ScheduleMap
from backstress.report._contents import Loop

_MOST_PIECES = 16
_MOST_SAMPLES = 1000


def traced_loops(result: LifeMap, node: int) -> dict[int, Loop]:
    """Run the same load anew in smaller steps, for each event that is short."""
    job = result._job_of(node)
    if not (job.channels.size and result.peak_plastic_strain[node] > 0) or result.failed[node]:
        return {}
    if isinstance(result, ScheduleMap) and len(result._events) > 1:
        return _of_events(result, node)
    if _pieces(len(job.channels)) < 2:
        return {}
    before = job.channels[-1] if job.periodic else 0 * job.channels[0]
    finer = replace(job, channels=_divided(before, job.channels))
    history = LifeMap(result._nodes, finer, result._fields).history(node)
    rows = np.arange(-1 if job.periodic else 0, len(finer.channels))
    return {0: Loop(history.stress[rows], history.strain[rows])}


def _of_events(result: ScheduleMap, node: int) -> dict[int, Loop]:
    """The last repeat of a short event becomes an event of its own, which includes its approach."""
    ends = np.cumsum([steps for steps, _ in result._events])
    loads = np.split(result._job.channels, ends[:-1])
    events: list[tuple[Floats, float]] = []
    places = {}
    for event, (load, (_, repeats)) in enumerate(zip(loads, result._events, strict=True)):
        if _pieces(len(load)) < 2:
            events.append((load, repeats))
            continue
        if repeats >= 2:
            events.append((load, repeats - 1))
        places[event] = len(events)
        events.append((_divided((load if repeats >= 2 else loads[event - 1])[-1], load), 1.0))
    if not places:
        return {}
    joined = np.concatenate([load for load, _ in events])
    jobs = [replace(job, channels=joined) for job in result._jobs]
    lengths = tuple((len(load), repeats) for load, repeats in events)
    fields: Any = result._fields
    found = ScheduleMap(result._nodes, jobs, fields, lengths, result._life_factors).details(node)
    assert found.strain is not None
    return {
        event: Loop(*(np.vstack([of[at - 1][-1], of[at]]) for of in (found.stress, found.strain)))
        for event, at in places.items()
    }


def _pieces(steps: int) -> int:
    return min(_MOST_PIECES, _MOST_SAMPLES // steps)


def _divided(before: Floats, load: Floats) -> Floats:
    """The straight way to each sample from the one before it, in equal pieces."""
    ways = np.linspace(np.vstack([before, load[:-1]]), load, _pieces(len(load)) + 1, axis=1)
    return ways[:, 1:].reshape(-1, load.shape[1])
