"""The life map of a part under one load."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from ..counting import check_flag
from ..fatigue.assumptions import warn_of
from ..material import Material
from ..notches import Rule
from ._checkpoint import fingerprints
from ._family import has_family, response_family
from ._fields import Fields, checked_fields
from ._job import NO_FAMILY, Job, planned_job, without_idle_channels
from ._result import LifeMap
from ._run import run_map
from ._screening import checked_screen, least_damage


def life_map(
    material: Material,
    stress: ArrayLike,
    channels: ArrayLike | None = None,
    *,
    normals: ArrayLike | None = None,
    static: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    model: str = "fatemi-socie",
    method: str | None = None,
    rule: Rule = "neuber",
    periodic: bool = True,
    tol: float = 1e-3,
    screen: float | None = None,
    exhaustive: bool = False,
    threads: int | None = None,
    chunk_size: int | None = None,
    progress: Callable[[float], object] | bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
) -> LifeMap:
    """Return the fatigue life of every node of a part, from its FE stresses.

    Tensors are in the order xx, yy, zz, xy, xz, yz. A node that fails is flagged in the result,
    and the others go on.

    Args:
        stress: The elastic stress for a unit value of each channel, (cases, nodes, 6). Without
            ``channels``, (steps, nodes, 6): a sequence of FE steps.
        channels: The load history, (steps, cases).
        normals: Surface normals, (nodes, 3), and zero inside the part. On a surface, the traction
            is set to the pressure and only surface cracks are sought.
        static: A constant elastic stress, such as a residual stress, (nodes, 6).
        pressure: The pressure on the surface: a constant, as a number or (nodes,), or one for each
            case, as (cases, 1) or (cases, nodes).
        strain: The total strains of elastoplastic steps, (steps, nodes, 6), with engineering
            shears. No notch rule is then applied. Thermal strain is taken out.
        model: A damage model, as for ``life``.
        method: One of that model's methods, as for ``life``.
        rule: The notch rule: "neuber", "glinka" or "best-estimate".
        periodic: The load repeats from virgin material until Miner's sum reaches 1. Otherwise it
            is run once, and what does not close counts as half-cycles.
        tol: The error allowed in a substep or an interpolation, relative to the stress.
        screen: Compute in full only the nodes whose life may be within this factor of the shortest.
            The others get a lower bound.
        exhaustive: Take no shortcuts. This is very slow, and meant for checking.
        threads: By default one for each core, or one for each task on a cluster.
        chunk_size: How many nodes are computed at a time.
        progress: True for a bar, or a function of the fraction done.
        checkpoint: A folder that keeps finished chunks. A run resumes from those it finds there.
        client: A Dask client, or the address of a scheduler, to run the chunks on.
    """
    fields = checked_fields(
        stress, strain=strain, static=static, normals=normals, pressure=pressure
    )
    check_flag("periodic", periodic)
    job = planned_job(
        material,
        fields,
        channels,
        model=model,
        method=method,
        rule=rule,
        tol=tol,
        periodic=periodic,
    )
    check_flag("exhaustive", exhaustive)
    job = replace(job, screen=checked_screen(screen), exhaustive=bool(exhaustive))
    working, loaded = without_idle_channels(job, fields)

    def ready(chunks: Sequence[Fields], cores: int) -> Job:
        family = (
            response_family(working, chunks, cores) if has_family(working, loaded) else NO_FAMILY
        )
        # A copy, since the result must not keep the prepared channels.
        pilot = replace(working, family=family)
        least = least_damage(pilot, loaded, chunks, cores)
        return replace(pilot, least_damage=least).sharing_channels_with(pilot)

    results = run_map(
        working,
        loaded,
        ready=ready,
        fingerprints=lambda: fingerprints(job, fields),
        threads=threads,
        chunk_size=chunk_size,
        progress=progress,
        checkpoint=checkpoint,
        client=client,
    )
    result = LifeMap(results, working, loaded)
    warn_of(result._doubts(), noun="node", stacklevel=2)
    return result
