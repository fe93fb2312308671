"""The arguments of a fit."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._arrays import is_count, thread_count
from .._checks import check_progress
from .._errors import InputError
from ..material import Material
from ..plasticity import check_tolerance
from ._fit_records import fit_records
from ._given import GivenRecord, checked_records
from ._record import Accuracy
from ._result import Fit


def fit(
    records: GivenRecord | Iterable[GivenRecord],
    material: Material | str | os.PathLike[str] | None = None,
    *,
    kinematic: str | None = None,
    backstresses: int | None = None,
    isotropic: str | None = None,
    nonproportional: str | None = None,
    free: str | Iterable[str] | None = None,
    fixed: Mapping[str, Any] | Iterable[str] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    control: str | Iterable[str] = "strain",
    starts: int = 4,
    tol: float | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Fit:
    """Fit a material's plasticity constants to test records.

    A record is a dict of columns, a data frame or the path of a file, and is one of:

        {"eps_xx": strain, "sig_xx": stress}                      # loops; any components
        {"cycle": n, "strain": e, "mean": 50, "amplitude": 300}   # a ratcheting curve
        {"strain_amplitude": e, "stress_amplitude": s}            # a cyclic curve

    A dict may also give the record a "name", a "weight" and a "control" of its own. Parameters are
    named as in a material file: "kinematic.rate", "kinematic.rate[0]", or just "alpha".

    Args:
        material: It supplies the rules, the starting values and whatever is not fitted. By default,
            two Chaboche backstresses and Voce hardening, with values guessed from the records.
        kinematic: A kinematic hardening rule, in place of the material's.
        isotropic: The isotropic rule, or "none".
        nonproportional: The non-proportional rule, or "none".
        backstresses: The number of backstresses.
        free: The parameters to fit. By default E and the constants of the hardening rules.
        fixed: Parameters to hold: a dict of values, or a list of names.
        bounds: The (lowest, highest) value of parameters; None is no limit.
        control: What is prescribed when loops are simulated: "strain", "stress", or a list of
            components.
        starts: The number of starting points of the search.
        tol: The integrator's tolerance. By default 1e-5, or that of ``ratchet`` for its curves.
        threads: By default, one for each core. It does not change the result.
        progress: Called with the fraction done.

    Warns:
        BackstressWarning: The records cannot determine a parameter, one ends at a bound, a record
            is fitted badly, or the search did not converge.
    """
    _check_options(starts, tol, bounds, progress)
    accuracy = Accuracy(tol=tol, threads=thread_count(threads))
    return fit_records(
        checked_records(records, control if isinstance(control, str) else _listed(control)),
        material if material is None or isinstance(material, Material) else Material.load(material),
        rules={"kinematic": kinematic, "isotropic": isotropic, "nonproportional": nonproportional},
        backstresses=backstresses,
        free=None if free is None else _listed(free),
        fixed=fixed if isinstance(fixed, Mapping) else dict.fromkeys(_listed(fixed)),
        bounds=bounds or {},
        starts=starts,
        accuracy=accuracy,
        progress=progress or (lambda _: None),
    )


def _check_options(starts: object, tol: float | None, bounds: object, progress: object) -> None:
    if not is_count(starts):
        raise InputError(f"starts is {starts!r}, but must be a whole number, 1 or more.")
    if tol is not None:
        check_tolerance(tol)
    if bounds is not None and not isinstance(bounds, Mapping):
        raise InputError(f'bounds is {bounds!r}, but must be a dict like {{"E": (190e3, 210e3)}}.')
    check_progress(progress)


def _listed(names: Any) -> list[str]:
    if names is None:
        return []
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
