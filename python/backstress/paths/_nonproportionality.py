"""The non-proportionality of a path."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, thread_count
from .._checks import check_choice
from .._core import paths as core
from .._errors import InputError
from .._space import MANDEL
from ..material import Material
from ..plasticity import Response, moi_factor, principal_moments, root_of_ratio
from ._inertia import inertia_tensor, wire_moments
from ._range import enclose
from ._tensors import Measured, Tensors, checked_source, simulated, without_rounding

# In the order of FactorMethod in cpp/src/paths/factors.hpp.
_CORE_METHODS = ("itoh", "itoh-sakane", "kanazawa", "hull")
FACTOR_METHODS = ("moi", "itoh", "itoh-sakane", "bishop", "kanazawa", "ellipse", "hull")


def nonproportionality(
    response: Response | None = None,
    method: str = "moi",
    *,
    material: Material | None = None,
    closed: bool | None = None,
    threads: int | None = None,
    **components: ArrayLike,
) -> float | Floats:
    """Return how non-proportional a path is, from 0 to about 1: a float, or one per point.

    Give a response, or else measured components named as for ``simulate``; here one may be given
    as both a stress and a strain. A failed point gives NaN.

    Args:
        method: "moi" uses the moment of inertia (MOI) of the plastic strain path, and is 0 if
            nothing yields. It covers one period of a steady state, and otherwise everything since
            the virgin state. "bishop" uses the stress. "itoh", "itoh-sakane", "kanazawa", "ellipse"
            and "hull" use the strain.
        material: With measured stresses and strains, "moi" needs it to subtract the elastic strain.
        closed: Whether the path returns from its last sample to its first. By default it does,
            except in the response of ``simulate``.
        threads: For a batch. By default, one for each core.
    """
    check_choice("method", method, FACTOR_METHODS)
    source = checked_source(response, material, components)
    threads = thread_count(threads)
    if method == "moi":
        factor = moi_factor(inertia_tensor(source, material, closed))
        return factor if factor.ndim else float(factor)

    if isinstance(source, Measured):
        parts, is_batch = iter([source.tensors(closed)]), source.is_batch
    else:
        parts = simulated(source, closed, strain=method != "bishop")
        is_batch = source.state._points is not None
    factors = np.concatenate([_measure(tensors, method, threads) for tensors in parts])
    return factors if is_batch else float(factors[0])


def _measure(tensors: Tensors, method: str, threads: int) -> Floats:
    if method == "bishop":
        return _bishop(tensors)
    path = tensors.deviators()
    if method == "ellipse":
        ranges, _, axes = enclose(path, "f-norm-ellipsoid", threads=threads)
        squares, _ = principal_moments(np.swapaxes(axes, 1, 2) @ axes)
        return np.where(np.isnan(ranges), np.nan, root_of_ratio(squares[:, 1], squares[:, 0]))
    factors = core.factors(path, _CORE_METHODS.index(method), bool(tensors.closed), threads)
    return np.where(factors < 1e-7, 0.0, factors)


def _bishop(tensors: Tensors) -> Floats:
    if tensors.stress is None:
        raise InputError(
            '"bishop" follows the stress, but only strains are given. Add the stresses, or '
            "measure steady_state(material, ...) of this load."
        )
    path = without_rounding((tensors.stress - tensors.stress[:, :1]) * MANDEL, tensors.stress)
    mean, moment = wire_moments(path, tensors.closed)
    values, _ = principal_moments(moment - mean[:, :, None] * mean[:, None, :])
    return root_of_ratio(values[:, 1], values[:, 0])
