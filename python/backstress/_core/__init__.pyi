from collections.abc import Callable, Sequence
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats = NDArray[np.float64]

default_tolerance: float
state_layout: dict[str, int]
# The names of each rule's own constants.
kinematic_rules: dict[str, tuple[str, ...]]

def instruction_sets() -> list[str]: ...

class NonproportionalRule(Enum):
    none = ...
    tanaka = ...
    moi = ...
    constant = ...

class Model:
    young: float
    poisson: float
    yield_radius: float
    stress_bound: float
    curve_exponent: float
    initial_ratio: float
    isotropic_rate: float
    nonproportional_rule: NonproportionalRule
    alpha: float
    nonproportional_rate: float
    tensor_rate: float
    constant_f_np: float
    voce_growth: float
    voce_rate: float
    voce_drop: float
    voce_drop_rate: float
    @property
    def state_size(self) -> int: ...
    def set_backstresses(self, rule: str, constants: dict[str, ArrayLike], /) -> None: ...
    def set_lag_shares(self, shares: _Floats, /) -> None: ...
    def set_johnson_cook(self, coefficient: float, rate: float, exponent: float, /) -> None: ...

class Fault(Enum):
    none = ...
    not_finite = ...
    huge_strain = ...
    cannot_follow = ...
    bad_state = ...

def simulate(
    *,
    models: Sequence[Model],
    components: Sequence[_Floats | None],
    is_strain: Sequence[bool],
    steps: int,
    states: _Floats,
    outputs: Sequence[_Floats | None],
    tolerance: float,
    max_strain: float,
    stop_at_fault: bool,
    threads: int,
    progress: Callable[[float], object] | None,
    min_dimensions: int = 1,
    time: _Floats | None = None,
    temperature: _Floats | None = None,
) -> NDArray[np.void]: ...
