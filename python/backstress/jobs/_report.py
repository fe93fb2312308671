"""What a job puts in its report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from backstress._errors import LoadError
from backstress.fatigue import MODELS
from backstress.jobs._places import selection
from backstress.jobs._plan import Plan
from backstress.jobs._regions import region_name
from backstress.jobs._summary import spot_rows
from backstress.material import as_toml
from backstress.report import (
    Contents,
    EventLine,
    FactorMap,
    HotSpot,
    Table,
    hot_spot_of,
    mesh_of,
    model_assumptions,
    write_report,
)

if TYPE_CHECKING:
    from backstress.jobs._result import JobMap


def write_job_report(path: Path, result: JobMap) -> None:
    plan, worst, ends = result._plan, int(result.worst(1)[0]), result.interval
    contents = Contents(
        title=plan.title,
        life=float(result.life[worst]),
        interval=ends and (float(ends[0][worst]), float(ends[1][worst])),
        target=plan.service.target,
        unit=plan.service.unit,
        per_repeat=plan.service.length,
        unsolved=int(result._is_unsolved.sum()),
        facts=_facts(result),
        events=[EventLine(event.name, event.repeats, event.seconds) for event in plan.events],
        hot_spots=[_hot_spot(result, row) for row in spot_rows(result)],
        counted=MODELS[plan.model].counted,
        mesh=mesh_of(result),
        factors=list(_factors(result)),
        inputs=plan.files,
        tables=list(_tables(plan)),
        job_text=plan.text,
        assumptions=list(dict.fromkeys(_assumptions(plan))),
        warnings=result._warnings,
    )
    write_report(path, contents)


def _facts(result: JobMap) -> dict[str, str | int | float | None]:
    plan = result._plan
    materials = (r.material.name + " (estimated)" * bool(r.estimate) for r in plan.regions)
    facts: dict[str, str | int | float | None] = {
        "Material": ", ".join(dict.fromkeys(materials)),
        "Damage model": ", ".join(filter(None, [plan.model, plan.keys.method])),
    }
    if plan.is_strain_life:
        facts["Notch rule"] = plan.rule
    if plan.source.kt is not None:
        return facts | {f"Kt on {name}": kt for name, kt in plan.source.kt.items()}
    counts = {
        "Nodes that yield": result.peak_plastic_strain > 0,
        "Nodes screened": result.screened,
        "Nodes excluded": result._is_excluded,
        "Nodes without a stress": result._has_no_stress,
        "Nodes failed": result.failed & ~result._has_no_stress,
    }
    facts["Nodes"] = len(result.node_ids)
    return facts | {name: int(where.sum()) for name, where in counts.items() if where.any()}


def _factor_name(plan: Plan, name: str) -> str:
    if name == "safety_factor":
        return f"Safety factor by {plan.keys.safety.criterion}"
    return "Load factor for the target"


def _factors(result: JobMap) -> Iterator[FactorMap]:
    plan = result._plan
    for name, (values, is_bound) in result._factors.items():
        row = int(np.nan_to_num(values, nan=np.inf, posinf=np.finfo(float).max).argmin())
        yield FactorMap(
            name=_factor_name(plan, name),
            values=values,
            node="" if plan.source.is_point else result._label(row),
            cap=float(values[is_bound].min(initial=np.inf)),
        )


def _hot_spot(result: JobMap, row: int) -> HotSpot:
    plan, site = result._plan, int(result._worst_sites[row])
    try:
        details = result._schedule_map.details(site)
    except LoadError:
        details = None  # It breaks at once, which the hot spot says.
    facts: dict[str, str | int | float | None] = {
        _factor_name(plan, name): f"over {values[row]:.3g}" if bound[row] else float(values[row])
        for name, (values, bound) in result._factors.items()
    }
    if plan.support is not None:
        facts["Support from the gradient"] = float(plan.support[site])
    has_regions = len(plan.keys.region) > 1
    spot = hot_spot_of(
        result,
        row,
        details=details,
        event_shares=result._schedule_map.event_shares[site],
        region=region_name(plan.keys, result._region_numbers[row]) if has_regions else "",
        facts=facts,
    )
    return replace(spot, node="") if plan.source.is_point else spot


def _tables(plan: Plan) -> Iterator[Table]:
    yield Table(
        "Events",
        ("Event", "File", "Repeats", "Samples", "Load"),
        [
            (e.name, e.file.name if e.file else None, e.repeats, e.samples, e.load)
            for e in plan.events
        ],
    )
    materials = {region.number: region.material.name for region in plan.regions}
    yield Table(
        "Regions",
        ("Region", "Covers", "Material"),
        [
            (region_name(plan.keys, number), selection(keys), materials.get(number, "excluded"))
            for number, keys in enumerate(plan.keys.region)
        ],
    )
    for region in {region.file: region for region in plan.regions}.values():
        title = f"Material: {region.material.name}" + " (estimated)" * bool(region.estimate)
        yield Table(title, text=as_toml(region.material._to_dict()))


def _assumptions(plan: Plan) -> Iterator[str]:
    keys = plan.keys
    if plan.source.is_point:
        yield "The elastic stress at the notch is Kt times the nominal one, on a free surface."
    else:
        yield "The stress is the sum of the elastic FE fields, each times its channels."
        if keys.stress_scale is not None:
            yield f"The stresses of the result files are multiplied by {keys.stress_scale:g}."
        if plan.source.static is not None:
            yield f'The field "{plan.source.static.name}" is there first, and stays.'
        if keys.pressure is not None:
            yield "A pressure acts on the surface, as the job file gives it."
    yield (
        "The events follow each other in the job's order, each with all its repeats, and the "
        "schedule then starts again. Cycles that span events are counted."
    )
    yield from model_assumptions(plan.model, plan.rule, screen=keys.screen)
    for region in plan.regions:
        name = region_name(keys, region.number)
        if region.estimate:
            yield (
                f"The fatigue constants of {region.material.name} are estimated, not measured: "
                f"{region.estimate.rstrip('.')}."
            )
        yield from region.assumed_limits
        for note in region.service.notes or ["The material's median curve is used as it is."]:
            yield f"{name}: {note}" if len(keys.region) > 1 else note
    for number, table in enumerate(keys.region):
        if table.exclude:
            yield f"{region_name(keys, number)} is excluded: nothing is known of its life."
