"""Plain arrays of stresses: in memory, or in NumPy's .npy and .npz files."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from backstress._arrays import as_floats
from backstress._errors import InputError
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._results import Contents, Field, NoStressError, Other, Values
from backstress.io.fe._tensors import kind_of

_SHAPES = "(nodes, 6), (cases, nodes, 6), or either with (3, 3) in place of 6"


def read_arrays(path: Path) -> Contents:
    try:
        with path.open("rb") as file:
            stored = np.load(file, allow_pickle=False)
            arrays = {"stress": stored} if isinstance(stored, np.ndarray) else dict(stored)
    except (ValueError, EOFError, zipfile.BadZipFile):
        raise InputError(
            "this is no file of numeric arrays. Write it with numpy.save or numpy.savez."
        ) from None
    yield from from_arrays(arrays)


def from_arrays(arrays: Mapping[str, Any]) -> Contents:
    """Every array is a field, or a stack of them, but for "points" and "node_ids"."""
    kinds = {name: kind_of(name) for name in arrays if name not in ("points", "node_ids")}
    stacks = {name: _stack(name, arrays[name]) for name, kind in kinds.items() if kind}
    if not stacks:
        raise NoStressError(f"there is no stress. Give an array of the shape {_SHAPES}.")
    first = next(iter(stacks))
    size = stacks[first].shape[-2]
    for name, values in stacks.items():
        if values.shape[-2] != size:
            raise InputError(
                f"{first} has {size} nodes, but {name} has {values.shape[-2]}. Give a row for "
                "every node."
            )
    points = node_ids = None
    if "points" in arrays:
        points = as_floats(arrays["points"], "points")
        if points.shape not in ((size, 2), (size, 3)):
            raise InputError(f"points has the shape {points.shape}. Give ({size}, 3).")
    if "node_ids" in arrays:
        node_ids = as_floats(arrays["node_ids"], "node_ids")
        is_whole = (np.abs(node_ids) <= 2**53) & (node_ids == np.rint(node_ids))
        if node_ids.shape != (size,) or len(np.unique(node_ids[is_whole])) != size:
            raise InputError(f"node_ids must be {size} different whole numbers.")
    yield Mesh(points, node_ids=node_ids, size=size)

    for name, kind in kinds.items():
        if kind is None:
            yield Other(name)
        elif stacks[name].ndim == 2:
            yield Field(name, stacks[name], kind)
        else:
            yield from (Field(f"{name}{i}", case, kind) for i, case in enumerate(stacks[name], 1))


def _stack(name: str, given: Any) -> Values:
    if getattr(getattr(given, "dtype", None), "names", None):
        raise NoStressError(f"{name} has named columns. Give an array of the shape {_SHAPES}.")
    is_kept = type(given) is np.ndarray and given.dtype.char in "fFD"
    values = given if is_kept else as_floats(given, name)
    if values.ndim > 2 and values.shape[-2:] == (3, 3):
        values = values.reshape(*values.shape[:-2], 9)
    if values.ndim not in (2, 3) or values.shape[-1] not in (3, 4, 6, 9) or not values.size:
        raise NoStressError(f"{name} has the shape {values.shape}. Give {_SHAPES}.")
    return values
