"""The moments of inertia of a plastic strain path."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import InputError
from ..material import Material
from ..plasticity import Response, moi_factor, principal_moments
from ._tensors import Measured, checked_source


@dataclass(frozen=True, eq=False)
class MomentOfInertia:
    """A path's inertia in the five-dimensional deviatoric space. A batch adds a leading axis.

    Attributes:
        tensor: The rectangular moment of inertia (1/p)·∫ e·eᵀ dp about the origin, (5, 5).
        eigenvalues: (5,), the largest first.
        directions: (5, 5), a unit vector in each row.
        factor: The non-proportionality factor.
    """

    tensor: Floats
    eigenvalues: Floats
    directions: Floats
    factor: float | Floats


MomentOfInertia.__module__ = "backstress"


def moment_of_inertia(
    response: Response | None = None,
    *,
    material: Material | None = None,
    closed: bool | None = None,
    **components: ArrayLike,
) -> MomentOfInertia:
    """Return the tensor behind the MOI factor. The arguments are as for ``nonproportionality``."""
    tensor = inertia_tensor(checked_source(response, material, components), material, closed)
    values, directions = principal_moments(tensor)
    largest = np.take_along_axis(directions, abs(directions).argmax(-1)[..., None], -1)
    factor = moi_factor(tensor)
    return MomentOfInertia(
        tensor, values, directions * np.sign(largest), factor if factor.ndim else float(factor)
    )


def inertia_tensor(
    source: Response | Measured, material: Material | None, closed: bool | None
) -> Floats:
    if isinstance(source, Measured):
        _, tensor = wire_moments(source.plastic_path(material), closed is None or closed)
        return tensor if source.is_batch else tensor[0]
    if closed is not None:
        raise InputError("A response's MOI tensor comes from its run, so closed= does not apply.")
    length = np.asarray(source.state.p if source._period is None else source.p[..., -1])
    return source._moment / np.where(length == 0, 1.0, length)[..., None, None]


def wire_moments(paths: Floats, closed: bool) -> tuple[Floats, Floats]:
    """The centroid, and the second moment about the origin, of (points, n, d) as unit wires."""
    ends = np.roll(paths, -1, axis=1) if closed else paths[:, 1:]
    steps = ends - paths[:, : ends.shape[1]]
    middles = ends - steps / 2
    lengths = np.linalg.norm(steps, axis=-1, keepdims=True)
    total = lengths.sum(axis=1, keepdims=True)
    shares = lengths / np.where(total == 0, 1.0, total)
    moment = np.swapaxes(shares * middles, 1, 2) @ middles
    moment += np.swapaxes(shares * steps, 1, 2) @ steps / 12
    return (shares * middles).sum(axis=1), moment
