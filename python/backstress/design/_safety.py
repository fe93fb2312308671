"""A map of the safety factor against the fatigue limit."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, thread_count
from .._checks import check_progress
from .._core import limits as core
from .._space import STRESS_TO_DEVIATOR
from ..fatigue import Criterion
from ..fatigue.assumptions import Doubt, overloads
from ..maps import Fields, Schedule
from ..material import Material, Range, number
from ._extremes import extreme_samples, whitened
from ._margins import NodeFactors
from ._supported import support_of

Rows = NDArray[np.intp]

_NODES_AT_ONCE = 10_000
_PILOTS = 16
_HYDROSTATIC = {core.Measure.mean_hydrostatic, core.Measure.peak_hydrostatic, core.Measure.dang_van}
_CHEAPEST = core.Measure.mean_hydrostatic
_UNUSABLE = "A stress, normal or pressure is NaN or infinite, so there is no safety factor."


def check_criterion(material: Material, criterion: str) -> tuple[str, ...]:
    """Return what it assumes of the material, as sentences."""
    return Criterion.of(material, criterion).assumptions


def safety_map(
    schedule: Schedule,
    criterion: str = "findley",
    *,
    screen: float | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> NodeFactors:
    """Return each node's ``safety_factor`` for all events together, with the static stress.

    With ``screen``, a node gets only a lower bound if its factor is sure to pass both ``screen``
    and that many times the smallest.
    """
    criteria = [Criterion.of(region.material, criterion) for region in schedule.regions]
    regions = list(zip(criteria, (region.rows for region in schedule.regions), strict=True))
    check_progress(progress)
    cores = thread_count(threads)
    samples = extreme_samples([event.channels for event in schedule.events])
    values, support = np.full(schedule.count, np.nan), support_of(schedule)
    found = np.zeros(schedule.count, core.FOUND)

    def solve(wanted: NDArray[np.bool_], report: Callable[[float], object] | None) -> None:
        done, total = 0, np.count_nonzero(wanted)

        def within(fraction: float) -> object:
            return report and report((done + fraction * len(rows)) / total)

        for chosen, own in regions:
            for rows, units, static in _chunks(schedule.fields, own[wanted[own]]):
                arrays = (samples, units, static)
                found[rows] = core.of_nodes(*arrays, chosen.measure, chosen.weight, cores, within)
                if (support[rows] != 1).any():
                    arrays = (samples, units * support[rows, None, None], static)
                    whole = core.of_nodes(*arrays, _CHEAPEST, 0.0, cores, None)
                    found["peak_stress"][rows] = whole["peak_stress"]
                values[rows] = chosen.factors(found[rows])
                within(1.0)
                done += len(rows)

    is_bound = np.zeros(schedule.count, dtype=bool)
    if screen is not None:
        screen = number("screen", screen, Range(at_least=1))
        bounds = _lower_bounds(schedule.fields, regions, samples, support)
        solve(np.isin(np.arange(schedule.count), np.argsort(bounds)[:_PILOTS]), None)
        is_bound = bounds > screen * max(np.fmin.reduce(values), 1.0)
        values[is_bound] = bounds[is_bound]
    solve(~is_bound, progress)

    reasons = {_UNUSABLE: np.isnan(values)}
    for chosen, own in regions:
        for where, reason in chosen.doubts(found[own]):
            reasons.setdefault(reason, np.zeros(schedule.count, dtype=bool))[own] |= where
    doubts = [Doubt(where, reason) for reason, where in reasons.items()]
    return NodeFactors(values, is_bound & np.isfinite(values), doubts)


def _chunks(fields: Fields, rows: Rows) -> Iterator[tuple[Rows, Floats, Floats]]:
    """Rows, with their unit stresses (nodes, cases, 6) and their static ones (nodes, 6)."""
    for start in range(0, len(rows), _NODES_AT_ONCE):
        part = rows[start : start + _NODES_AT_ONCE]
        nodes, _ = fields.part(part).in_surface_frames()
        yield part, nodes.stress, nodes.static[:, 0]


def _lower_bounds(
    fields: Fields, regions: list[tuple[Criterion, Rows]], samples: Floats, support: Floats
) -> Floats:
    """From the ellipsoid that holds the load. They look at no sample, and are NaN if a node is."""
    mean, signals, mix = whitened(samples)
    semi_axes = mix * np.linalg.norm(signals, axis=1).max()
    bounds = np.empty(fields.count)
    for chosen, own in regions:
        for rows, units, static in _chunks(fields, own):
            with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
                middle, swings = mean @ units, semi_axes @ units
                amplitude, hydrostatic, principal, _ = _sizes(middle + static, swings)
                normal = hydrostatic if chosen.measure in _HYDROSTATIC else principal
                usage = (amplitude / math.sqrt(3) + abs(chosen.weight) * normal) / chosen.limit
                times = support[rows, None]
                peak = _sizes(times * middle + static, times[..., None] * swings)[-1]
                overload = overloads(chosen.material, peak)
                bounds[rows] = np.where(np.isfinite(usage), 1 / np.maximum(usage, overload), np.nan)
    return bounds


def _sizes(middle: Floats, swings: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Bounds on the von Mises amplitude, and on the hydrostatic, principal and peak stresses."""
    # No enclosure of the deviator is larger than the ellipsoid's prismatic hull.
    amplitude = np.linalg.norm(swings @ STRESS_TO_DEVIATOR.T, axis=(1, 2))
    von_mises = amplitude + np.linalg.norm(middle @ STRESS_TO_DEVIATOR.T, axis=1)
    hydrostatic = abs(middle[:, :3].mean(axis=1))
    hydrostatic += np.linalg.norm(swings[..., :3].mean(axis=2), axis=1)
    principal = hydrostatic + 2 / 3 * von_mises
    return amplitude, hydrostatic, principal, np.maximum(von_mises, principal)
