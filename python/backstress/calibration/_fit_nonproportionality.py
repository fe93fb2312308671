"""The non-proportionality factor that a test shows."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._checks import check_finite
from .._components import STRAINS, STRESSES
from .._errors import BackstressWarning, InputError, MaterialError
from .._space import DIAGRAM_SCALE
from ..cycling import steady_state
from ..material import Material, Nonproportional
from ..paths import Measured
from ..plasticity import Response, core_model

_LARGEST_F = 1.5


@dataclass(frozen=True, eq=False)
class MeasuredNonproportionality:
    """The ``factor`` F of a path, and the additional hardening coefficient ``alpha``."""

    factor: float | Floats
    alpha: float | Floats


@dataclass(frozen=True, eq=False)
class FittedNonproportionality:
    """The best ``factor`` F, its root mean square stress ``error``, and its ``response``."""

    factor: float
    error: float
    response: Response


MeasuredNonproportionality.__module__ = FittedNonproportionality.__module__ = "backstress"


def measured_nonproportionality(
    amplitude: ArrayLike, *, in_phase: ArrayLike, out_of_phase: ArrayLike
) -> MeasuredNonproportionality:
    """Return F and alpha from three von Mises stress amplitudes at one strain amplitude.

    ``amplitude`` is measured on the path in question, ``in_phase`` on a proportional path (F = 0),
    and ``out_of_phase`` on a 90° path (F = 1). Arrays broadcast.
    """
    given = {"amplitude": amplitude, "in_phase": in_phase, "out_of_phase": out_of_phase}
    arrays = {name: as_floats(values, name) for name, values in given.items()}
    for name, values in arrays.items():
        check_finite(name, values)
        if (values <= 0).any():
            raise InputError(f"{name} has {values.min():g}, but an amplitude must be above 0.")
    try:
        stress, low, high = np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise InputError(f"The shapes do not match: {shapes}. Give equal lengths.") from None
    if (low == high).any():
        raise InputError(
            "in_phase equals out_of_phase. A material without additional hardening shows no F."
        )
    factor = (stress - low) / (high - low)
    alpha = arrays["out_of_phase"] / arrays["in_phase"] - 1
    return MeasuredNonproportionality(
        factor if np.ndim(factor) else float(factor), alpha if np.ndim(alpha) else float(alpha)
    )


def fit_nonproportionality(material: Material, **components: ArrayLike) -> FittedNonproportionality:
    """Fit the non-proportional hardening variable F to a measured stress path.

    Give the strains and the stresses of one stabilised period, named as in ``simulate``. The
    strains are prescribed and the stresses compared. F is sought from 0 to 1.5, with the material's
    ``nonproportional.alpha``.
    """
    from scipy.optimize import minimize_scalar

    core_model(material)
    if material.nonproportional is None or material.nonproportional.alpha == 0:
        raise MaterialError(
            f"F has no effect on the material {material.name}. Give it a [nonproportional] table "
            "with an alpha other than 0."
        )
    alpha = material.nonproportional.alpha
    load, stresses = _split(Measured(components))
    # Softening must leave the hardening factor above zero.
    largest = _LARGEST_F if alpha > 0 else min(_LARGEST_F, -0.9 / alpha)

    def respond(factor: float) -> Response:
        rule = Nonproportional(rule="constant", alpha=alpha, f_np=float(factor))
        return steady_state(material.replace(nonproportional=rule), **load)

    def mean_square(response: Response) -> float:
        misses = [
            DIAGRAM_SCALE[name] * (response[name] - values) for name, values in stresses.items()
        ]
        return float(np.square(misses).sum(axis=0).mean())

    with warnings.catch_warnings(action="ignore", category=BackstressWarning):
        if respond(0.0).p[-1] < 1e-9:
            raise InputError("The material does not flow under this load, so F has no effect.")
        factor = minimize_scalar(
            lambda factor: mean_square(respond(factor)),
            bounds=(0.0, largest),
            method="bounded",
            options={"xatol": 1e-4},
        ).x
    if factor > largest - 1e-3:
        warnings.warn(
            f"F ends at its upper limit of {largest:g}: no F gives the measured stresses. Check "
            "their unit, the cyclic curve and alpha.",
            BackstressWarning,
            stacklevel=2,
        )
    factor = 0.0 if factor < 2e-4 else float(factor)
    response = respond(factor)
    return FittedNonproportionality(factor, mean_square(response) ** 0.5, response)


def _split(measured: Measured) -> tuple[dict[str, Any], dict[str, Floats]]:
    """The prescribed components, and the stresses to be fitted."""
    if measured.is_batch:
        raise InputError("F is fitted to one test at a time, so each component must be (steps,).")
    load = {name: values[0] for name, values in measured.components.items()}
    pairs = zip(STRESSES, STRAINS, strict=True)
    stresses = {name: load.pop(name) for name, strain in pairs if {name, strain} <= load.keys()}
    if not stresses:
        raise InputError(
            "No stress is given to fit. Name a component both ways, as in eps_xx= and sig_xx=."
        )
    return load, stresses
