"""The factor on the load that gives each node a target life."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._checks import check_progress
from ..fatigue import STRESS_LIFE
from ..fatigue.assumptions import Doubt, static_strength
from ..maps import Schedule, ScheduleMap
from ..material import POSITIVE, number
from ._brackets import Brackets, Rows
from ._extremes import largest_ranges, load_chords
from ._margins import NodeFactors

# A node that bears this many times the load, and the part's own factor too, gets only that bound.
# The shorter reach is for screening and for strain-life, where all nodes yield at their factors.
_REACH, _SHORT_REACH = 10.0, 2.0
# The worst of the far nodes is near the target, so the others are screened with little margin.
_FAR_SCREEN = 1.5
# The assumptions are checked at the nodes that come this near the part's factor, or at so many.
_CRITICAL, _MOST_CRITICAL = 1.25, 100
# Logarithms. No factor is sought beyond these.
_LOWEST, _HIGHEST = math.log(1e-12), math.log(1e12)
_PILOTS = 4
# The first trial of a pilot has no more than this range of stress, over the static strength.
_FIRST_RANGE = 1.0
# Halving ends a search in a third of these.
_MOST_PASSES = 100
AT_THE_FACTOR = "At the load factor: "
_UNKNOWN = "The life could not be computed at some load, so there is no factor on the load."
_NEVER = "The static stress alone breaks the part, so the factor on the load is 0."

_Run = Callable[[Schedule], ScheduleMap]


def load_factors(
    schedule: Schedule,
    target_life: float,
    *,
    threads: int | None = None,
    client: Any = None,
    progress: Callable[[float], object] | None = None,
) -> NodeFactors:
    """Return the factor on the varying load at which each node lasts ``target_life`` schedules.

    Where the life jumps past the target, as at a fatigue limit or a static failure, it is the
    factor just before the jump. Nodes far from critical get a lower bound.
    """
    target = number("target_life", target_life, POSITIVE)
    check_progress(progress)
    chords = load_chords([event.channels for event in schedule.events])
    ranges = largest_ranges(schedule.fields.stress, chords)[0]

    def run(scaled: Schedule) -> ScheduleMap:
        return scaled.run(threads=threads, client=client)

    guesses, least = _guesses(schedule, ranges, target, run)
    reach = _REACH if schedule.screen is None and schedule.model == STRESS_LIFE else _SHORT_REACH
    highest = min(max(least, 0.0) + math.log(reach), _HIGHEST)
    far = np.flatnonzero(guesses >= highest)
    is_bound = np.zeros(schedule.count, dtype=bool)
    is_bound[far] = _are_borne(schedule, far, math.exp(highest), target, run)

    rows, loads = np.flatnonzero(~is_bound), np.full(schedule.count, np.inf)
    brackets = Brackets(guesses[rows], _LOWEST, highest)
    loads[rows] = _search(schedule, rows, brackets, target, run, progress=progress)
    is_bound = loads == np.inf
    values = np.exp(np.where(is_bound, highest, loads))
    doubts = [Doubt(np.isnan(values), _UNKNOWN), Doubt(values == 0, _NEVER)]
    doubts += _doubts_at(schedule, np.where(is_bound, np.nan, values), run)
    if progress:
        progress(1.0)
    return NodeFactors(values, is_bound, doubts)


def _are_borne(
    schedule: Schedule, rows: Rows, factor: float, target: float, run: _Run
) -> NDArray[np.bool_]:
    """Where one screened run shows that a node lasts the target."""
    if not len(rows):
        return np.zeros(0, dtype=bool)
    return run(replace(schedule, screen=_FAR_SCREEN).scaled(rows, factor)).damage * target <= 1


def _doubts_at(schedule: Schedule, factors: Floats, run: _Run) -> Iterator[Doubt]:
    """Those of the critical nodes' lives under their own factors."""
    rows = np.flatnonzero(factors > 0)
    if not len(rows):
        return
    rows = rows[np.argsort(factors[rows], kind="stable")[:_MOST_CRITICAL]]
    rows = rows[factors[rows] <= _CRITICAL * factors[rows[0]]]
    result = run(replace(schedule, screen=None).scaled(rows, factors[rows]))
    for where, reason in result._doubts():
        if where.any():
            everywhere = np.isin(np.arange(schedule.count), rows[where])
            yield Doubt(everywhere, AT_THE_FACTOR + reason)


def _guesses(schedule: Schedule, ranges: Floats, target: float, run: _Run) -> tuple[Floats, float]:
    """A first load for each node, and the least load of a few that look worst in their regions.

    Nodes of one material bear about the same range of stress, and those pilots show which.
    """
    with np.errstate(divide="ignore"):
        sizes = np.log(ranges)
    teams, starts = [], []
    for material, rows, _ in schedule.regions:
        team = rows[np.argsort(-ranges[rows], kind="stable")[:_PILOTS]]
        teams.append(team := team[ranges[team] > 0])
        most = math.log(_FIRST_RANGE * static_strength(material).value)
        starts.append(np.minimum(most - sizes[team], 0.0))
    pilots = np.concatenate(teams)
    brackets = Brackets(np.concatenate(starts), _LOWEST, _HIGHEST)
    loads = np.full(schedule.count, np.nan)
    loads[pilots] = _search(schedule, pilots, brackets, target, run)

    guesses = np.zeros(schedule.count)
    for region, team in zip(schedule.regions, teams, strict=True):
        if len(team := team[np.isfinite(loads[team])]):
            guesses[region.rows] = np.min(loads[team] + sizes[team]) - sizes[region.rows]
    known = np.isfinite(loads)
    guesses[known] = loads[known]
    return guesses, float(loads[known].min()) if known.any() else 0.0


def _search(
    schedule: Schedule,
    rows: Rows,
    brackets: Brackets,
    target: float,
    run: _Run,
    *,
    progress: Callable[[float], object] | None = None,
) -> Floats:
    """The logarithms of the factors. Each pass takes only the nodes that are still open."""
    schedule = replace(schedule, screen=None)
    for _ in range(_MOST_PASSES):
        if not len(brackets.open):
            break
        trial = schedule.scaled(rows[brackets.open], np.exp(brackets.trials[brackets.open]))
        with np.errstate(divide="ignore"):
            brackets.take(np.log(run(trial).damage) + math.log(target))
        if progress:
            progress(1 - len(brackets.open) / len(rows))
    return brackets.found
