"""The parts of a report that a `PartMap` gives."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from backstress._arrays import Floats
from backstress._errors import BackstressWarning
from backstress.fatigue import MODELS, DamagingCycles, life_and_history
from backstress.material import stress_unit
from backstress.parts import PartMap
from backstress.report._contents import Details, HotSpot, Integers, MeshLives, Value
from backstress.report._traced import traced_loops


def mesh_of(result: PartMap) -> MeshLives | None:
    if result._points is None:
        return None
    return MeshLives(
        points=result._points,
        faces=result._faces,
        node_ids=result.node_ids,
        life=result.life,
        screened=result.screened,
        excluded=result._excluded(),
    )


def hot_spot_of(
    result: PartMap,
    row: int,
    *,
    details: Details | None = None,
    event_shares: Sequence[float] | Floats | None = None,
    region: str = "",
    facts: Mapping[str, Value] | None = None,
) -> HotSpot:
    face, ends = result._place(row).get("face"), result.interval
    site = int(result._worst_sites[row])
    own: dict[str, Value] = {"Free surface": "yes" if result.normals[row].any() else "no"}
    # Of two planes with equal damage, name the one that the curves show.
    plane = result.plane[row] if details is None or details.normal is None else details.normal
    if np.nan_to_num(plane).any():
        own["Critical plane's normal"] = ", ".join(f"{x:z.2f}" for x in plane)
    if result.peak_plastic_strain[row] > 0:
        own["Peak plastic strain [%]"] = 100 * float(result.peak_plastic_strain[row])
        own["MOI factor of the path"] = f"{result.moi[row]:.2f}"
    return HotSpot(
        node=result._label(row) + (f" ({face})" if face else ""),
        life=float(result.life[row]),
        point=None if result._points is None else result._points[row].tolist(),
        outwards=result.normals[row].tolist(),
        region=region,
        stress_unit=stress_unit(result._of_sites._job_of(site).material),
        interval=None if ends is None else (float(ends[0][row]), float(ends[1][row])),
        facts={**own, **(facts or {})},
        failure=result._error(row).reason if result.failed[row] else "",
        details=details,
        loops=traced_loops(result._of_sites, site) if details else {},
        event_shares=event_shares,
    )


@dataclass(frozen=True, eq=False)
class _OneEvent:
    cycles: DamagingCycles
    start_event: Integers
    end_event: Integers
    stress: Sequence[Floats]
    strain: Sequence[Floats] | None
    normal: Floats | None
    shear_direction: Floats | None


def details_of(result: PartMap, row: int) -> Details | None:
    """Count anew the pass that a map of one load counted. A failed node has no such pass."""
    if result.failed[row]:
        return None
    job, history = result._job, result.history(row)
    # The map searches the planes of a surface, in axes whose z is its normal.
    local, frames = result._of_sites._node(int(result._worst_sites[row]))
    outputs = job.histories(local, threads=1)[0]
    with warnings.catch_warnings(action="ignore", category=BackstressWarning):  # as the map's
        life, _ = life_and_history(
            job.material,
            None,
            job.model,
            stress=outputs["stress"][0],
            strain=outputs["strain"][0],
            free_surface=bool(result.normals[row].any()),
            method=job.method,
            periodic=job.periodic,
        )
    assert isinstance(life.cycles, DamagingCycles)
    first = np.zeros(len(life.cycles), dtype=np.int64)
    strain = [history.strain] if MODELS[job.model].counted.endswith("strain") else None
    normal, shear = (
        None if vector is None else vector @ frames[0]
        for vector in (life.normal, life.shear_direction)
    )
    return _OneEvent(life.cycles, first, first, [history.stress], strain, normal, shear)
