"""The stabilised response to a repeated load."""

import warnings
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays import Floats, thread_count
from .._checks import check_on_failure
from .._components import COMPONENTS
from .._core.cycles import steady
from .._errors import BackstressWarning, LoadError
from .._space import unpacked
from ..material import Material
from ..paths import enclose
from ..plasticity import (
    DEFAULT_TOLERANCE,
    PARTS,
    Load,
    Response,
    checked_load,
    core_history,
    core_model,
    elastic_map,
    empty_outputs,
    integrate,
    load_error,
    load_values,
    response_of,
    warn_of_false_hardening,
    warn_of_large_strains,
)

# Design codes limit the strain that builds up to about a percent.
NOTABLE_RATCHET_STRAIN = 0.01
# What a period may still change without a warning: about as much as the next one would differ by.
_NOTABLE_DRIFT, _NOTABLE_F_CHANGE = 1e-3, 1e-2


def steady_state(
    material: Material,
    *,
    tol: float | None = None,
    threads: int | None = None,
    on_failure: Literal["raise", "flag"] = "raise",
    **components: ArrayLike,
) -> Response:
    """Return the stabilised response to one period of a load that repeats without end.

    The arguments are those of ``simulate``. The last sample leads straight back to the first. The
    result's ``p`` and non-proportionality factor cover this period alone.

    Hardening and relaxation run to completion, though a part may crack long before. For a life,
    give the load to ``life`` itself. A load that ratchets is followed for about its life, with a
    warning if it builds up 1 % of strain.
    """
    check_on_failure(on_failure)
    load = checked_load(components)
    tol = DEFAULT_TOLERANCE if tol is None else tol
    model = core_model(material)
    states = np.zeros((load.points, model.state_size))
    # The virgin material has to carry the load as it is given, too.
    _, first = integrate([model], load, states, tol=tol, threads=threads, keep=())
    if on_failure == "raise":
        _errors(material, load, first, on_failure)
    warn_of_large_strains(load, first, stacklevel=2)

    outputs = empty_outputs(load)
    history = core_history([model], load, states, outputs, tol)
    history.outcomes[:] = first
    centres, radii = _elastic_balls(material, load, first["fault"] != 0, threads)
    curve = material.fatigue
    outcomes, notes = steady(
        history,
        centres=centres,
        radii=radii,
        ductility=(curve and curve.c and curve.eps_f) or 0.0,
        ductility_exponent=(curve and curve.c) or 0.0,
        threads=thread_count(threads),
    )
    errors = _errors(material, load, outcomes, on_failure)
    warn_of_false_hardening(material, load, states, outcomes)
    _warn_of_the_unsettled(load, notes)

    moment = unpacked(states[:, PARTS["moment"]]) * notes["flows"][:, None, None]
    dimensions = int(outcomes["dimensions"].max(initial=1))
    period = {"material": material, "names": tuple(load.components), "tol": tol}
    return response_of(load, outputs, states, dimensions, errors, moment=moment, period=period)


def steady_tips(
    models: Sequence[_core.Model], amplitudes: Floats, *, tol: float, threads: int | None
) -> Floats:
    """The stress amplitude of each model's stable loop, at its fully reversed axial strain."""
    load = checked_load({"eps_xx": np.outer(amplitudes, [1, -1])})
    outputs = empty_outputs(load, "stress")
    states = np.zeros((load.points, models[0].state_size))
    steady(
        core_history(models, load, states, outputs, tol),
        centres=np.zeros((load.points, 6)),
        radii=amplitudes * [model.young for model in models],
        ductility=0.0,
        ductility_exponent=0.0,
        threads=thread_count(threads),
    )
    tips: Floats = outputs["stress"][..., 0] @ [0.5, -0.5]
    return tips


def _elastic_balls(
    material: Material, load: Load, failed: NDArray[np.bool_], threads: int | None
) -> tuple[Floats, Floats]:
    """The smallest ball around each elastic stress path: the load at its centre, and its radius."""
    to_stress, values = elastic_map(material, load), load_values(load)
    values[failed] = 0.0
    ranges, middles, _ = enclose(values @ to_stress, "minimum-ball", threads=threads)
    scale = np.linalg.norm(to_stress, axis=1)
    centres = np.zeros((load.points, 6))
    places = [COMPONENTS.index(name) % 6 for name in load.components]
    centres[:, places] = middles @ np.linalg.pinv(to_stress / scale[:, None], 1e-10) / scale
    return centres, ranges / 2


def _errors(
    material: Material, load: Load, outcomes: NDArray[np.void], on_failure: str
) -> dict[int, LoadError]:
    errors = {}
    for point in np.flatnonzero(outcomes["fault"]).tolist():
        errors[point] = load_error(material, load, point, outcomes[point])
        if on_failure == "raise":
            raise errors[point]
    return errors


def _warn_of_the_unsettled(load: Load, notes: NDArray[np.void]) -> None:
    def warn(where: NDArray[np.bool_], name: str, reason: str) -> None:
        if count := np.count_nonzero(where):
            worst = int((where * notes[name]).argmax())
            others = f" {count} points do so in all." if count > 1 else ""
            place = worst if load.is_batch else None
            error = LoadError(reason.format(notes[name][worst]), point=place)
            warnings.warn(f"{error}{others}", BackstressWarning, stacklevel=4)

    ratchets = notes["ratchet_strain"] > NOTABLE_RATCHET_STRAIN
    warn(
        ratchets,
        "advance",
        "The load ratchets without end: the plastic strain still advances by {:.2g} in each "
        "period. The result is the last period run, so its mean strain is not a steady one. "
        "Follow the growth with ratchet, or lower the mean stress.",
    )
    unsettled = "The response does not settle, and the result is the last period run: "
    drifts = ~ratchets & (notes["stress_drift"] > _NOTABLE_DRIFT)
    warn(drifts, "stress_drift", unsettled + "stresses drift by {:.1g} of their peak.")
    hardens = ~ratchets & (notes["f_np_change"] > _NOTABLE_F_CHANGE)
    warn(hardens, "f_np_change", unsettled + "F still changes by {:.1g}.")
