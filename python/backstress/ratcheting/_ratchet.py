"""Ratcheting and mean stress relaxation, cycle by cycle."""

import numbers
import warnings
from collections.abc import Callable, Iterable
from itertools import count, repeat

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_progress
from .._components import STRAINS
from .._errors import BackstressWarning, InputError, LoadError
from ..material import Material
from ..plasticity import (
    MAX_STRAIN,
    State,
    check_state,
    check_tolerance,
    core_model,
    load_error,
    starting_values,
)
from ._band import band_factor
from ._curve import RatchetingCurve
from ._cycles import JUMP_TOLERANCE, Nodes, run_steps
from ._dependence import material_for_step
from ._steps import GivenStep, checked_cycles, checked_steps


def ratchet(
    material: Material,
    steps: Iterable[GivenStep],
    *,
    at: ArrayLike | None = None,
    state: State | None = None,
    jump_tol: float = JUMP_TOLERANCE,
    tol: float | None = None,
    progress: Callable[[float], object] | None = None,
) -> RatchetingCurve:
    """Return the ratcheting strain, or the mean stress, in each cycle of a series of load steps.

    A step is ``(mean, amplitude, cycles)`` of the axial stress, which goes to its peak first. Any
    other load is ``({component: samples of one cycle}, cycles)``, with stresses or strains named as
    in ``simulate``:

        ratchet(steel, [(50, 300, 1000), (80, 300, 1000)]).strain
        ratchet(steel, [({"sig_xx": 100, "gamma_xy": [0.005, -0.005]}, 10**6)]).strain
        ratchet(steel, [({"eps_xx": [0.01, 0.004]}, 500)]).stress

    If the material has a [ratcheting] table, each step has the constants of its own stresses.

    Args:
        at: The cycles to report, counted from 1 through all steps. By default all.
        state: Where the load starts. By default, at zero in virgin material.
        jump_tol: The relative error allowed in a jump over many cycles. Zero computes every cycle.
        tol: The integrator's tolerance. By default it tightens as the cycles add up.
        progress: Called with the fraction done.

    Raises:
        LoadError: A step is malformed or cannot be carried.
    """
    size = core_model(material).state_size
    _check_options(state, jump_tol, tol, progress)
    checked = checked_steps(steps)
    cycles = None if at is None else checked_cycles(at, sum(step.cycles for step in checked))
    states = starting_values(state, material, size, 1)
    materials = list(map(material_for_step, repeat(material), checked, count()))
    nodes = run_steps(
        [[core_model(each)] for each in materials],
        checked,
        at=cycles,
        states=states,
        tol=tol,
        jump_tol=jump_tol,
        progress=progress,
    )
    if failure := nodes.failures.get(0):
        error = load_error(materials[failure.step], checked[failure.step].load, 0, failure.outcome)
        place = f"load step {failure.step + 1}, cycle {failure.cycle}"
        raise LoadError(f"{place}: {error.reason}", error.component)
    _warn_of_collapse(nodes)
    if material._kinematic_rule == "masing":
        warnings.warn(
            f"The material {material.name} has Masing's rule, under which a uniaxial load neither "
            "ratchets nor relaxes. Ratcheting needs constants fitted to ratcheting tests: fit a "
            '[kinematic] rule such as "jiang-sehitoglu" or "ahmadzadeh-varvani".',
            BackstressWarning,
            stacklevel=2,
        )
    if progress is not None:
        progress(1.0)
    return RatchetingCurve(nodes, cycles, State._of(states[0]), band_factor(material, checked))


def _check_options(
    state: State | None, jump_tol: float, tol: float | None, progress: object
) -> None:
    check_state(state)
    if state is not None and state._points is not None:
        raise InputError("state is that of a batch, but ratchet follows one point. Pick state[i].")
    if not isinstance(jump_tol, numbers.Real) or not (jump_tol == 0 or 1e-8 <= jump_tol <= 0.1):
        raise InputError(
            f"jump_tol is {jump_tol!r}, but must be from 1e-8 to 0.1, or 0 to compute every cycle."
        )
    if tol is not None:
        check_tolerance(tol)
    check_progress(progress)


def _warn_of_collapse(nodes: Nodes) -> None:
    strains = nodes.extremes[:, 0, :, -len(STRAINS) :]
    beyond = np.argwhere((strains > MAX_STRAIN) | (strains < -MAX_STRAIN))
    if len(beyond):
        node, _, index = beyond[0].tolist()
        warnings.warn(
            f"{STRAINS[index]} has passed {100 * MAX_STRAIN:g} % by cycle {nodes.cycle[node]:,}, "
            "but the model assumes small strains and knows no fracture.",
            BackstressWarning,
            stacklevel=3,
        )
