"""The samples of a load at which a stress can be extreme, whatever the node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._space import STRESS_TO_DEVIATOR

# A mix of channels that varies by less than this share of the largest is rounding.
_FLAT = 1e-10
# Beyond this many dimensions, a convex hull takes longer to find than it saves.
_MOST_FOR_A_HULL = 5
# By dimensions. The faces of a smooth path grow as the square of its samples from four on.
_MOST_SAMPLES = {4: 2000, 5: 1000}
_CHORDS_FOR_A_SIGNAL = 24
_VALUES_AT_ONCE = 2_000_000


class Whitened(NamedTuple):
    """A load as ``mean + signals @ mix``, with uncorrelated signals of one variance."""

    mean: Floats
    signals: Floats
    mix: Floats


def whitened(samples: Floats) -> Whitened:
    mean = samples[0] + (samples - samples[0]).mean(axis=0)
    swings = samples - mean
    sizes = abs(swings).max(axis=0)
    signals, spreads, axes = np.linalg.svd(swings / np.where(sizes, sizes, 1), full_matrices=False)
    varies = spreads > _FLAT * spreads[0]
    return Whitened(mean, signals[:, varies], spreads[varies, None] * axes[varies] * sizes)


def extreme_samples(loads: Sequence[Floats]) -> Floats:
    """Samples of all the loads that have the same convex hull: its corners, where that is quick."""
    samples = np.concatenate(loads)
    signals = whitened(samples).signals
    dimensions = signals.shape[1]
    if dimensions == 0:
        return samples[:1]
    if dimensions == 1:
        return samples[[signals.argmin(), signals.argmax()]]
    if dimensions > _MOST_FOR_A_HULL:
        return samples

    from scipy.spatial import ConvexHull, QhullError

    try:
        # Whatever lies within the hull of a few extremes is none itself.
        few = np.unique(_ends(signals))
        faces = ConvexHull(signals[few]).equations
        is_kept = np.linalg.norm(signals, axis=1) >= -faces[:, -1].max()
        is_kept[few] = True
        rows = np.flatnonzero(is_kept)
        if dimensions in _MOST_SAMPLES:
            parts = np.array_split(rows, 1 + len(rows) * len(faces) // _VALUES_AT_ONCE)
            heights = [(signals[part] @ faces[:, :-1].T + faces[:, -1]).max(1) for part in parts]
            rows = np.union1d(few, rows[np.concatenate(heights) > 0])
        if len(rows) <= _MOST_SAMPLES.get(dimensions, len(rows)):
            rows = rows[ConvexHull(signals[rows]).vertices]
    except QhullError:
        return samples
    return samples[rows]


def load_chords(loads: Sequence[Floats]) -> Floats:
    """(chords, fields): the differences between opposite extremes, in many directions."""
    samples = np.concatenate(loads)
    signals = whitened(samples).signals
    if not signals.size:
        return np.zeros((1, samples.shape[1]))
    lowest, highest = np.unique(np.sort(_ends(signals), axis=1), axis=0).T
    return np.asarray(samples[highest] - samples[lowest])


def largest_ranges(stress: Floats, chords: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Each node's largest von Mises range, and the row of its chord. NaN stresses count as none."""
    fields, count, _ = stress.shape
    ranges, rows = np.empty(count), np.empty(count, dtype=np.intp)
    size = max(_VALUES_AT_ONCE // (5 * max(len(chords), fields)), 1)
    for start in range(0, count, size):
        part = slice(start, start + size)
        units = np.nan_to_num(stress[:, part], posinf=0, neginf=0) @ STRESS_TO_DEVIATOR.T
        swings = (chords @ units.reshape(fields, -1)).reshape(len(chords), -1, 5)
        squares = np.einsum("cnk,cnk->nc", swings, swings)
        ranges[part], rows[part] = np.sqrt(squares.max(axis=1)), squares.argmax(axis=1)
    return ranges, rows


def _ends(signals: Floats) -> NDArray[np.intp]:
    """(directions, 2): the samples that lie farthest back and farthest ahead."""
    dimensions = signals.shape[1]
    count = _CHORDS_FOR_A_SIGNAL * min(dimensions, 8)
    directions = np.random.default_rng(0).normal(size=(count, dimensions))
    # A rare large cycle points to itself, where a random direction might miss it.
    outermost = np.argsort(-np.einsum("sk,sk->s", signals, signals))[:_CHORDS_FOR_A_SIGNAL]
    directions = np.vstack([directions, signals[outermost]])
    columns = np.ascontiguousarray(signals.T)
    parts = np.array_split(directions, min(1 + count * len(signals) // _VALUES_AT_ONCE, count))
    alongs = (part @ columns for part in parts)
    return np.vstack([np.column_stack([along.argmin(1), along.argmax(1)]) for along in alongs])
