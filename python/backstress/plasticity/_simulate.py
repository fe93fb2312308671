"""Runs a load history."""

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays import Floats, thread_count
from .._checks import check_choice, check_on_failure, check_progress
from .._core.cycles import History
from .._errors import InputError
from ..material import Material
from ._conditions import checked_conditions
from ._faults import (
    MAX_STRAIN,
    load_error,
    warn_of_collapse,
    warn_of_false_hardening,
    warn_of_large_strains,
)
from ._gear import GEAR_TOLERANCE, check_has_state_space
from ._load import Load, checked_load
from ._methods import (
    FORMULATIONS,
    METHODS,
    Formulation,
    Method,
    check_fit,
    integrate_singly,
    least_dimensions,
)
from ._model import core_model
from ._response import OUTPUTS, Response, empty_outputs, response_of
from ._state import PARTS, State, check_state, starting_values

DEFAULT_TOLERANCE = _core.default_tolerance


def simulate(
    material: Material,
    *,
    state: State | None = None,
    time: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    method: Method = "auto",
    formulation: Formulation = "auto",
    tol: float | None = None,
    threads: int | None = None,
    keep: str | Iterable[str] | None = None,
    on_failure: Literal["raise", "flag"] = "raise",
    progress: Callable[[float], object] | None = None,
    **components: ArrayLike,
) -> Response:
    """Return the stresses and strains of one point, or of a batch, under a load history.

    Name each component as a stress (``sig_xx sig_yy sig_zz tau_xy tau_xz tau_yz``) or as a strain
    (``eps_xx eps_yy eps_zz gamma_xy gamma_xz gamma_yz``); the others carry no stress. Each is
    (steps,) or (points, steps), and they broadcast. The load runs straight from sample to sample,
    so its turning points are enough.

    Args:
        state: Where the load starts. By default, at zero in virgin material.
        time: The time of each sample, counted from the virgin state. With ``temperature``, it
            drives the material's [johnson_cook] table. Without them the load is quasi-static, at
            the reference temperature.
        method: "gear" uses SciPy's BDF solver, as a slow check of the default integrator.
        formulation: By default each point runs in as few dimensions as its load allows. "2d", "3d",
            "5d" and "6d" force their number.
        tol: The error allowed in a substep, relative to the stress. From 1e-12 to 1e-2; by default
            3e-4, or 1e-6 for "gear".
        threads: By default, one for each core; "gear" uses one. It does not change the result.
        keep: Which of "stress", "strain", "plastic_strain", "p" and "f_np" to store for every
            step. By default all; ``()`` keeps only the final state.
        on_failure: With "flag", a point that fails is listed in ``failed`` and ``errors``, its
            outputs are NaN from that step on, and the other points go on.
        progress: Called with the fraction done.

    Raises:
        LoadError: The load is malformed or cannot be carried.
    """
    model = core_model(material)
    check_state(state)
    check_on_failure(on_failure)
    check_choice("method", method, METHODS)
    check_choice("formulation", formulation, FORMULATIONS)
    if tol is None:
        tol = GEAR_TOLERANCE if method == "gear" else DEFAULT_TOLERANCE
    load = checked_load(
        components, None if state is None else state._points, time=time, temperature=temperature
    )
    states = starting_values(state, material, model.state_size, load.points)
    load = checked_conditions(material, load, states)
    if method == "gear":
        check_has_state_space(material, load)
    outputs, outcomes = integrate(
        [model],
        load,
        states,
        tol=tol,
        threads=threads,
        keep=keep,
        stop_at_fault=on_failure == "raise",
        method=method,
        min_dimensions=least_dimensions(formulation),
        progress=progress,
    )
    check_fit(formulation, load, outcomes)

    errors = {}
    for point in np.flatnonzero(outcomes["fault"]).tolist():
        errors[point] = load_error(material, load, point, outcomes[point])
        if on_failure == "raise":
            raise errors[point]
    warn_of_large_strains(load, outcomes, stacklevel=2)
    warn_of_collapse(load, State._of(states).strain, stacklevel=2)
    warn_of_false_hardening(material, load, states, outcomes)

    dimensions = int(outcomes["dimensions"].max(initial=least_dimensions(formulation)))
    return response_of(load, outputs, states, dimensions, errors)


def integrate(
    models: Sequence[_core.Model],
    load: Load,
    states: Floats,
    *,
    tol: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    keep: str | Iterable[str] | None = None,
    stop_at_fault: bool = False,
    method: Method = "auto",
    min_dimensions: int = 1,
    progress: Callable[[float], object] | None = None,
) -> tuple[dict[str, Floats], NDArray[np.void]]:
    """Run the core with one model, or one per point, and advance ``states`` in place.

    Returns the kept outputs, and each point's outcome as in plasticity/history.hpp. Gear's method
    and six dimensions take only one model.
    """
    check_tolerance(tol)
    check_progress(progress)
    outputs = empty_outputs(load, keep)
    if method == "gear" or min_dimensions == 6:
        (model,) = models
        outcomes = integrate_singly(
            model,
            load,
            states,
            outputs,
            method=method,
            dimensions=min_dimensions,
            tol=float(tol),
            threads=thread_count(threads),
            stop_at_fault=stop_at_fault,
            progress=progress,
        )
    else:
        written = dict(outputs)
        # Where F stays zero, and no failure is to be marked, its memory need never be touched.
        is_plain = models[0].nonproportional_rule == _core.NonproportionalRule.none
        if "f_np" in outputs and is_plain and stop_at_fault and not states[:, PARTS["f_np"]].any():
            outputs["f_np"] = np.zeros(written.pop("f_np").shape)
        outcomes = _core.simulate(
            models=models,
            components=load.in_tensor_order,
            is_strain=load.is_strain,
            steps=load.steps,
            states=states,
            outputs=[written.get(name) for name in OUTPUTS],
            tolerance=float(tol),
            max_strain=MAX_STRAIN,
            stop_at_fault=stop_at_fault,
            threads=thread_count(threads),
            progress=progress,
            min_dimensions=min_dimensions,
            time=load.time,
            temperature=load.temperature,
        )
    if progress is not None:
        progress(1.0)
    return outputs, outcomes


def core_history(
    models: Sequence[_core.Model],
    load: Load,
    states: Floats,
    outputs: Mapping[str, Floats],
    tol: float,
) -> History:
    """A load with the (points, size) states and the outputs that a stage of the core is to fill."""
    return History(
        models=models,
        components=load.in_tensor_order,
        is_strain=load.is_strain,
        steps=load.steps,
        states=states,
        outputs=[outputs.get(name) for name in OUTPUTS],
        tolerance=float(tol),
    )


def check_tolerance(tol: float) -> None:
    if not isinstance(tol, numbers.Real) or not 1e-12 <= tol <= 1e-2:
        raise InputError(f"tol is {tol!r}, but must be a number from 1e-12 to 1e-2.")
