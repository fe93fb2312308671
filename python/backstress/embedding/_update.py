"""One strain-driven step, with its consistent tangent."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arrays import Floats, as_floats, thread_count
from .._checks import check_choice
from .._components import STRAINS
from .._core import embedding as kernel
from .._errors import InputError, LoadError
from ..material import Material
from ..plasticity import (
    BAD_STATE_REASON,
    DEFAULT_TOLERANCE,
    MAX_STRAIN,
    State,
    check_state,
    check_tolerance,
    core_model,
    in_percent_reason,
    not_finite_reason,
    values_for,
)

Mode = Literal["3d", "plane-strain", "axisymmetric", "plane-stress"]

_IN_PLANE = ("eps_xx", "eps_yy", "gamma_xy")
# In the order of the C API's modes.
_COMPONENTS = {
    "3d": STRAINS,
    "plane-strain": _IN_PLANE,
    "axisymmetric": STRAINS[:4],
    "plane-stress": _IN_PLANE,
}
_MODES = tuple(_COMPONENTS)


@dataclass(frozen=True, eq=False)
class Update:
    """The result of ``update``, with n components. A batch adds a leading axis.

    Attributes:
        stress: The stress, (n,).
        tangent: (n, n), where ``tangent[i, j]`` is ∂stress[i]/∂strain[j]. It is not symmetric.
        state: The start of the next step. It has all six components, whatever the mode.
    """

    stress: Floats
    tangent: Floats
    state: State


Update.__module__ = "backstress"


def update(
    material: Material,
    strain: ArrayLike,
    state: State | None = None,
    *,
    mode: Mode = "3d",
    tol: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
) -> Update:
    """Step from ``state`` to a total strain, and return the stress, the tangent and a new state.

    The strain runs straight to its end, in as many substeps as ``tol`` needs. The tangent is the
    derivative of that whole algorithm. ``state`` stays as it is, so a Newton iteration can start
    from it again.

    Args:
        strain: The total strain, (n,) or (points, n), with engineering shears.
        state: The start of the step, from ``update`` or ``simulate``. By default, virgin material.
        mode: "3d" has xx, yy, zz, xy, xz, yz. "plane-strain" and "plane-stress" have xx, yy, xy.
            "axisymmetric" has xx, yy, zz, xy, where x is radial, y axial and z the hoop.
        tol: The error allowed in a substep, relative to the stress. From 1e-12 to 1e-2.
        threads: By default, one for each core. It does not change the result.

    Raises:
        LoadError: The strain is malformed, or a point cannot follow it. It names the point.
    """
    model = core_model(material)
    check_state(state)
    check_tolerance(tol)
    strains = _checked_strain(strain, mode, state)
    rows = np.atleast_2d(strains)
    stress, tangent, states, fault, point = kernel.update(
        model,
        _MODES.index(mode),
        rows,
        _old_values(state, material, model, len(rows)),
        float(tol),
        MAX_STRAIN,
        thread_count(threads),
    )
    if fault:
        values = dict(zip(_COMPONENTS[mode], rows[point].tolist(), strict=True))
        raise LoadError(*_explain(fault, values), point if strains.ndim == 2 else None)
    if strains.ndim == 1:
        stress, tangent, states = stress[0], tangent[0], states[0]
    return Update(stress, tangent, State._of(states))


def _checked_strain(strain: ArrayLike, mode: str, state: State | None) -> Floats:
    check_choice("mode", mode, _MODES)
    names = _COMPONENTS[mode]
    strains = as_floats(strain, "strain")
    if strains.ndim not in {1, 2} or strains.shape[-1] != len(names):
        raise LoadError(
            f'strain has shape {strains.shape}, but mode="{mode}" needs ({len(names)},) or '
            f"(points, {len(names)}), holding {', '.join(names)}. "
            f"The modes are: {', '.join(_MODES)}."
        )
    points = None if state is None else state._points
    if points is None or (strains.ndim == 2 and points in {1, len(strains)}):
        return strains
    if strains.ndim == 1 or len(strains) == 1:
        return np.broadcast_to(strains, (points, len(names)))
    raise LoadError(
        f"strain has {len(strains)} points, but the state has {points}. Give a row for each."
    )


def _old_values(state: State | None, material: Material, model: _core.Model, points: int) -> Floats:
    """One state or one per point. The core only reads them, so a batch is not copied."""
    if state is None or points == 0:
        return np.zeros(model.state_size)
    values = values_for(state, material, model.state_size)
    softens = material.johnson_cook and material.johnson_cook.thermal_exponent is not None
    if softens and (state._part("temperature") > 0).any():
        raise InputError(
            "The state is above the reference temperature, at which update works. "
            "Cool it with simulate first."
        )
    return values


def _explain(fault: int, strain: dict[str, float]) -> tuple[str, str | None]:
    """The reason, and the component that it is about."""
    if fault == kernel.not_finite:
        name = next(name for name, value in strain.items() if not math.isfinite(value))
        return not_finite_reason(name, strain[name], "strain"), name
    if fault == kernel.huge_strain:
        name = next(name for name, value in strain.items() if abs(value) > MAX_STRAIN)
        return in_percent_reason(name, strain[name]), name
    if fault == kernel.bad_state:
        return BAD_STATE_REASON, None
    return (
        "The step cannot be followed: the material softens on this path, or the tolerance is out "
        "of reach. Take a shorter step, or loosen tol."
    ), None
