"""Runs a map chunk by chunk: here or on a cluster, with a checkpoint and a progress bar."""

import os
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import is_count, thread_count
from .._core.map import LONG_STEPS
from .._errors import InputError
from ._checkpoint import Checkpoint
from ._cluster import connected, solved_on_cluster
from ._fields import Fields
from ._job import Work

# Nodes times steps in a chunk, which is some seconds of work; and nodes times stored fields.
_CHUNK_WORK = 4_000_000
_CHUNK_FIELDS = 80_000
# A long load takes so much less for each step, and screening so much less again.
_LONG_SPEED, _SCREENED_SPEED = 16, 8
# Threads wait for the last node of a chunk, so each should have this many to compute.
_NODES_FOR_A_THREAD = 32


def run_map(
    job: Work,
    fields: Fields,
    *,
    ready: Callable[[Sequence[Fields], int], Work],
    fingerprints: Callable[[], Mapping[str, str]],
    threads: int | None,
    chunk_size: int | None,
    progress: Callable[[float], object] | bool | None,
    checkpoint: str | os.PathLike[str] | None,
    client: Any,
) -> NDArray[np.void]:
    """A row for each node. ``ready(chunks, threads)`` gives the job with what all chunks share."""
    cores = thread_count(threads)
    size = _chunk_size(chunk_size, job, fields, cores if client is None else threads or 1)
    with ExitStack() as stack:
        report = _reporter(progress, fields.count, stack)
        cluster = None if client is None else connected(client, stack)
        store = None if checkpoint is None else Checkpoint(checkpoint, fingerprints(), size)
        size = store.chunk_size if store else size
        chunks = {at: fields.part(slice(at, at + size)) for at in range(0, fields.count, size)}

        results = np.zeros(fields.count, job.row_type)
        left = dict(chunks)
        for start in chunks:
            if store and (stored := store.read(start, job.row_type)) is not None:
                results[start : start + size] = stored
                del left[start]
        done = fields.count - sum(chunk.count for chunk in left.values())
        report(done)

        working = ready(list(chunks.values()), cores) if left else job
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
    return results


def _solved_here(
    job: Work, chunks: Iterable[tuple[int, Fields]], threads: int, report: Callable[[float], object]
) -> Generator[tuple[int, NDArray[np.void]], None, None]:
    for start, fields in chunks:

        def within(fraction: float, count: int = fields.count) -> None:
            report(fraction * count)

        yield start, job.solve(fields, threads, within)


def _chunk_size(given: int | None, job: Work, fields: Fields, threads: int) -> int:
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
