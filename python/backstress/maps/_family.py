"""The shortcut for one channel: responses for a series of sizes, between which nodes interpolate.

An interval is halved until the response at its middle lies within the tolerance of the chord, at
every step. Nodes in an interval that fails the check, or holds too few to repay it, are integrated.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._arrays import Floats
from .._core.cycles import is_stable
from .._space import STRESS_TO_DEVIATOR
from ._fields import Fields, Nodes
from ._job import NO_FAMILY, Family, Job

_FIRST_RATIO = 1.05
_FEWEST_NODES = 4
_MOST_HALVINGS = 12
# Under a longer load it is quicker to correct only the samples at which a node can flow.
_MOST_STEPS = 20_000
# Members times steps: in the family, and in one call of the core.
_MOST_SAMPLES = 10_000_000
_SAMPLES_AT_ONCE = 500_000


def has_family(job: Job, fields: Fields) -> bool:
    """Whether every node's stress is its own tensor times one signal, and two passes tell all."""
    if job.exhaustive or job.events or len(job.channels) > _MOST_STEPS:
        return False
    if not job.damage_model.needs_strain:
        return False
    if len(fields.stress) > 1 or fields.static.any() or fields.static_pressure.any():
        return False
    return job.notch.is_isotropic and (not job.periodic or is_stable(job.notch.material))


def response_family(job: Job, chunks: Iterable[Fields], threads: int) -> Family:
    """The family for all of a part's nodes, so that the chunks have no say in it."""
    if job.periodic:
        job = replace(job, channels=np.tile(job.channels, (2, 1)), periodic=False)
    sizes = np.concatenate([_unit_sizes(chunk) for chunk in chunks])
    notch, largest = job.notch, abs(job.channels).max()
    sizes = np.sort(sizes[np.isfinite(sizes)])
    sizes = sizes[sizes * largest > notch.material.yield_radius]
    if len(sizes) < _FEWEST_NODES:
        return NO_FAMILY
    first = notch.material.yield_radius / largest
    rungs = np.unique(np.floor(np.log(sizes / first) / np.log(_FIRST_RATIO)))
    pending = [(first * _FIRST_RATIO**k, first * _FIRST_RATIO ** (k + 1)) for k in rungs.tolist()]

    members: dict[float, tuple[Floats, float]] = {}
    trusted: set[float] = set()
    for _ in range(_MOST_HALVINGS):
        pending = [p for p in pending if np.diff(sizes.searchsorted(p))[0] >= _FEWEST_NODES]
        triples = [(low, (low + high) / 2, high) for low, high in pending]
        new = sorted({size for triple in triples for size in triple} - members.keys())
        if (len(members) + len(new)) * len(job.channels) > _MOST_SAMPLES:
            break
        members |= _members(job, new, threads)
        pending = []
        for triple in triples:
            low, middle, high = (members[size][0] for size in triple)
            miss = abs((low + high) / 2 - middle) * [1.0, notch.material.young]
            if miss.max() <= job.tol * triple[1] * largest:
                trusted.update(triple[:2])
            elif np.isfinite(low).all():
                pending += pairwise(triple)
    if not trusted:
        return NO_FAMILY
    knots = sorted(members)
    responses, peaks = zip(*(members[size] for size in knots), strict=True)
    flags = np.array([size in trusted for size in knots])
    return Family(np.array(knots), np.array(responses), np.array(peaks), flags)


def _unit_sizes(chunk: Fields) -> Floats:
    stress = chunk.in_surface_frames()[0].stress[:, 0]
    with np.errstate(invalid="ignore", over="ignore"):
        return np.asarray(np.linalg.norm(stress @ STRESS_TO_DEVIATOR.T, axis=1))


def _members(job: Job, sizes: list[float], threads: int) -> dict[float, tuple[Floats, float]]:
    """For each size, (steps, 2) residual stresses and plastic strains in tension, and the peak."""
    members: dict[float, tuple[Floats, float]] = {}
    at_once = max(_SAMPLES_AT_ONCE // len(job.channels), 1)
    for start in range(0, len(sizes), at_once):
        batch = sizes[start : start + at_once]
        stress = np.outer(batch, np.eye(6)[0])[:, None]
        nodes = Nodes(stress, 0 * stress, np.tile([0.0, 0.0, 1.0], (len(batch), 1)), np.empty(0))
        outputs, outcomes = job.histories(nodes, threads)
        residual = outputs["stress"][..., 0] - np.outer(batch, job.channels)
        responses = np.stack([residual, outputs["plastic_strain"][..., 0]], axis=-1)
        pairs = zip(responses, outcomes["largest_strain"].tolist(), strict=True)
        members.update(zip(batch, pairs, strict=True))
    return members
