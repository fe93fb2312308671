import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Indices = NDArray[np.int64]

def rainflow(
    values: _Floats, periodic: bool, /
) -> tuple[_Floats, _Floats, _Floats, _Indices, _Indices]: ...
def wang_brown(
    points: _Floats, periodic: bool, /
) -> tuple[_Floats, _Floats, _Floats, _Floats, _Floats, _Floats, _Indices]: ...
def racetrack(points: _Floats, gate: float, /) -> _Indices: ...
