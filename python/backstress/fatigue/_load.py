"""From a load to the pass that stands for its life."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays import Floats
from .._core.cycles import STEPS_TO_SEARCH_ONCE, lives, shortest_period
from .._core.fatigue import DamageModel
from .._errors import InputError, LoadError
from ..cycling import NOTABLE_RATCHET_STRAIN
from ..material import Material
from ..notches import Rule, checked_pseudo_stresses, core_notch, notch_error, unit_normals
from ..notches import notch as correct
from ..plasticity import (
    DEFAULT_TOLERANCE,
    Load,
    Response,
    check_tolerance,
    checked_load,
    core_history,
    core_model,
    elastic_map,
    empty_outputs,
    load_error,
    load_values,
    response_of,
    simulate,
    subdivided,
    warn_of_false_hardening,
    warn_of_large_strains,
    with_values,
)
from .assumptions import Doubt, loaded_surface

UNSETTLED_REASON = (
    "The response does not settle, so its damage was held constant from some pass on. The life may "
    "be off. Try a tighter tol."
)


@dataclass(frozen=True)
class PointLoad:
    """A load at the point itself, or the pseudo-stresses at a notch with this rule and normal."""

    components: Mapping[str, ArrayLike]
    notch: Rule | None = None
    normal: ArrayLike | None = None
    tol: float | None = None

    def checked(self) -> Load:
        if self.notch is not None:
            return checked_pseudo_stresses(self.components)
        if self.normal is not None:
            raise InputError(
                'normal is that of a notch, so it needs notch="neuber" or another rule.'
            )
        return checked_load(self.components)

    @property
    def tolerance(self) -> float:
        tol = DEFAULT_TOLERANCE if self.tol is None else self.tol
        check_tolerance(tol)
        return float(tol)


@dataclass(frozen=True)
class CountedPass:
    """The pass to count. It is one period, if the load as written holds ``periods`` of them."""

    block: Response | None  # None where tensors are given
    samples: Floats | None = None  # the user's sample number of each step, where they differ
    first_sample: int = 0  # the number of the first step, otherwise
    periods: int = 1
    # For each point: the mean damage of a period over this one's; and peaks of earlier passes.
    weight: Floats | float = 1.0
    peak_stress: Floats | float = 0.0
    peak_plastic_strain: Floats | float = 0.0
    planes: Floats = field(default_factory=lambda: np.empty(0))  # as `known` of the core's `assess`
    doubts: list[Doubt] = field(default_factory=list)


def only_pass(material: Material, given: PointLoad, threads: int) -> CountedPass:
    """The load run once. The way out from the unloaded state counts too, which is sample −1."""
    load, tol = given.checked(), given.tolerance
    options = {"tol": tol, "threads": threads, **given.components}
    if given.notch is None:
        response = simulate(material, **options)  # type: ignore[arg-type]
    else:
        response = correct(material, rule=given.notch, normal=given.normal, **options)  # type: ignore[arg-type]
    outputs = {
        name: np.insert(values, 0, 0.0, axis=int(load.is_batch))
        for name, values in response._outputs.items()
    }
    block = Response(outputs, response.state, response.dimensions, {}, origin=response._origin)
    return CountedPass(block, first_sample=-1)


def repeated_pass(
    material: Material,
    model: DamageModel,
    given: PointLoad,
    *,
    free_surface: bool,
    threads: int,
    progress: Callable[[float], object] | None = None,
    warns: bool = True,
) -> CountedPass:
    """Repeat the load from virgin material until its life is spent."""
    written, tol = given.checked(), given.tolerance
    notch = None if given.notch is None else core_notch(material, given.notch, tol)
    constants = core_model(material)
    load = running = _one_period(written)
    samples = None
    # Under one component the stress runs straight. A notch is counted at its samples, as in a map.
    if notch is None and len(load.components) > 1:
        values, samples = subdivided(load_values(load), elastic_map(material, load))
        running = with_values(load, values)

    outputs = empty_outputs(running)
    states = np.zeros((load.points, constants.state_size))
    run = partial(
        lives,
        model,
        core_history([constants], running, states, outputs, tol),
        opening=0 if samples is None else int(np.searchsorted(samples, 0.0)),
        notch=notch,
        normals=unit_normals(given.normal, load.points),
        threads=threads,
        progress=progress,
    )
    outcomes, found = run(free_surface=free_surface)
    if free_surface and not found["fault"].any() and loaded_surface(outputs["stress"]).where.any():
        outcomes, found = run(free_surface=False)
    for point in np.flatnonzero(found["fault"]).tolist():
        raise _error(material, load, point, found, samples, at_notch=notch is not None)
    if warns:
        if notch is None:
            warn_of_large_strains(load, outcomes, stacklevel=4)
        warn_of_false_hardening(material, load, states, outcomes)

    dimensions = int(outcomes["dimensions"].max(initial=1))
    origin = {"notch": notch is not None, "repeats": True}
    counted = found["counted_damage"]
    planes = np.column_stack([found["normal"], found["shear"], found["case_b"]])
    # In a batch, only some of the surfaces may be free.
    is_searched = running.steps >= STEPS_TO_SEARCH_ONCE and load.points == 1
    return CountedPass(
        response_of(running, outputs, states, dimensions, {}, origin=origin),
        samples,
        periods=written.steps // load.steps,
        weight=np.divide(found["damage"], counted, out=np.ones(load.points), where=counted > 0),
        peak_stress=found["peak_stress"],
        peak_plastic_strain=0.0 if notch is None else found["peak_plastic_strain"],
        planes=planes if is_searched else np.empty(0),
        doubts=[*_ratchet_doubts(found), Doubt(found["is_unsettled"], UNSETTLED_REASON)],
    )


def _one_period(load: Load) -> Load:
    if not load.points:
        return load
    rows = np.concatenate(list(load.components.values())).T
    with np.errstate(invalid="ignore"):
        steps = shortest_period(rows / (abs(rows).max(axis=0) + np.finfo(float).tiny))
    components = {name: values[:, :steps] for name, values in load.components.items()}
    return replace(load, components=components, steps=steps)


def _error(
    material: Material,
    load: Load,
    point: int,
    found: NDArray[np.void],
    samples: Floats | None,
    *,
    at_notch: bool,
) -> LoadError:
    fault = found[point].copy()
    if samples is not None:
        fault["step"] = np.ceil(samples[fault["step"]])
    values = load.at(point, int(fault["step"])).values()
    if _core.Fault(int(fault["fault"])) == _core.Fault.not_finite and np.isfinite([*values]).all():
        reason = "The response is too large to have a damage. Check the units of the load."
        return LoadError(reason, point=point if load.is_batch else None)
    error = (
        notch_error(load, point, fault) if at_notch else load_error(material, load, point, fault)
    )
    if (number := int(fault["failed_pass"])) == 1:
        return error
    reason = f"{error.reason} This happens in period {number:,}, before the fatigue life ends."
    return LoadError(reason, error.component, error.point, error.step)


def _ratchet_doubts(found: NDArray[np.void]) -> list[Doubt]:
    strain = found["ratchet_strain"]
    doubts = []
    for kind, where in (
        ("without end", found["advance"] > 0),
        ("for a while", found["advance"] == 0),
    ):
        notable = where & (strain > NOTABLE_RATCHET_STRAIN)
        largest = 100 * (strain * notable).max(initial=0.0)
        amount = f"{largest:.2g} %" if largest < 99 else "100 % or more"
        reason = (
            f"The load ratchets {kind}: {amount} of plastic strain builds up within the life, "
            "which counts fatigue alone. Follow the growth with ratchet, or lower the mean stress."
        )
        doubts.append(Doubt(notable, reason))
    return doubts
