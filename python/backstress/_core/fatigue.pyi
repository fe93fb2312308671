import enum
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Search(enum.Enum):
    quick = ...
    thorough = ...
    exhaustive = ...

class DamageModel:
    def __init__(self, name: str, constants: dict[str, float], /) -> None: ...
    @property
    def needs_strain(self) -> bool: ...
    @property
    def has_plane(self) -> bool: ...
    @property
    def counts_shear(self) -> bool: ...

def model_names() -> list[str]: ...
def assess(
    model: DamageModel,
    stress: _Floats,
    strain: _Floats,
    *,
    periodic: bool = ...,
    free_surface: bool | NDArray[np.bool_] = ...,
    search: Search = ...,
    with_cycles: bool = ...,
    known: _Floats = ...,
    threads: int = ...,
    progress: Callable[[float], object] | None = ...,
) -> tuple[NDArray[np.void], list[NDArray[np.void]]]: ...
def plane_damages(
    model: DamageModel, stress: _Floats, strain: _Floats, periodic: bool, planes: _Floats, /
) -> _Floats: ...
