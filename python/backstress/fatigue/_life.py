"""From stresses and strains to a life."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import thread_count
from .._core import fatigue as core
from .._errors import InputError
from ..counting import check_flag
from ..material import Material
from ..notches import Rule
from ..plasticity import Response
from ._best_estimate import BEST_ESTIMATE, interval
from ._block_doubts import block_doubts
from ._elastic import elastic_history
from ._history import History, history_of
from ._load import CountedPass, PointLoad, only_pass, repeated_pass
from ._models import DEFAULT_MODEL, damage_model, estimated_by
from ._result import DamagingCycles, Life
from ._verdicts import judged, judged_as_elastic
from .assumptions import loaded_surface, warn_of


def life(
    material: Material,
    block: Response | None = None,
    model: str = DEFAULT_MODEL,
    *,
    stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    method: str | None = None,
    periodic: bool = True,
    free_surface: bool = False,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
    notch: Rule | None = None,
    normal: ArrayLike | None = None,
    tol: float | None = None,
    **components: ArrayLike,
) -> Life:
    """Return how often a load can be repeated, with its critical plane and damage by cycle.

    Name one period of the load by its components, as in ``simulate``. It is repeated from virgin
    material until Miner's sum reaches 1. Or give a computed ``block``, and every pass is assumed to
    equal it.

    Args:
        material: It needs a strain-life curve in its [fatigue] table, or [stress_life].
        block: A response, as from ``steady_state``.
        model: "swt", "morrow", "fatemi-socie" and "brown-miller" search for the plane of most
            damage. "equivalent-strain" counts the whole strain path. "best-estimate" suits any
            load, and gives an interval. "stress-life" takes the material as elastic, and needs only
            stresses.
        stress: In place of ``block``: (steps, 6) or (points, steps, 6). For "stress-life" also
            (steps,), which is sig_xx.
        strain: The total strains that go with ``stress``, with engineering shears.
        method: For "equivalent-strain", a method of ``equivalent_range``. The default is "moi".
            For "stress-life": "critical-plane", the default, "signed-von-mises" or "max-principal".
        periodic: Whether the last sample leads back to the first. If not, what does not close
            counts as half-cycles.
        free_surface: Search only the planes of Case A and Case B cracks, at a surface whose normal
            is z. By default, or where that surface is not free, all planes are searched.
        threads: For a batch. By default, one for each core.
        progress: Called with the fraction done.
        notch: A notch rule. The load is then the elastic stress at a notch.
        normal: The surface normal at that notch.
        tol: The integrator's tolerance for a load.
    """
    load = None
    if components:
        if block is not None or stress is not None or strain is not None:
            raise InputError("Give a load by its components, or a response or tensors, not both.")
        load = PointLoad(components, notch, normal, tol)
    elif notch is not None or normal is not None or tol is not None:
        raise InputError("notch, normal and tol are only for a load, such as sig_xx=[0, 300].")
    return life_and_history(
        material,
        block if load is None else load,
        model,
        stress=stress,
        strain=strain,
        method=method,
        periodic=periodic,
        free_surface=free_surface,
        threads=threads,
        progress=progress,
    )[0]


def life_and_history(
    material: Material,
    source: PointLoad | Response | None,
    model: str,
    *,
    stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    method: str | None = None,
    periodic: bool = True,
    free_surface: bool = False,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> tuple[Life, History]:
    """As ``life``, and the stresses and strains that were counted."""
    constants = damage_model(material, model, method)
    check_flag("periodic", periodic)
    check_flag("free_surface", free_surface)
    workers = thread_count(threads)
    if not constants.needs_strain:
        from_rest = isinstance(source, PointLoad) and not periodic
        counted = CountedPass(None, first_sample=-1 if from_rest else 0)
    elif not isinstance(source, PointLoad):
        counted = CountedPass(source)
    elif periodic:
        counted = repeated_pass(
            material,
            constants,
            source,
            free_surface=free_surface,
            threads=workers,
            progress=progress,
        )
        progress = None
    else:
        counted = only_pass(material, source, workers)
    block = counted.block
    if constants.needs_strain:
        history = history_of(material, block, stress, strain)
    else:
        history = elastic_history(material, source, stress, strain, from_rest=not periodic)
    if counted.samples is not None:
        history = replace(history, samples=counted.samples)
    surface = loaded_surface(history.stress) if free_surface and constants.has_plane else None
    is_free = False if surface is None else ~surface.where
    found, tables = core.assess(
        constants,
        history.stress,
        history.strain,
        periodic=periodic,
        free_surface=is_free,
        with_cycles=True,
        known=counted.planes,
        threads=workers,
        progress=progress,
    )
    if constants.needs_strain:
        broken, doubts = judged(material, model, history, counted, found)
    else:
        broken, doubts = judged_as_elastic(material, history, found)
    doubts += [surface] if surface else []
    of_repeating = list(counted.doubts)
    if periodic and block is not None:
        options: dict[str, Any] = {"free_surface": bool(np.all(is_free)), "threads": workers}
        of_repeating += block_doubts(
            material, constants, block, history, found["damage"], **options
        )
    doubts += [doubt._replace(where=doubt.where & ~broken) for doubt in of_repeating]
    warn_of(doubts, noun="point" if history.is_batch else None, stacklevel=3)

    cases = np.where(is_free, np.where(found["case_b"], "B", "A"), "")
    weights = np.broadcast_to(counted.weight, len(tables))
    cycles = tuple(
        _cycles(table, history, counted, weight)
        for table, weight in zip(tables, weights, strict=True)
    )
    fields: dict[str, Any] = {
        "normal": found["normal"].copy() if constants.has_plane else None,
        "shear_direction": found["shear"].copy() if constants.counts_shear else None,
        "case": cases if np.any(is_free) else None,
        "cycles": cycles,
        "static_failure": broken,
    }
    damage = fields["damage"] = np.array([each.damage.sum() for each in cycles])
    damage[broken] = np.inf
    fields["repeats"] = np.divide(1, damage, out=np.full(len(damage), np.inf), where=damage > 0)
    if not history.is_batch:
        fields = {name: _only(values) for name, values in fields.items()}
    if model == BEST_ESTIMATE:
        exponent = found["load_exponent"].reshape(np.shape(fields["repeats"]))
        fields["interval"] = interval(material, fields["repeats"], exponent)
    return Life(model=model, estimated=estimated_by(material, model), **fields), history


def _only(values: Any) -> Any:
    first = None if values is None else values[0]
    return first.item() if isinstance(first, np.generic) else first


def _cycles(
    rows: NDArray[np.void], history: History, counted: CountedPass, weight: float
) -> DamagingCycles:
    columns = {name: rows[name].copy() for name in rows.dtype.names or ()}
    columns["count"] *= counted.periods
    columns["damage"] *= counted.periods * weight
    for name in ("start", "end"):
        columns[name] += counted.first_sample
    if (samples := history.samples) is not None:
        period = samples[-1] + 1
        steps = np.append(samples, samples[0] + period)
        for name in ("start", "end"):
            columns[name] = np.interp(columns[name], np.arange(len(steps)), steps) % period
    return DamagingCycles(**columns)
