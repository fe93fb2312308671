"""What all chunks of a map share, and the work on one of them. It pickles, to reach a worker."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, as_floats
from .._core import map as core
from .._core.fatigue import DamageModel
from .._core.notch import Notch
from .._errors import InputError, LoadError
from .._space import unpacked
from ..fatigue import damage_model
from ..fatigue.assumptions import static_strength
from ..material import Material
from ..notches import core_notch
from ..plasticity import moi_factor
from ._fields import Fields, Nodes
from ._verdicts import judge, mechanical_strain

# One row for each node. A checkpoint stores these.
NODE_RESULT = np.dtype(
    [
        ("damage", "<f8"),
        ("plane", "<f8", 3),
        ("moi", "<f8"),
        ("peak_plastic_strain", "<f8"),
        ("peak_stress", "<f8"),
        ("ignored_mean", "<f8"),
        ("clamped_share", "<f8"),
        ("load_exponent", "<f8"),
        ("hidden_range", "<f8"),
        ("f_np", "<f8"),
        ("is_unsettled", "?"),
        ("is_screened", "?"),
        ("step", "<i8"),
        ("fault", "i1"),
        ("overload", "<f8"),
        ("doubts", "<u2"),
    ]
)


def with_shares(events: int) -> np.dtype[np.void]:
    """The row of a schedule."""
    return np.dtype([*NODE_RESULT.descr, ("event_shares", "<f8", (events,))])


class Work(Protocol):
    """What runs a map needs of a job."""

    @property
    def channels(self) -> Floats: ...
    @property
    def exhaustive(self) -> bool: ...
    @property
    def screen(self) -> float | None: ...
    @property
    def row_type(self) -> np.dtype[np.void]: ...
    def solve(
        self, fields: Fields, threads: int, progress: Callable[[float], object] | None = None
    ) -> NDArray[np.void]: ...
    def severity(self, fields: Fields) -> Floats: ...


class Family(NamedTuple):
    """See ResponseFamily in cpp/src/maps/map_nodes.hpp."""

    sizes: Floats
    responses: Floats
    peaks: Floats
    trusted: NDArray[np.bool_]


NO_FAMILY = Family(np.empty(0), np.empty(0), np.empty(0), np.empty(0, dtype=bool))


@dataclass(frozen=True)
class Job:
    material: Material
    model: str
    rule: str
    tol: float
    channels: Floats  # (steps, cases), or empty if each case is a step
    periodic: bool
    family: Family = field(default=NO_FAMILY)
    exhaustive: bool = False
    screen: float | None = None
    least_damage: float = 0.0  # a node that is sure to have less is screened
    method: str | None = None
    events: tuple[tuple[int, float], ...] = ()  # of a schedule: the steps and the repeats of each

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_prepared"}

    @cached_property
    def _prepared(self) -> core.Channels | core.Schedule | None:
        """The channels as signals, made once in each process that needs them."""
        if self.events:
            return core.Schedule(self.channels, *np.array(self.events).T)
        is_long = len(self.channels) >= core.LONG_STEPS and not self.exhaustive
        if self.channels.size and (is_long or self.screen):
            return core.Channels(self.channels, self.periodic)
        return None

    def sharing_channels_with(self, other: Self) -> Self:
        """A copy that takes the prepared channels of a job with the same load."""
        copy = replace(self)
        vars(copy)["_prepared"] = other._prepared
        return copy

    @property
    def row_type(self) -> np.dtype[np.void]:
        return with_shares(len(self.events)) if self.events else NODE_RESULT

    @property
    def notch(self) -> Notch:
        return _notch(self.material, self.damage_model, self.rule, self.tol)

    @property
    def damage_model(self) -> DamageModel:
        return damage_model(self.material, self.model, self.method)

    def solve(
        self, fields: Fields, threads: int, progress: Callable[[float], object] | None = None
    ) -> NDArray[np.void]:
        """A row for each node."""
        nodes, frames = fields.in_surface_frames()
        found, event_damages = core.life(
            self.notch,
            self.damage_model,
            self._chunk(nodes, self._prepared),
            **self.family._asdict(),
            screen_damage=self.least_damage,
            screen_stress=static_strength(self.material).value,
            exhaustive=self.exhaustive,
            threads=threads,
            progress=progress,
        )
        results = np.zeros(fields.count, self.row_type)
        if self.events:
            total = event_damages.sum(axis=1, keepdims=True)
            is_shared = np.isfinite(total) & (total > 0)
            np.divide(event_damages, total, out=results["event_shares"], where=is_shared)
        for name in set(NODE_RESULT.names or ()) - {"plane", "moi", "overload", "doubts"}:
            results[name] = found[name]
        plane = np.einsum("ni,nij->nj", found["normal"], frames)
        leading = np.take_along_axis(plane, abs(plane).argmax(axis=1)[:, None], axis=1)
        results["plane"] = np.where(found["damage"][:, None] > 0, plane * np.sign(leading), 0.0)
        flows = found["moment"].any(axis=1)
        results["moi"][flows] = moi_factor(unpacked(found["moment"][flows]))
        for name in ("damage", "plane", "moi", "peak_plastic_strain"):
            results[name][found["fault"] != 0] = np.nan
        judge(results, found, self.material, fields=fields, nodes=nodes, channels=self.channels)
        return results

    def severity(self, fields: Fields) -> Floats:
        """A rough measure of each node's damage; infinite where the model has no bound."""
        chunk = self._chunk(fields.in_surface_frames()[0], self._prepared)
        return core.severity(self.notch, self.damage_model, chunk)

    def histories(self, nodes: Nodes, threads: int) -> tuple[dict[str, Floats], NDArray[np.void]]:
        """The outputs and states of the counted pass, and the outcomes."""
        return core.histories(self.notch, self.damage_model, self._chunk(nodes), threads)

    def details(self, node: Nodes) -> "core.Details":
        """The counted pass of a schedule at one node."""
        chunk = self._chunk(node, self._prepared)
        return core.details(self.notch, self.damage_model, chunk, self.exhaustive)

    def _chunk(
        self, nodes: Nodes, prepared: core.Channels | core.Schedule | None = None
    ) -> core.Chunk:
        strain = nodes.strain
        return core.Chunk(
            channels=self.channels,
            periodic=self.periodic,
            stress=nodes.stress,
            static=nodes.static,
            normals=nodes.normals,
            strain=mechanical_strain(self.material, nodes.stress, strain)
            if strain.size
            else strain,
            prepared=prepared,
        )


def planned_job(
    material: Material,
    fields: Fields,
    channels: ArrayLike | None,
    *,
    model: str,
    method: str | None,
    rule: str,
    tol: float,
    periodic: bool,
) -> Job:
    """Check what the chunks share."""
    _notch(material, damage_model(material, model, method), rule, tol)
    loads = checked_channels(channels, fields)
    return Job(material, model, rule, float(tol), loads, bool(periodic), method=method)


def _notch(material: Material, model: DamageModel, rule: str, tol: float) -> Notch:
    """Under a model that needs no strains nothing yields, so any flow curve will do."""
    if not model.needs_strain:
        elastic = material._rough_elastic
        material = Material(elastic=elastic, cyclic_curve={"K": elastic.E / 200, "n": 0.15})
    return core_notch(material, rule, tol)


def without_idle_channels(job: Job, fields: Fields) -> tuple[Job, Fields]:
    """Keep only the one channel that loads anything, if that is so: it has a shortcut."""
    if not job.channels.size or len(fields.stress) == 1:
        return job, fields
    moving = np.flatnonzero(job.channels.any(axis=0)).tolist()
    loading = (case for case in moving if fields.stress[case].any() or fields.pressure[case].any())
    first, second = next(loading, None), next(loading, None)
    if first is None or second is not None:
        return job, fields
    only = slice(first, first + 1)
    return (
        replace(job, channels=job.channels[:, only].copy()),
        replace(fields, stress=fields.stress[only], pressure=fields.pressure[only]),
    )


def checked_channels(channels: ArrayLike | None, fields: Fields) -> Floats:
    cases = len(fields.stress)
    if channels is None:
        if cases < 2:
            raise InputError(
                "stress has one field, so it is no sequence of steps. "
                "Give channels: the factor on that field in each step."
            )
        return np.empty((0, 0))
    if fields.strain.size:
        raise InputError(
            "strain and channels are both given, but elastoplastic results cannot be superposed. "
            "Give a sequence of steps, without channels."
        )
    loads = as_floats(channels, "channels")
    given = loads.shape
    loads = loads[:, None] if loads.ndim == 1 else loads
    if loads.ndim != 2 or loads.shape[1] != cases or len(loads) < 2:
        raise InputError(
            f"channels has the shape {given}, but must be (steps, {cases}): a column for each "
            "load case of stress, and two steps or more."
        )
    if not np.isfinite(loads).all():
        step, column = np.argwhere(~np.isfinite(loads))[0].tolist()
        reason = f"Channel {column} is {loads[step, column]}. Every sample must be a number."
        raise LoadError(reason, step=step)
    return np.array(loads, order="C")
