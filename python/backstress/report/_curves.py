"""A hot spot's histories as curves that are short enough to draw, and keep their peaks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from backstress._arrays import Floats
from backstress._space import as_matrix
from backstress.report._contents import Details, EventLine, Integers

_STRETCHES = 12


@dataclass(frozen=True)
class Component:
    """The stress on the plane of a ``normal``, along a ``direction``."""

    kind: str
    where: str
    normal: Floats
    direction: Floats

    def stress(self, tensors: Floats) -> Floats:
        return tensors @ self._weights()

    def strain(self, tensors: Floats) -> Floats:
        """A shear is an engineering one, in the tensors and in the result."""
        along = tensors @ (self._weights() * [1, 1, 1, 0.5, 0.5, 0.5])
        return 2 * along if self.kind == "Shear" else along

    def _weights(self) -> Floats:
        return np.asarray(as_matrix(np.eye(6)) @ self.normal @ self.direction)


def component_of(details: Details, counted: str) -> Component:
    """What is counted on the critical plane. Without one, the normal stress that swings most."""
    normal, shear = details.normal, details.shear_direction
    if normal is not None and np.nan_to_num(normal).any():
        if shear is not None and counted.startswith("shear"):
            return Component("Shear", "on the critical plane", normal, shear)
        return Component("Normal", "on the critical plane", normal, normal)
    stress = np.concatenate(details.stress)
    one = stress[np.square(stress - stress.mean(axis=0)).sum(axis=1).argmax()]
    other = stress[np.square(stress - one).sum(axis=1).argmax()]
    values, axes = np.linalg.eigh(as_matrix(one - other))
    axis = axes[:, np.abs(values).argmax()]
    axis = axis * np.sign(axis[np.abs(axis).argmax()])
    along = ", ".join(f"{x:z.2f}" for x in axis)
    return Component("Normal", f"along ({along}), the main axis of the widest swing", axis, axis)


def peaks_of(signal: Floats, most: int) -> Integers:
    """The samples to draw: the ends, and the highest and lowest of each stretch."""
    if len(signal) <= most:
        return np.arange(len(signal))
    width = -(-2 * len(signal) // (most - 2))
    stretches = np.pad(signal, (0, -len(signal) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(stretches))
    extremes = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)]
    return np.unique(np.concatenate([[0, len(signal) - 1], *extremes]))


def loops_of(strain: Floats, stress: Floats, reversals: Floats, most: int) -> tuple[Floats, Floats]:
    """Whole stretches around the extremes and the first ``reversals``, parted by NaN.

    Joining thinned samples would draw lines that the material never followed.
    """
    count = len(stress)
    extremes = [pick(signal) for signal in (strain, stress) for pick in (np.argmin, np.argmax)]
    reach = most // (2 * _STRETCHES)
    is_drawn = np.zeros(count, dtype=bool)
    for middle in np.append(extremes, reversals % count).astype(np.int64)[:most].tolist():
        is_drawn[max(middle - reach, 0) : middle + reach] = True
        if np.count_nonzero(is_drawn) + 2 * reach > most:
            break
    samples = np.flatnonzero(is_drawn)
    gaps = np.flatnonzero(np.diff(samples) > 1) + 1
    return np.insert(strain[samples], gaps, np.nan), np.insert(stress[samples], gaps, np.nan)


def reversals_in(details: Details, event: int) -> tuple[Floats, Floats]:
    """The samples of an event's reversals and their damage, which is half of their cycle's."""
    cycles = details.cycles
    is_in = np.concatenate([details.start_event, details.end_event]) == event
    samples = np.concatenate([cycles.start, cycles.end])[is_in] % len(details.stress[event])
    return samples, np.tile(cycles.damage / 2, 2)[is_in]


def damage_by_sample(details: Details) -> list[Floats]:
    """For each event, the share of the damage that is done up to each of its samples."""
    total, done, curves = float(details.cycles.damage.sum()) or 1.0, 0.0, []
    for event, stress in enumerate(details.stress):
        samples, damage = reversals_in(details, event)
        at_samples = np.bincount(samples.astype(np.int64), damage, minlength=len(stress))
        curves.append(done + at_samples.cumsum() / total)
        done = float(curves[-1][-1])
    return curves


def time_axis(details: Details, events: Sequence[EventLine]) -> tuple[str, Floats]:
    """Its name, and where each event starts and the last one ends, with one pass of each."""
    if all(event.seconds for event in events):
        return "Time [s]", np.cumsum([0.0, *(event.seconds or 0.0 for event in events)])
    return "Sample", np.cumsum([0.0, *map(len, details.stress)])
