"""One period of a repeated load: its elastic stress path, and a finely sampled copy of it."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays import Floats
from .._components import COMPONENTS
from .._space import STRESS_TO_DEVIATOR
from ..material import Material
from ._load import Load, checked_load
from ._model import core_model
from ._response import Response
from ._simulate import integrate
from ._state import State

# A fine period has at least this many samples along each length of its longest chord.
_PIECES_PER_CHORD = 64
# Many cycles average the errors out. Beyond so many steps a quarter of that will do, which moves a
# life by about 0.3 %.
_MANY_FINE_STEPS, _FEWER_PIECES = 200_000, 16
_MOST_FINE_STEPS = 2_000_000


def load_values(load: Load, rows: Any = slice(None)) -> Floats:
    """The prescribed components side by side, as (points, steps, components)."""
    return np.stack([values[rows] for values in load.components.values()], axis=-1)


def with_values(load: Load, values: Floats) -> Load:
    """A load of the same components."""
    components = {name: values[..., k] for k, name in enumerate(load.components)}
    return replace(load, components=components, points=values.shape[0], steps=values.shape[1])


def compliance(material: Material) -> Floats:
    """(6, 6), times Young's modulus."""
    poisson = material.elastic.nu
    matrix = np.diag([1.0 + poisson] * 3 + [2 + 2 * poisson] * 3)
    matrix[:3, :3] -= poisson
    return matrix


def elastic_map(material: Material, load: Load) -> Floats:
    """(components, 5): the deviatoric stress that each one causes while nothing yields."""
    is_strain, young = np.array(load.is_strain), material.elastic.E
    stresses = np.linalg.inv(np.where(is_strain[:, None], compliance(material), np.eye(6)))
    deviators = STRESS_TO_DEVIATOR @ (stresses * np.where(is_strain, young, 1.0))
    places = [COMPONENTS.index(name) % 6 for name in load.components]
    return deviators.T[places]


def finely_sampled(response: Response, rows: Any = slice(None)) -> Response:
    """A period from ``steady_state`` with samples added between its own; any other as it is.

    Between bare corners the stress path is curved, and a peak on some plane may lie there. The last
    sample stays the last. ``rows`` is a slice or an index array, to save memory on a large batch.
    """
    period = response._period
    if period is None:
        return response
    is_batch = response.state._points is not None
    material = period["material"]
    load = checked_load({name: np.atleast_2d(response[name])[rows] for name in period["names"]})
    fine = with_values(load, subdivided(load_values(load), elastic_map(material, load))[0])
    states = np.atleast_2d(response.state._values)[rows].copy()
    start = State._of(states.copy())
    outputs, _ = integrate([core_model(material)], fine, states, tol=period["tol"])
    outputs["p"] -= np.reshape(start.p, (-1, 1))
    if not is_batch:
        outputs = {name: values[0] for name, values in outputs.items()}
        return Response(outputs, response.state, response.dimensions, {}, response._moment)
    points = np.arange(len(response.p))[rows].tolist()
    errors = {row: error for row, k in enumerate(points) if (error := response._errors.get(k))}
    return Response(outputs, start, response.dimensions, errors, response._moment[rows])


def subdivided(values: Floats, to_stress: Floats) -> tuple[Floats, Floats]:
    """Finer `load_values`, and the sample number of each. The closing piece is first, below 0."""
    before = np.roll(values, 1, axis=1)
    stress = np.nan_to_num(values @ to_stress)
    stress -= stress.mean(axis=1, keepdims=True)
    chord = 2 * _lengths(stress).max(axis=1)
    lengths = _lengths(stress - np.roll(stress, 1, axis=1))
    shares = (lengths / np.where(chord > 0, chord, 1.0)[:, None]).max(axis=0, initial=0.0)
    chords = max(shares.sum(), 1.0)
    wanted = np.clip(_MANY_FINE_STEPS / chords, _FEWER_PIECES, _PIECES_PER_CHORD)
    density = min(wanted, _MOST_FINE_STEPS / chords)
    pieces = np.maximum(np.ceil(density * shares - 1e-6), 1).astype(np.intp)
    segment = np.repeat(np.arange(len(pieces)), pieces)
    to_go = (np.cumsum(pieces)[segment] - 1 - np.arange(len(segment))) / pieces[segment]
    fine: Floats = values[:, segment] + to_go[:, None] * (before - values)[:, segment]
    return fine, segment - to_go


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("...k,...k->...", vectors, vectors))
    return lengths
