from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from . import Model
from .fatigue import DamageModel
from .notch import Notch

class History:
    outcomes: NDArray[np.void]
    def __init__(
        self,
        *,
        models: Sequence[Model],
        components: Sequence[NDArray[np.float64] | None],
        is_strain: Sequence[bool],
        steps: int,
        states: NDArray[np.float64],
        outputs: Sequence[NDArray[np.float64] | None],
        tolerance: float,
    ) -> None: ...

def repeat(
    *,
    models: Sequence[Model],
    period: NDArray[np.float64],
    is_strain: Sequence[bool],
    count: int,
    states: NDArray[np.float64],
    wanted: NDArray[np.int64] | None,
    tolerance: float,
    jump_tolerance: float,
    progress: Callable[[float], object] | None,
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.void], int]: ...
def steady(
    history: History,
    *,
    centres: NDArray[np.float64],
    radii: NDArray[np.float64],
    ductility: float,
    ductility_exponent: float,
    threads: int,
) -> tuple[NDArray[np.void], NDArray[np.void]]: ...

STEPS_TO_SEARCH_ONCE: int

def lives(
    model: DamageModel,
    history: History,
    *,
    opening: int,
    notch: Notch | None,
    normals: NDArray[np.float64],
    free_surface: bool,
    threads: int,
    progress: Callable[[float], object] | None,
) -> tuple[NDArray[np.void], NDArray[np.void]]: ...
def shortest_period(rows: NDArray[np.float64], /) -> int: ...
def is_stable(model: Model, /) -> bool: ...
def linear_bar(model: Model, peak: float, valley: float, count: int, /) -> NDArray[np.float64]: ...
