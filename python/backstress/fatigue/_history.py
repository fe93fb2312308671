"""The stresses and strains that a life is computed from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._components import STRAINS, STRESSES
from .._errors import InputError, LoadError
from ..material import Material
from ..plasticity import Response, finely_sampled

# A strain whose range reaches this is taken to be in percent.
_LARGEST_RANGE = 0.5


@dataclass(frozen=True)
class History:
    """Tensors as (points, steps, 6), and the user's sample number of each step."""

    stress: Floats
    strain: Floats
    is_batch: bool
    samples: Floats | None = None

    def of_point(self, point: int) -> tuple[Floats, Floats]:
        return self.stress[point : point + 1], self.strain[point : point + 1]


def history_of(
    material: Material, block: Response | None, stress: ArrayLike | None, strain: ArrayLike | None
) -> History:
    """The history of a response, or of given tensors."""
    if block is not None:
        if not isinstance(block, Response) or stress is not None or strain is not None:
            raise InputError(
                "Give either a response from steady_state, simulate or notch, or measured tensors "
                "as stress= and strain=."
            )
        fine = finely(block)
        stress, strain = fine.stress, fine.strain
    elif stress is None or strain is None:
        raise InputError("Give a response, or both stress= and strain=.")
    stresses, strains = tensors("stress", stress, material), tensors("strain", strain, material)
    if stresses.shape != strains.shape:
        raise InputError(
            f"stress has the shape {stresses.shape} and strain {strains.shape}. They must agree."
        )
    # The range over all components is far quicker to find.
    may_be_large = block is None and strains.size > 0 and np.ptp(strains) >= _LARGEST_RANGE
    if may_be_large and (largest := np.ptp(strains, axis=-2).max(initial=0)) >= _LARGEST_RANGE:
        raise InputError(
            f"strain has a range of {largest:g}, which is {100 * largest:g} %. If it is in "
            "percent, divide it by 100."
        )
    samples = None
    if block is not None and strains.shape != block.strain.shape:
        samples = _sample_numbers(block, fine)
    shape = (-1, *stresses.shape[-2:])
    return History(
        np.ascontiguousarray(stresses.reshape(shape)),
        np.ascontiguousarray(strains.reshape(shape)),
        stresses.ndim == 3,
        samples,
    )


def finely(block: Response) -> Response:
    """The response to measure. A point that failed has no life, and raises its own error."""
    if errors := block.errors:
        raise errors[min(errors)]
    return finely_sampled(block)


def tensors(name: str, values: ArrayLike, material: Material) -> Floats:
    """Finite stresses or strains, as (steps, 6) or (points, steps, 6)."""
    names, bound = (STRESSES, material._rough_elastic.E) if name == "stress" else (STRAINS, 1e3)
    array = as_floats(values, name)
    if array.ndim not in {2, 3} or array.shape[-1] != 6 or array.shape[-2] == 0:
        raise InputError(
            f"{name} has the shape {array.shape}, but must be (steps, 6) or (points, steps, 6), in "
            "the order xx, yy, zz, xy, xz, yz and with at least one step."
        )
    array = _in_order(name, array, list(getattr(values, "columns", ())), names)
    if not max(array.max(initial=0), -array.min(initial=0)) < bound:
        *point, step, component = place = np.argwhere(~(np.abs(array) < bound))[0].tolist()
        value = array[tuple(place)]
        advice = "Check its unit" if np.isfinite(value) else "Remove or fill the sample"
        raise LoadError(
            f"{names[component]} is {value:g}, which no solid with {material._scale_in_words} "
            f"can have. {advice}.",
            names[component],
            point[0] if point else None,
            step,
        )
    return array


def _in_order(name: str, array: Floats, columns: list[object], names: Sequence[str]) -> Floats:
    """A table whose columns are named as components is read by those names."""
    if not any(column in (*STRESSES, *STRAINS) for column in columns):
        return array
    if set(columns) != set(names):
        raise InputError(
            f"{name} has the columns {', '.join(map(str, columns))}, but needs {', '.join(names)}."
        )
    return array[:, [columns.index(component) for component in names]]


def _sample_numbers(block: Response, fine: Response) -> Floats:
    """Where the steps of a finely sampled period lie. Those before sample 0 are negative."""
    assert block._period is not None
    loads = [[each[name] for name in block._period["names"]] for each in (block, fine)]
    coarse, steps = (np.reshape(load, (-1, load[0].shape[-1])) for load in loads)
    scale = np.ptp(coarse, axis=1, keepdims=True) + np.finfo(float).tiny
    # Both run along the same straight pieces, so the distance travelled matches them up.
    marks, travel = (
        (abs(load - np.roll(load, 1, axis=1)) / scale).sum(axis=0).cumsum()
        for load in (coarse, steps)
    )
    samples: Floats = np.interp(travel, np.append(0, marks), np.arange(-1, len(marks))).round(6)
    samples[-1] = len(marks) - 1
    return samples
