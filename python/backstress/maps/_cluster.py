"""Runs the chunks of a map on a Dask cluster."""

from collections.abc import Generator, Iterable
from contextlib import ExitStack
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from ._fields import Fields
from ._job import Work


def connected(client: Any, stack: ExitStack) -> Any:
    """The client itself, or one for a scheduler's address that closes with ``stack``."""
    if hasattr(client, "nthreads") and hasattr(client, "submit"):
        return client
    if not isinstance(client, str) or not client.strip():
        raise InputError(
            f"client is {client!r}, but must be a Dask Client or the address of a scheduler."
        )
    dask = _dask()
    try:
        return stack.enter_context(dask.Client(client, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {client}: {error}") from error


def solved_on_cluster(
    client: Any, job: Work, chunks: Iterable[tuple[int, Fields]], threads: int
) -> Generator[tuple[int, NDArray[np.void]], None, None]:
    """Yield each chunk's first node and results as they arrive. Few chunks are out at a time."""
    # Scattered data dies with its worker, whereas the scheduler can run a task again.
    shared = client.submit(_unwrapped, _Parcel(job), pure=False)
    waiting = iter(chunks)
    starts: dict[Any, int] = {}
    running = _dask().as_completed(loop=client.loop)

    def top_up() -> None:
        room = 2 * max(sum(client.nthreads().values()), 2) - len(starts)
        for start, fields in islice(waiting, max(room, 0)):
            future = client.submit(_solve, shared, _Parcel(fields), threads, pure=False)
            starts[future] = start
            running.add(future)

    try:
        top_up()
        for future in running:
            yield starts.pop(future), future.result()
            top_up()
    finally:
        client.cancel([shared, *starts])


def _dask() -> Any:
    try:
        return import_module("distributed")
    except ImportError as error:
        raise InputError(
            'A cluster needs Dask. Install it with: pip install "backstress[dask]"'
        ) from error


class _Parcel:
    """Dask takes dataclasses apart in search of futures, but leaves this alone."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents


def _unwrapped(parcel: _Parcel) -> Any:
    return parcel.contents


def _solve(job: Work, parcel: _Parcel, threads: int) -> NDArray[np.void]:
    return job.solve(parcel.contents, threads)
