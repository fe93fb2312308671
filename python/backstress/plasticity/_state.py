"""What one point or a batch remembers of its past."""

from typing import Any, NamedTuple, Self

import numpy as np

from .. import _core
from .._arrays import Floats
from .._checks import check_format
from .._errors import InputError
from .._space import traceless_strain, traceless_stress, unpacked
from ..material import Material
from ._earlier_states import masing_backstresses

_FORMAT = 1
# Each part runs up to the start of the next, and the last to the end.
_STARTS = _core.state_layout
PARTS = {
    name: slice(start, end)
    for (name, start), end in zip(_STARTS.items(), [*list(_STARTS.values())[1:], None], strict=True)
}


class NotchMemory(NamedTuple):
    """All that ``notch`` goes on from, and the radii of the structural surfaces that it is for."""

    radii: tuple[float, ...]
    values: Floats  # (size,) or (points, size), laid out as in cpp/src/notches/correction.cpp


class State:
    """The end of a run: pass it as ``state=`` to go on from there. It is immutable, and pickles.

    The state of a batch has one row per point, and ``state[i]`` picks points from it. The state of
    one point can start a whole batch.
    """

    __slots__ = ("_notch", "_values")
    _values: Floats
    _notch: NotchMemory | None

    def __init__(self) -> None:
        raise TypeError("A State comes from a run, as response.state.")

    @classmethod
    def _of(cls, values: Floats, notch: NotchMemory | None = None) -> Self:
        """Take over (size,) or (points, size) values in the core's layout."""
        state = cls.__new__(cls)
        values.flags.writeable = False
        state._values, state._notch = values, notch
        return state

    @property
    def stress(self) -> Floats:
        """The stress: (6,) or (points, 6)."""
        return self._part("stress")

    @property
    def strain(self) -> Floats:
        """The total strain, with engineering shears."""
        return self._part("strain")

    @property
    def plastic_strain(self) -> Floats:
        """The plastic strain, likewise."""
        return traceless_strain(self._part("plastic_strain"))

    @property
    def backstress(self) -> Floats:
        """The centre of the yield surface, as a traceless stress: (6,) or (points, 6).

        Under thermal softening, it is scaled back to the reference temperature.
        """
        terms = self._part("backstresses")
        return traceless_stress(terms.reshape(*terms.shape[:-1], terms.shape[-1] // 5, 5).sum(-2))

    @property
    def p(self) -> float | Floats:
        """The accumulated plastic strain."""
        return self._part("p")[..., 0][()]

    @property
    def f_np(self) -> float | Floats:
        """The non-proportional hardening variable F."""
        return self._part("f_np")[..., 0][()]

    def __getitem__(self, points: Any) -> Self:
        if self._points is None:
            raise IndexError("This is the state of one point, so there are no points to pick.")
        rows = np.arange(self._points)[points]
        if rows.ndim > 1:
            raise IndexError("Pick points by a number, a slice, a list or a mask.")
        notch = self._notch and self._notch._replace(values=self._notch.values[rows].copy())
        return self._of(self._values[rows].copy(), notch)

    def __repr__(self) -> str:
        if self._points is None:
            return f"<State: p = {self.p:.6g}, f_np = {self.f_np:.4g}>"
        return f"<State of {self._points} points>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Parts go by name and under the public class, so the layout and this module may change.
        parts = {name: self._part(name).astype("<f8").tobytes() for name in PARTS}
        stored: dict[str, Any] = {"format": _FORMAT, "points": self._points, "parts": parts}
        if self._notch and self._points != 0:
            stored["notch"] = (self._notch.radii, self._notch.values.astype("<f8").tobytes())
        return object.__new__, (State,), stored

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format("state", stored["format"], _FORMAT)
        points = stored["points"]
        parts = [np.frombuffer(stored["parts"][name], "<f8") for name in PARTS]
        if points == 0:
            self._values = np.empty((0, _STARTS["backstresses"] + 5))
        else:
            shape = (-1,) if points is None else (points, -1)
            self._values = np.concatenate([part.reshape(shape) for part in parts], axis=-1)
        self._values.flags.writeable = False
        self._notch = None
        if "notch" in stored:
            radii, values = stored["notch"]
            self._notch = NotchMemory(radii, np.frombuffer(values, "<f8").reshape(shape))

    @property
    def _points(self) -> int | None:
        return len(self._values) if self._values.ndim == 2 else None

    @property
    def _moment(self) -> Floats:
        """∫ e_pl·e_plᵀ dp, as (..., 5, 5)."""
        return unpacked(self._part("moment"))

    def _part(self, name: str) -> Floats:
        return self._values[..., PARTS[name]]


State.__module__ = "backstress"


def check_state(state: State | None) -> None:
    if state is not None and not isinstance(state, State):
        raise InputError(
            f"state is a {type(state).__name__}, but must be a State, such as response.state."
        )


def starting_values(state: State | None, material: Material, size: int, points: int) -> Floats:
    """A (points, size) copy of the state for the core to overwrite; zeros are the virgin state."""
    if state is None or points == 0:
        return np.zeros((points, size))
    return np.broadcast_to(values_for(state, material, size), (points, size)).copy()


def values_for(state: State, material: Material, size: int) -> Floats:
    """The state's values, for a material whose states have this size."""
    values = state._values
    if values.shape[-1] != size:
        rows = values.shape[:-1]
        shared = masing_backstresses(material, state._part("backstresses").reshape(*rows, -1, 5))
        if shared is not None:
            head = values[..., : _STARTS["backstresses"]]
            return np.concatenate([head, shared.reshape(*rows, -1)], axis=-1)
    check_size(state, material, size)
    return values


def check_size(state: State, material: Material, size: int) -> None:
    if state._values.shape[-1] != size:
        found = state._part("backstresses").shape[-1] // 5
        needed = (size - _STARTS["backstresses"]) // 5
        raise InputError(
            f"The state has {found} backstresses, but the material {material.name} has {needed}. "
            "Resume with the material that made the state."
        )
