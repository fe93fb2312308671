"""The verdict of a report, and its tables of results."""

import math
from typing import NamedTuple

import numpy as np

from backstress.report._contents import Contents, FactorMap, HotSpot, Value
from backstress.report._text import coordinates, shown


class Verdict(NamedTuple):
    kind: str
    """"pass", "fail", "doubt" or "plain"."""
    headline: str
    reason: str


def verdict_of(contents: Contents) -> Verdict:
    life, target, spots = contents.life, contents.target, contents.hot_spots
    if math.isnan(life):
        return Verdict("doubt", "No result", "No life could be computed. See the warnings.")
    where = f" at node {spots[0].node}" if spots and spots[0].node else ""
    reason = f"The shortest life is {life_text(contents, life)}{where}."
    if math.isinf(life):
        reason = "The load does no damage."
    if life == 0:
        return Verdict("fail", "Static failure", f"The load breaks the metal at once{where}.")
    if target is not None and math.isfinite(life):
        reason += f" That is {shown(life / target)} times the target."
    if target is not None and life < target:
        return Verdict("fail", "The target life is missed", reason)

    doubts = []
    if contents.unsolved:
        doubts.append(f"Nodes without a result: {contents.unsolved:,}. See the warnings.")
    if target is not None and contents.interval and contents.interval[0] < target:
        doubts.append("Its 90 % interval reaches below the target.")
    doubts += [f"{each.name} is below 1." for each in contents.factors if np.any(each.values < 1)]
    reason = " ".join([reason, *doubts])
    if target is None:
        return Verdict("doubt" if doubts else "plain", "No target life was set", reason)
    if doubts:
        return Verdict("doubt", "The target life is met, with reservations", reason)
    return Verdict("pass", "The target life is met", reason)


def life_text(contents: Contents, life: float) -> str:
    if life == 0:
        return "static failure"
    number = shown(float(life * contents.per_repeat))
    return f"{number} {contents.life_unit}" if math.isfinite(life) else number


def summary_lines(contents: Contents) -> dict[str, Value]:
    lines = _life_lines(contents, "Shortest life", contents.life, contents.interval)
    if contents.target is not None:
        lines["Target life"] = life_text(contents, contents.target)
        if (mesh := contents.mesh) is not None:
            is_below = mesh.life < contents.target
            bounds = 0 if mesh.screened is None else int(np.sum(is_below & mesh.screened))
            more = f", and perhaps {bounds:,} screened ones" if bounds else ""
            lines["Nodes that miss it"] = f"{is_below.sum() - bounds:,}{more}"
    if contents.unit:
        lines["One repeat"] = life_text(contents, 1)
    lines |= {factor.name: _least_of(factor) for factor in contents.factors}
    return lines | dict(contents.facts)


def spot_lines(contents: Contents, spot: HotSpot) -> dict[str, Value]:
    lines = _life_lines(contents, "Life", spot.life, spot.interval)
    if spot.life:
        lines["Damage in one repeat"] = 1 / spot.life
    if spot.point is not None:
        lines["At x, y, z"] = coordinates(spot.point)
    if spot.region:
        lines["Region"] = spot.region
    return lines | dict(spot.facts)


def _life_lines(
    contents: Contents, name: str, life: float, interval: tuple[float, float] | None
) -> dict[str, Value]:
    lines: dict[str, Value] = {name: life_text(contents, life)}
    if 0 < life < math.inf:
        if contents.unit:
            lines["In repeats of the schedule"] = float(life)
        if interval:
            lines["90 % interval"] = " to ".join(life_text(contents, end) for end in interval)
    return lines


def _least_of(factor: FactorMap) -> str:
    known = factor.values[~np.isnan(factor.values)]
    if not known.size:
        return shown(None)
    least = float(known.min())
    if least >= factor.cap and math.isfinite(factor.cap):
        return f"at least {shown(float(factor.cap))}"
    return shown(least) + (f" at node {factor.node}" if factor.node else "")
