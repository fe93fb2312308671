"""The result of a run."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._checks import check_format
from .._components import COMPONENTS, STRAINS, STRESSES
from .._errors import InputError, LoadError
from ._load import Load
from ._state import NotchMemory, State

# Each output, and the shape that it has for one point and step.
OUTPUTS = {"stress": (6,), "strain": (6,), "plastic_strain": (6,), "p": (), "f_np": ()}
_FORMAT = 1
_HUGE_PAGE = 2**18  # doubles


class Response:
    """Stresses and strains at every sample of a load. Row i belongs to sample i.

    Tensors are (steps, 6) or (points, steps, 6), in the order xx, yy, zz, xy, xz, yz, with
    engineering shear strains. ``response["tau_xy"]`` picks one component, ``"p"`` or ``"f_np"``.
    """

    def __init__(
        self,
        outputs: Mapping[str, Floats],
        state: State,
        dimensions: int,
        errors: Mapping[int, LoadError],
        moment: Floats | None = None,
        *,
        period: Mapping[str, Any] | None = None,
        origin: Mapping[str, Any] | None = None,
    ) -> None:
        self._outputs = dict(outputs)
        self._state = state
        self._dimensions = dimensions
        self._errors = dict(errors)
        self._own_moment = moment
        # Only from steady_state: the material, the prescribed names and the tolerance.
        self._period = period
        # "notch" if a notch rule gave it, and "repeats" if it is one pass of a repeated load.
        # The settled pass of a notch also has its "material" and its "load".
        self._origin = dict(origin or {})

    @property
    def stress(self) -> Floats:
        """The stress tensor at each sample."""
        return self._kept("stress")

    @property
    def strain(self) -> Floats:
        """The total strain tensor."""
        return self._kept("strain")

    @property
    def plastic_strain(self) -> Floats:
        """The plastic strain tensor."""
        return self._kept("plastic_strain")

    @property
    def p(self) -> Floats:
        """The accumulated plastic strain: (steps,) or (points, steps)."""
        return self._kept("p")

    @property
    def f_np(self) -> Floats:
        """The non-proportional hardening variable F: (steps,) or (points, steps)."""
        return self._kept("f_np")

    @property
    def state(self) -> State:
        """The state after the last sample, from which a run can go on."""
        return self._state

    @property
    def dimensions(self) -> int:
        """How many deviatoric dimensions the load needed; in a batch, the most."""
        return self._dimensions

    @property
    def errors(self) -> dict[int, LoadError]:
        """Why each failed point failed, under ``on_failure="flag"``."""
        return dict(self._errors)

    @property
    def failed(self) -> bool | NDArray[np.bool_]:
        """Whether each point failed. Its outputs are NaN from the step in ``errors`` on."""
        if self._state._points is None:
            return bool(self._errors)
        flags = np.zeros(self._state._points, dtype=bool)
        flags[list(self._errors)] = True
        return flags

    def __getitem__(self, name: str) -> Floats:
        if name in STRESSES:
            return self.stress[..., STRESSES.index(name)]
        if name in STRAINS:
            return self.strain[..., STRAINS.index(name)]
        if name in {"p", "f_np"}:
            return self._kept(name)
        raise KeyError(f"{name!r} is none of: {', '.join(COMPONENTS)}, p, f_np.")

    def __repr__(self) -> str:
        shapes = [f"{name} {values.shape}" for name, values in self._outputs.items()]
        failures = f"; {len(self._errors)} failed" if self._errors else ""
        return f"<Response in {self._dimensions}D: {', '.join([*shapes, 'state'])}{failures}>"

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "outputs": self._outputs,
            "state": self._state,
            "dimensions": self._dimensions,
            "errors": self._errors,
            "moment": self._own_moment,
            "period": self._period,
            **({"origin": self._origin} if self._origin else {}),
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format("response", stored["format"], _FORMAT)
        Response.__init__(self, **{key: value for key, value in stored.items() if key != "format"})

    @property
    def _moment(self) -> Floats:
        """∫ e_pl·e_plᵀ dp as (..., 5, 5): since the virgin state, unless given for a part."""
        return self._state._moment if self._own_moment is None else self._own_moment

    def _kept(self, name: str) -> Floats:
        if name not in self._outputs:
            raise InputError(f'{name} was not kept. Add "{name}" to keep= when you run it.')
        return self._outputs[name]


Response.__module__ = "backstress"


def empty_outputs(load: Load, keep: str | Iterable[str] | None = None) -> dict[str, Floats]:
    """Arrays for the core to fill."""
    return {name: _empty((load.points, load.steps, *OUTPUTS[name])) for name in _kept_names(keep)}


def _empty(shape: tuple[int, ...]) -> Floats:
    """A large array lies on whole huge pages. Ragged ends take thousands of small page faults."""
    size = math.prod(shape)
    if size < 2 * _HUGE_PAGE:
        return np.empty(shape)
    room = np.empty(size + 2 * _HUGE_PAGE)
    start = -(room.ctypes.data // room.itemsize) % _HUGE_PAGE
    return room[start : start + size].reshape(shape)


def response_of(
    load: Load,
    outputs: Mapping[str, Floats],
    states: Floats,
    dimensions: int,
    errors: Mapping[int, LoadError],
    *,
    moment: Floats | None = None,
    period: Mapping[str, Any] | None = None,
    origin: Mapping[str, Any] | None = None,
    memory: NotchMemory | None = None,
) -> Response:
    """From arrays with an axis of points, which the response to one point's load has not."""
    if not load.is_batch:
        outputs, states = {name: values[0] for name, values in outputs.items()}, states[0]
        moment = None if moment is None else moment[0]
    state = State._of(states, memory)
    return Response(outputs, state, dimensions, errors, moment, period=period, origin=origin)


def _kept_names(keep: str | Iterable[str] | None) -> list[str]:
    if keep is None:
        return list(OUTPUTS)
    names = list(keep) if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
    for name in names:
        if name not in OUTPUTS and name != "state":
            raise InputError(f"keep names {name!r}, which is none of: {', '.join(OUTPUTS)}.")
    return [name for name in OUTPUTS if name in names]
