"""The histories of a model that takes the material as elastic."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._errors import InputError, LoadError
from ..material import Material
from ..plasticity import Response, compliance
from ._history import History, history_of, tensors
from ._load import PointLoad


def elastic_history(
    material: Material,
    source: PointLoad | Response | ArrayLike | None,
    stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    *,
    from_rest: bool = False,
) -> History:
    """The stresses of a load or a response, or those given. ``from_rest`` is only for a load."""
    if isinstance(source, Response):
        return history_of(material, source, stress, strain)
    if isinstance(source, PointLoad):
        stress = _stresses_of(material, source)
    elif (source is None) == (stress is None):
        raise InputError("Give the stresses once: as stress=, as a load or as a response.")
    given: Any = source if stress is None else stress
    values = as_floats(given, "stress")
    if values.ndim == 1:
        given = np.zeros((len(values), 6))
        given[:, 0] = values
    stresses = tensors("stress", given, material)
    batch = np.ascontiguousarray(stresses.reshape(-1, *stresses.shape[-2:]))
    if from_rest and isinstance(source, PointLoad):
        batch = np.insert(batch, 0, 0.0, axis=1)
    solid = material.replace(elastic=material._rough_elastic)
    return History(batch, batch @ compliance(solid) / solid.elastic.E, stresses.ndim == 3)


def _stresses_of(material: Material, given: PointLoad) -> Floats:
    """By Hooke's law, wherever the load prescribes a strain."""
    if given.notch is not None:
        raise InputError(
            "Stress-life counts the elastic stress at a notch as it is, and takes no notch rule."
        )
    load = given.checked()
    for name, column in load.components.items():
        if not np.isfinite(column).all():
            point, step = np.argwhere(~np.isfinite(column))[0].tolist()
            reason = f"{name} is {column[point, step]}. Remove or fill the sample."
            raise LoadError(reason, name, point if load.is_batch else None, step)
    values = np.zeros((load.points, load.steps, 6))
    for index, prescribed in enumerate(load.in_tensor_order):
        values[..., index] = 0.0 if prescribed is None else prescribed
    if (is_strain := np.array(load.is_strain)).any():
        rows = np.where(is_strain[:, None], compliance(material) / material.elastic.E, np.eye(6))
        values = values @ np.linalg.inv(rows).T
    return values if load.is_batch else values[0]
