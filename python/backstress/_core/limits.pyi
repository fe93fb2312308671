from collections.abc import Callable
from enum import Enum

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

# See LimitFound in cpp/src/fatigue/limits.hpp.
FOUND: np.dtype[np.void]

class Measure(Enum):
    worst_plane = ...
    shear_plane = ...
    mean_hydrostatic = ...
    peak_hydrostatic = ...
    dang_van = ...
    prism = ...

def of_histories(
    stress: _Floats, measure: Measure, weight: float, threads: int, /
) -> NDArray[np.void]: ...
def of_nodes(
    samples: _Floats,
    units: _Floats,
    static: _Floats,
    measure: Measure,
    weight: float,
    threads: int,
    progress: Callable[[float], object] | None,
    /,
) -> NDArray[np.void]: ...
