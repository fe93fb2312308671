"""A job that has been checked whole, and is ready to run."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.design import relative_gradients, support, with_support
from backstress.fatigue import STRESS_LIFE
from backstress.io.fe import Integers, Sites
from backstress.jobs._events import LoadEvent, read_events
from backstress.jobs._faults import Faults
from backstress.jobs._file import beside, read_job
from backstress.jobs._keys import JobKeys
from backstress.jobs._outputs import check_outputs
from backstress.jobs._places import regions_of_sites
from backstress.jobs._regions import JobRegion, read_regions
from backstress.jobs._source import POINT_NORMAL, Source, read_source
from backstress.jobs._target import Service, read_service
from backstress.maps import Event, Region, Schedule, planned_schedule
from backstress.notches import Rule
from backstress.parts import Case, MapInputs, find_case, map_inputs
from backstress.report import InputFile


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    path: Path
    text: str
    keys: JobKeys
    source: Source
    events: Sequence[LoadEvent]
    regions: Sequence[JobRegion]
    service: Service
    model: str
    rule: Rule
    inputs: MapInputs
    site_regions: Integers
    """The place in the file of each site's region, from 0."""
    support: Floats | None
    """Of each site, if any region asks for it."""
    schedule: Schedule
    files: Sequence[InputFile]
    paths: Sequence[Path]
    """Of all the inputs."""
    outputs: Sequence[Path]
    warnings: Sequence[str] = ()

    @property
    def is_strain_life(self) -> bool:
        return self.model != STRESS_LIFE

    @property
    def title(self) -> str:
        return self.keys.title or self.path.stem


def planned(job: str | os.PathLike[str], outputs: Sequence[tuple[str, Path]] = ()) -> Plan:
    """Read and check a job. ``outputs`` are further files, each with the option that names it."""
    if not isinstance(job, str | os.PathLike):
        raise InputError(f"job is {job!r}, but must be the path of a TOML file.")
    path = Path(job).expanduser()
    faults = Faults(path)
    keys, text = read_job(path, faults)
    regions, model = read_regions(path, keys, faults)
    source = read_source(path, keys, faults)
    events = read_events(path, keys, source, faults)
    service = read_service(keys, events, faults)

    roles = {path: "job", **dict.fromkeys(source.files if source else (), "results")}
    roles |= {region.file: "material" for region in regions}
    roles |= {event.file: "loads" for event in events if event.file}
    own: list[tuple[str, Path]] = []
    for name in keys.outputs:
        with faults.at("outputs"):
            own.append(("outputs", beside(path, name)))
    # An option may repeat a file that the job names.
    own += [(k, p) for k, p in outputs if p.resolve() not in [q.resolve() for _, q in own]]
    has_points = source.part.points is not None if source else keys.kt is None
    check_outputs(own, list(roles), faults, has_points=has_points)

    cases = list(dict.fromkeys(feed.case for event in events for feed in event.feeds))
    loads = [Event(event.channels(cases), event.repeats) for event in events]
    placed = _placed(keys, source, cases, loads, faults) if source and keys.region else None
    faults.stop_if_any()
    assert source is not None
    assert placed is not None
    inputs, owners = placed
    supports = _supports(keys, regions, inputs, owners, loads=loads, faults=faults)
    faults.stop_if_any()

    inputs, kept = _without_excluded(keys, inputs, owners, supports)
    rule = keys.rule or "neuber"
    arrays = {name: values for name, values in inputs.arrays.items() if name != "channels"}
    options: dict[str, Any] = {"method": keys.method, "tol": keys.tol, "screen": keys.screen}
    try:
        zones = _zones(regions, owners[kept])
        schedule = planned_schedule(
            zones, events=loads, model=model, rule=rule, **arrays, **options
        )
    except InputError as error:
        named = str(error).partition(" ")[0]
        faults.add(named if named in (*options, "rule") else "model", str(error))
        faults.stop_if_any()
    return Plan(
        path=path,
        text=text,
        keys=keys,
        source=source,
        events=events,
        regions=regions,
        service=service,
        model=model,
        rule=rule,
        inputs=inputs,
        site_regions=owners[kept],
        support=None if supports is None else supports[kept],
        schedule=schedule if supports is None else with_support(schedule, supports[kept]),
        files=[InputFile.of(file, role, _as_named(file, path)) for file, role in roles.items()],
        paths=list(roles),
        outputs=[file for _, file in own],
    )


def _as_named(file: Path, job: Path) -> str:
    return file.relative_to(job.parent).as_posix() if file.is_relative_to(job.parent) else file.name


def _placed(
    keys: JobKeys, source: Source, cases: Sequence[Case], loads: Sequence[Event], faults: Faults
) -> tuple[MapInputs, Integers] | None:
    """The stresses at the sites, and the region of each. None after a fault."""
    model = source.part._model
    regions = keys.region[:1] if source.is_point else keys.region
    owners = regions_of_sites(regions, source.part, model.sites(_used(source, cases)), faults)
    for label in keys.pressure if isinstance(keys.pressure, dict) else ():
        with faults.at("pressure"):
            find_case(source.every, label)
    if not cases or faults.touch("event", "channels", "static", "pressure"):
        return None
    peaks = np.array([np.abs(event.channels).max(axis=0) for event in loads])
    try:
        inputs = map_inputs(
            model, cases, peaks, static=source.static, pressure=keys.pressure, surface=keys.surface
        )
    except InputError as error:
        faults.add("pressure" if "pressure" in str(error) else "results", str(error))
        return None
    if source.is_point:
        inputs.arrays["normals"] = POINT_NORMAL
    return inputs, owners


def _used(source: Source, cases: Sequence[Case]) -> list[Case]:
    return [*(cases or source.every), *filter(None, [source.static])]


def _supports(
    keys: JobKeys,
    regions: Sequence[JobRegion],
    inputs: MapInputs,
    owners: Integers,
    *,
    loads: Sequence[Event],
    faults: Faults,
) -> Floats | None:
    supported = [region for region in regions if region.factors.support]
    if not supported:
        return None
    numbers, gradients = np.ones(len(owners)), None
    for region in supported:
        with faults.at(f"{region.keys.at}support"):
            if region.keys.gradient is not None:
                gradients = np.array([region.keys.gradient])
            elif gradients is None:
                gradients = _gradients(keys, inputs, loads)
            rows = (owners == region.number) & np.isfinite(inputs.arrays["stress"]).all(axis=(0, 2))
            numbers[rows] = support(region.material, region.factors, gradients[rows])
    return numbers


def _gradients(keys: JobKeys, inputs: MapInputs, loads: Sequence[Event]) -> Floats:
    mesh = inputs.model.mesh
    if mesh.points is None:
        raise InputError("The stress gradient needs the mesh. Give it with the key mesh.")
    assert keys.length_unit is not None
    gradients = relative_gradients(
        mesh.points,
        mesh.cells,
        inputs.arrays["stress"],
        [event.channels for event in loads],
        length_unit=keys.length_unit,
        nodes=inputs.sites.nodes,
        normals=inputs.arrays["normals"],
        groups=inputs.sites.groups,
        surface=inputs.model.surface,
    )
    # A flat shell looks like a plane mesh, but its gradient runs through the thickness.
    return np.where(inputs.sites.faces > 0, np.nan, gradients)


def _without_excluded(
    keys: JobKeys, inputs: MapInputs, owners: Integers, supports: Floats | None
) -> tuple[MapInputs, NDArray[np.bool_]]:
    """The stresses as they count, and the sites that are kept.

    A node that is excluded in all its sites keeps them, without a stress, so the mesh stays whole.
    """
    arrays = inputs.arrays
    if supports is not None:
        arrays["stress"] /= supports[:, None]
        if np.ndim(arrays["pressure"]) == 2:
            arrays["pressure"] = arrays["pressure"] / supports
    excluded = np.array([region.exclude for region in keys.region])[owners]
    kept = ~excluded | ~np.isin(inputs.owners, inputs.owners[~excluded])
    arrays["stress"][:, excluded] = np.nan
    if kept.all():
        return inputs, kept
    for name in ("stress", "static", "normals"):
        arrays[name] = None if arrays[name] is None else arrays[name][..., kept, :]
    arrays["pressure"] = None if arrays["pressure"] is None else arrays["pressure"][..., kept]
    return replace(inputs, sites=Sites(inputs.sites.keys[kept]), owners=inputs.owners[kept]), kept


def _zones(regions: Sequence[JobRegion], owners: Integers) -> list[Region]:
    """Excluded sites have no stress, so any region can hold them."""
    owners = np.where(np.isin(owners, [r.number for r in regions]), owners, regions[0].number)
    return [
        Region(region.service.material, rows, region.service.life_factor)
        for region in regions
        if (rows := np.flatnonzero(owners == region.number)).size
    ]
