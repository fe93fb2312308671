from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Fault
from .fatigue import DamageModel
from .notch import Notch

LONG_STEPS: int

Details: TypeAlias = tuple[
    NDArray[np.void],
    NDArray[np.int64],
    NDArray[np.float64],
    NDArray[np.float64],
    dict[str, NDArray[np.float64]],
    int,
    Fault,
]

class Channels:
    def __init__(self, values: NDArray[np.float64], periodic: bool, /) -> None: ...

class Schedule:
    def __init__(
        self,
        values: NDArray[np.float64],
        lengths: NDArray[np.float64],
        repeats: NDArray[np.float64],
        /,
    ) -> None: ...

class Chunk:
    def __init__(
        self,
        *,
        channels: NDArray[np.float64],
        periodic: bool,
        stress: NDArray[np.float64],
        static: NDArray[np.float64],
        normals: NDArray[np.float64],
        strain: NDArray[np.float64],
        prepared: Channels | Schedule | None,
    ) -> None: ...

def life(
    notch: Notch,
    model: DamageModel,
    chunk: Chunk,
    *,
    sizes: NDArray[np.float64],
    responses: NDArray[np.float64],
    peaks: NDArray[np.float64],
    trusted: NDArray[np.bool_],
    screen_damage: float,
    screen_stress: float,
    exhaustive: bool,
    threads: int,
    progress: Callable[[float], object] | None,
) -> tuple[NDArray[np.void], NDArray[np.float64]]: ...
def severity(notch: Notch, model: DamageModel, chunk: Chunk, /) -> NDArray[np.float64]: ...
def histories(
    notch: Notch, model: DamageModel, chunk: Chunk, threads: int, /
) -> tuple[dict[str, NDArray[np.float64]], NDArray[np.void]]: ...
def details(notch: Notch, model: DamageModel, chunk: Chunk, exhaustive: bool, /) -> Details: ...
