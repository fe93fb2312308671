"""Runs the notch correction."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays import Floats, as_floats, thread_count
from .._checks import check_on_failure, check_progress
from .._components import STRAINS, STRESSES
from .._core.notch import correct
from .._errors import BackstressWarning, InputError, LoadError
from .._space import STRESS_TO_DEVIATOR
from ..material import Material
from ..plasticity import (
    BAD_STATE_REASON,
    DEFAULT_TOLERANCE,
    DOUBTFUL_STRAIN,
    Load,
    Response,
    State,
    check_state,
    checked_load,
    core_history,
    empty_outputs,
    not_finite_reason,
    response_of,
    warn_of_false_hardening,
)
from ._curve import Rule, core_notch
from ._memory import memory_of, starting_memories

# What a settled pass may still change without a warning, as a share of the stress.
_NOTABLE_DRIFT = 1e-3


def notch(
    material: Material,
    *,
    rule: Rule = "neuber",
    normal: ArrayLike | None = None,
    state: State | None = None,
    periodic: bool = False,
    tol: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    keep: str | Iterable[str] | None = None,
    on_failure: Literal["raise", "flag"] = "raise",
    progress: Callable[[float], object] | None = None,
    **components: ArrayLike,
) -> Response:
    """Return the stresses and strains at a notch, from the stresses of an elastic analysis.

    Name the elastic stresses as ``sig_xx sig_yy sig_zz tau_xy tau_xz tau_yz``; the others are zero.
    Each is (steps,) or (points, steps), and they broadcast. The load starts from zero in virgin
    material, and runs straight from sample to sample. The other options are those of ``simulate``.

    Args:
        rule: "neuber", "glinka", or "best-estimate", which comes closest to FE runs.
        normal: The surface's normal, (3,) or (points, 3). A free surface is found from the load,
            so it is needed only where a pressure acts.
        state: The end of an earlier run with this material and rule, to continue from.
        periodic: Repeat the load until the response repeats too, and return that pass. For a life,
            give the load to ``life`` itself.

    Raises:
        LoadError: The load is malformed, or far too large for a notch correction.
    """
    settings = core_notch(material, rule, tol)
    check_on_failure(on_failure)
    check_progress(progress)
    check_state(state)
    if not isinstance(periodic, bool | np.bool_):
        raise InputError(f"periodic is {periodic!r}, but must be True or False.")
    load = checked_pseudo_stresses(components, None if state is None else state._points)
    outputs = empty_outputs(load, keep)
    states = np.empty((load.points, settings.state_size))
    memories = starting_memories(state, material, settings, load.points)
    outcomes, drifts = correct(
        settings,
        core_history([settings.material], load, states, outputs, tol),
        normals=unit_normals(normal, load.points),
        memories=memories,
        periodic=periodic,
        threads=thread_count(threads),
        progress=progress,
    )
    if progress is not None:
        progress(1.0)

    errors = {}
    for point in np.flatnonzero(outcomes["fault"]).tolist():
        errors[point] = notch_error(load, point, outcomes[point])
        if on_failure == "raise":
            raise errors[point]
    _warn_of_large_strains(load, outcomes)
    _warn_of_drift(load, drifts)
    warn_of_false_hardening(material, load, states, outcomes)

    origin: dict[str, Any] = {"notch": True, "repeats": bool(periodic)}
    if periodic and state is None:
        given = {
            name: np.array(values) for name, values in components.items() if values is not None
        }
        options = {"notch": rule, "normal": normal, "tol": tol}
        origin |= {"material": material, "load": {"components": given, **options}}
    dimensions = int(outcomes["dimensions"].max(initial=1))
    memory = memory_of(settings, memories, load.is_batch)
    return response_of(load, outputs, states, dimensions, errors, origin=origin, memory=memory)


def notch_error(load: Load, point: int, outcome: np.void) -> LoadError:
    """Explain why a point failed."""
    step, place = int(outcome["step"]), point if load.is_batch else None
    if _core.Fault(int(outcome["fault"])) == _core.Fault.bad_state:
        return LoadError(BAD_STATE_REASON, None, place, step)
    values = load.at(point, step)
    pseudo = np.array([values.get(name, 0.0) for name in STRESSES])
    return LoadError(*_why_failed(int(outcome["fault"]), pseudo), place, step)


def _why_failed(fault: int, pseudo_stress: Floats) -> tuple[str, str]:
    """The reason that a point failed at this pseudo-stress, and the component most to blame."""
    index = int(np.argmax(abs(pseudo_stress)))  # a NaN counts as the largest
    name, value = STRESSES[index], pseudo_stress[index]
    if not math.isfinite(value):
        return not_finite_reason(name, value), name
    von_mises = math.hypot(*STRESS_TO_DEVIATOR @ pseudo_stress)
    start = f"{name} is {value:g}, and the von Mises pseudo-stress is {von_mises:g}"
    if _core.Fault(fault) == _core.Fault.huge_strain:
        return (
            f"{start}, which lies beyond the notch curve; that ends at 50 % strain, or where the "
            "material gives way. Give the stresses in the unit of E."
        ), name
    return (
        f"{start}, but on the way there the material softens so that no stable response exists, "
        "or the tolerance is out of reach. Choose another kinematic rule, or loosen tol."
    ), name


def checked_pseudo_stresses(components: Mapping[str, ArrayLike], points: int | None = None) -> Load:
    for name, stress in zip(STRAINS, STRESSES, strict=True):
        if components.get(name) is not None:
            raise LoadError(
                f"{name} is a strain, but notch takes the stresses of an elastic analysis. "
                f"Give {stress}, or call simulate if the local strain is known.",
                name,
            )
    return checked_load(components, points)


def unit_normals(normal: ArrayLike | None, points: int) -> Floats:
    """(points, 3), or no rows if the surface is to be found from the load."""
    if normal is None:
        return np.empty((0, 3))
    normals = as_floats(normal, "normal")
    if normals.shape not in {(3,), (points, 3)}:
        raise InputError(
            f"normal has the shape {normals.shape}, but must be (3,) or ({points}, 3)."
        )
    lengths = np.linalg.norm(normals, axis=-1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError("normal is zero or not finite. Give a direction, or leave it out.")
    return np.broadcast_to(normals / lengths, (points, 3))


def _warn_of_large_strains(load: Load, outcomes: NDArray[np.void]) -> None:
    peaks = np.where(outcomes["fault"] == 0, outcomes["largest_strain"], 0.0)
    if peaks.max(initial=0.0) > DOUBTFUL_STRAIN:
        reason = (
            f"The plastic strain reaches {100 * peaks.max():.0f} %, but a notch correction holds "
            "only while yielding stays local. Check the unit of the stresses."
        )
        place = int(peaks.argmax()) if load.is_batch else None
        warnings.warn(str(LoadError(reason, point=place)), BackstressWarning, stacklevel=3)


def _warn_of_drift(load: Load, drifts: Floats) -> None:
    if drifts.max(initial=0.0) > _NOTABLE_DRIFT:
        reason = (
            "The response does not settle, and the result is the last pass run: stresses drift by "
            f"{drifts.max():.1g} of their peak."
        )
        place = int(drifts.argmax()) if load.is_batch else None
        warnings.warn(str(LoadError(reason, point=place)), BackstressWarning, stacklevel=3)
