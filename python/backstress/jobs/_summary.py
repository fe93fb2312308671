"""A job and its result as plain data, for JSON and for the command's summary."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from backstress._files import atomic_write
from backstress.jobs._plan import Plan
from backstress.jobs._regions import region_name

if TYPE_CHECKING:
    from backstress.jobs._result import JobMap

_JSON_FORMAT = 1


def outline(plan: Plan) -> dict[str, Any]:
    """What is known before the work."""
    service = plan.service
    return {
        "title": plan.title,
        "inputs": [{"file": f.name, "role": f.role, "sha256": f.sha256} for f in plan.files],
        "model": plan.model,
        "method": plan.keys.method,
        "rule": plan.rule if plan.is_strain_life else None,
        "kt": plan.source.kt,
        "static": plan.source.static and plan.source.static.name,
        "nodes": len(plan.source.part.node_ids),
        "unit": service.unit,
        "length": service.length,
        "target": service.target,
        "regions": [_region(plan, number) for number in range(len(plan.keys.region))],
        "events": [
            {"name": e.name, "repeats": e.repeats, "samples": e.samples, "load": e.load}
            for e in plan.events
        ],
        "warnings": list(plan.warnings),
    }


def summary(result: JobMap) -> dict[str, Any]:
    plan = result._plan
    worst = int(result.worst(1)[0])
    found = outline(plan)
    for event, shares in zip(found["events"], result.event_shares.values(), strict=True):
        event["share"] = _number(shares[worst])
    for region, rows in zip(found["regions"], result.regions.values(), strict=True):
        lives = result.life[rows]
        region["life"] = _number(np.fmin.reduce(lives, initial=np.inf))
        region["screened"] = bool(result.screened[rows][lives == region["life"]].any())
    return found | {
        **_lives(result, worst),
        "meets_target": _meets_target(result, worst),
        "surface": int(result.normals.any(axis=1).sum()),
        "yielding": int(np.sum(result.peak_plastic_strain > 0)),
        "screened": int(result.screened.sum()),
        "without_stress": int(result._has_no_stress.sum()),
        "failed": int(np.sum(result.failed & ~result._has_no_stress)),
        "static_failures": int(result.static_failure.sum()),
        "criterion": plan.keys.safety.criterion,
        **{name: least_factor(result, name) for name in ("safety_factor", "load_factor")},
        "hot_spots": [_hot_spot(result, row) for row in spot_rows(result)],
        "warnings": list(result._warnings),
    }


def write_summary(path: Path, result: JobMap) -> None:
    text = json.dumps({"format": _JSON_FORMAT, **summary(result)}, indent=2, allow_nan=False)
    with atomic_write(path) as temporary:
        temporary.write_text(text + "\n", encoding="utf-8", newline="\n")


def spot_rows(result: JobMap) -> list[int]:
    """A job without a mesh has its one point, with damage or without."""
    plan = result._plan
    return [0] if plan.source.is_point else result.hot_spots(plan.keys.hot_spots).tolist()


def least_factor(result: JobMap, name: str) -> dict[str, Any] | None:
    if name not in result._factors:
        return None
    values, is_bound = result._factors[name]
    row = int(np.nan_to_num(values, nan=np.inf, posinf=np.finfo(float).max).argmin())
    return {"value": _number(values[row]), "is_bound": bool(is_bound[row]), **_node(result, row)}


def _region(plan: Plan, number: int) -> dict[str, Any]:
    region = next((region for region in plan.regions if region.number == number), None)
    return {
        "name": region_name(plan.keys, number),
        "nodes": len(np.unique(plan.inputs.owners[plan.site_regions == number])),
        "excluded": region is None,
        "material": region and region.material.name,
        "estimated": region and region.estimate,
        "notes": list(region.service.notes) if region else [],
        "assumed_limits": list(region.assumed_limits) if region else [],
    }


def _meets_target(result: JobMap, worst: int) -> bool | None:
    """None without a target, and where a node without a life leaves it open."""
    target = result._plan.service.target
    if target is None or (result.life[worst] >= target and result._is_unsolved.any()):
        return None
    return bool(result.life[worst] >= target)


def _lives(result: JobMap, row: int) -> dict[str, Any]:
    ends = result.interval
    return {
        "life": _number(result.life[row]),
        "service_life": _number(result.life[row] * result._plan.service.length),
        "interval": ends and [_number(end[row]) for end in ends],
    }


def _node(result: JobMap, row: int) -> dict[str, Any]:
    if result._plan.source.is_point:
        return {"node": None}
    return {"node": int(result.node_ids[row]), **result._place(row)}


def _hot_spot(result: JobMap, row: int) -> dict[str, Any]:
    plane = result.plane[row]
    return {
        **_node(result, row),
        "point": None if result._points is None else result._points[row].tolist(),
        "region": region_name(result._plan.keys, result._region_numbers[row]),
        "surface": bool(result.normals[row].any()),
        **_lives(result, row),
        "damage": _number(result.damage[row]),
        "static_failure": bool(result.static_failure[row]),
        "peak_plastic_strain": _number(result.peak_plastic_strain[row]),
        "plane": None if np.isnan(plane).any() else plane.tolist(),
        "shares": {name: _number(shares[row]) for name, shares in result.event_shares.items()},
        **{name: _number(values[row]) for name, (values, _) in result._factors.items()},
        **{f"{name}_is_bound": bool(bound[row]) for name, (_, bound) in result._factors.items()},
    }


def _number(value: float) -> float | None:
    """JSON has neither infinity nor NaN."""
    return float(value) if math.isfinite(value) else None
