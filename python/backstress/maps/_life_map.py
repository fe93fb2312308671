"""Runs a life map, chunk by chunk."""

import os
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import is_count, thread_count
from .._core.map import LONG_STEPS
from .._errors import InputError
from ..counting import check_flag
from ..fatigue.assumptions import warn_of
from ..material import Material
from ..notches import Rule
from ._checkpoint import Checkpoint
from ._cluster import connected, solved_on_cluster
from ._family import has_family, response_family
from ._fields import Fields, checked_fields
from ._job import NODE_RESULT, Job, planned_job, without_idle_channels
from ._result import LifeMap
from ._screening import checked_screen, with_least_damage

# Nodes times steps in a chunk, which is some seconds of work; and nodes times stored fields.
_CHUNK_WORK = 4_000_000
_CHUNK_FIELDS = 80_000
# A long load takes so much less for each step, and screening so much less again.
_LONG_SPEED, _SCREENED_SPEED = 16, 8
# Threads wait for the last node of a chunk, so each should have this many to compute.
_NODES_FOR_A_THREAD = 32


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
        stress: (cases, nodes, 6): the elastic stress for a unit of each channel. Without
            ``channels``, (steps, nodes, 6): a sequence of FE steps.
        channels: (steps, cases): the load history.
        normals: (nodes, 3), and zero inside. At a node with a normal, the traction is set to the
            pressure, and cracks of Cases A and B are sought.
        static: (nodes, 6): an elastic stress that is there first and stays, as a residual one.
        pressure: On the surface. A number or (nodes,) is constant. (cases, 1) or (cases, nodes)
            is that of each load case or step.
        strain: (steps, nodes, 6), total, with engineering shears. It marks the steps as
            elastoplastic, so they are not corrected. Thermal strain is taken out.
        model: A damage model, as for ``life``.
        method: One of that model's methods, as for ``life``.
        rule: The notch rule: "neuber", "glinka" or "best-estimate".
        periodic: The load repeats from virgin material until Miner's sum reaches 1. Otherwise it
            is run once, and what does not close counts as half-cycles.
        tol: The error allowed in a substep or an interpolation, relative to the stress.
        screen: Compute in full only the nodes whose life may be within this factor of the shortest.
            The others get a lower bound on their life, and are marked in ``screened``.
        exhaustive: Correct every sample, and count the whole load on a dense grid of planes. It
            takes up to a hundred times as long, and is for checking.
        threads: By default one for each core, or one for each task on a cluster.
        chunk_size: Nodes in a chunk. Neither it nor ``threads`` changes a result.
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
    cores = thread_count(threads)
    size = _chunk_size(chunk_size, job, fields, cores if client is None else threads or 1)

    with ExitStack() as stack:
        report = _reporter(progress, fields.count, stack)
        cluster = None if client is None else connected(client, stack)
        store = None if checkpoint is None else Checkpoint(checkpoint, job, fields, size)
        size = store.chunk_size if store else size
        job, fields = without_idle_channels(job, fields)
        chunks = {at: fields.part(slice(at, at + size)) for at in range(0, fields.count, size)}

        results = np.zeros(fields.count, NODE_RESULT)
        left = dict(chunks)
        for start in chunks:
            if store and (stored := store.read(start)) is not None:
                results[start : start + size] = stored
                del left[start]
        done = fields.count - sum(chunk.count for chunk in left.values())
        report(done)

        working = replace(job)  # so that the result does not keep its prepared channels
        if left and has_family(job, fields):
            working = replace(job, family=response_family(job, chunks.values(), cores))
        if left:
            working = with_least_damage(working, fields, chunks.values(), cores)
        if cluster is None:
            solved = _solved_here(working, left.items(), cores, lambda more: report(done + more))
        else:
            solved = solved_on_cluster(cluster, working, left.items(), threads or 1)
        for start, found in stack.enter_context(closing(solved)):
            results[start : start + size] = found
            if store:
                store.write(start, found)
            done += len(found)
            report(done)
    result = LifeMap(results, job, fields)
    warn_of(result._doubts(), noun="node", stacklevel=2)
    return result


def _solved_here(
    job: Job, chunks: Iterable[tuple[int, Fields]], threads: int, report: Callable[[float], object]
) -> Generator[tuple[int, NDArray[np.void]], None, None]:
    for start, fields in chunks:

        def within(fraction: float, count: int = fields.count) -> None:
            report(fraction * count)

        yield start, job.solve(fields, threads, within)


def _chunk_size(given: int | None, job: Job, fields: Fields, threads: int) -> int:
    if given is None:
        steps = len(job.channels) or len(fields.stress)
        work = _CHUNK_WORK * (
            _LONG_SPEED if len(job.channels) >= LONG_STEPS and not job.exhaustive else 1
        )
        size = max(work // steps, _NODES_FOR_A_THREAD * threads) * (
            _SCREENED_SPEED if job.screen else 1
        )
        return max(min(size, _CHUNK_FIELDS // len(fields.stress), 20_000), 64)
    if not is_count(given):
        raise InputError(f"chunk_size is {given!r}, but must be a number of nodes, 1 or more.")
    return int(given)


def _reporter(
    progress: Callable[[float], object] | bool | None, total: int, stack: ExitStack
) -> Callable[[float], object]:
    """A function of the number of nodes that are done."""
    if callable(progress):
        return lambda done: progress(done / total)
    if progress is None or progress is False:
        return lambda _: None
    if progress is not True:
        raise InputError(
            f"progress is {progress!r}, but must be True or a function of the fraction done."
        )
    from tqdm import tqdm

    bar = stack.enter_context(tqdm(total=total, unit=" nodes", leave=False))
    return lambda done: bar.update(int(done) - bar.n)
