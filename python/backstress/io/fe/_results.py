"""What a reader of finite-element results yields: a `Mesh`, and then its fields one at a time."""

import importlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from operator import attrgetter
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._numbering import Integers

Values = NDArray[Any]
"""Single or double precision. Complex values are the amplitudes of a harmonic cycle."""

EXTRAPOLATED = "lies at integration points, and is extrapolated and averaged to the nodes."
HAS_YIELDED = (
    "is of a material that has yielded, so it is no elastic stress and must not be corrected for "
    "plasticity again. Solve the part as elastic, or export its total strain too."
)


class NoStressError(InputError):
    """A table or an array that may well hold something else, such as loads."""


class Face(IntEnum):
    """The top of a shell is the side from which its nodes run anticlockwise."""

    NONE = 0
    TOP = 1
    BOTTOM = 2


@dataclass(frozen=True, eq=False)
class Piece:
    """Values on some of the mesh. ``nodes`` and ``elements`` hold the file's numbers.

    =========  ============  =======================  ==========================================
    ``nodes``  ``elements``  ``values``               The values are
    =========  ============  =======================  ==========================================
    None       None          (nodes, width)           at all nodes, in the mesh's order
    (n,)       None          (n, width)               at nodes; those of one node are averaged
    (n,)       (n,)          (n, width)               at nodes of elements
    None       (n,)          (n, k, width)            at the first k nodes of each element
    None       (n,)          (n, width)               one for each element
    =========  ============  =======================  ==========================================

    An element's nodes between its corners are interpolated if they have no value. An element
    that is absent from a step is left out.
    """

    values: Values
    nodes: Integers | None = None
    elements: Integers | None = None
    face: Face = Face.NONE
    instance: str = ""
    material: str = ""
    """This and ``property`` count where the mesh does not give them."""
    property: str = ""
    axes: Floats | None = None
    """The values' own x, y and z as rows of global components: (3, 3), (n, 3, 3) or (n, k, 3, 3).

    Plane tensors on the face of a shell that have none are in the axes that Abaqus gives it.
    """
    in_shell_axes: bool | None = None
    """Whether they are in those axes, where the format settles it."""

    def lies_as(self, other: "Piece") -> bool:
        """Whether each row of both is of the same place."""
        labels = attrgetter("face", "instance", "material", "property")
        numbers: tuple[Any, ...] = ((self.nodes, other.nodes), (self.elements, other.elements))
        return (
            self.values.shape[:-1] == other.values.shape[:-1]
            and labels(self) == labels(other)
            and all(a is b or np.array_equal(a, b) for a, b in numbers)
        )


@dataclass(frozen=True)
class Step:
    kind: Literal["static", "time", "mode", "harmonic", "frequency"] = "static"
    """A "frequency" becomes harmonic if its values are complex, and otherwise a mode."""
    value: float | None = None
    """The time, load factor or frequency."""


@dataclass(frozen=True, eq=False)
class Field:
    """A tensor in one step, as the file has it.

    Several of one name become "name.1", "name.2" and so on. A strain goes with the stress of its
    name, or else of its step, or else of its position.
    """

    name: str
    values: Values | Sequence[Piece]
    """An array is one piece at all nodes."""
    kind: Literal["stress", "strain"] = "stress"
    components: tuple[str, ...] | None = None
    """What each column is, such as "xy", if the file names its columns. Others are ""."""
    convention: tuple[str, ...] | None = None
    """What each column is by the format's specification."""
    hint: str = ""
    """Why the order is in doubt, where neither of the above is known."""
    tensor_shear: bool = False
    """Whether the file vouches that its shear strains are half the engineering ones."""
    unit: str = ""
    caveat: str = ""
    """A warning for whoever uses the field. It follows the words "the stress"."""
    step: Step = Step()
    series: str = ""
    """The name of the quantity, where a file may hold several through the same steps."""
    is_spare: bool = False
    """Another field holds the same, or more. This one is used only if it is asked for by name."""

    @property
    def pieces(self) -> Sequence[Piece]:
        return [Piece(self.values)] if isinstance(self.values, np.ndarray) else self.values


@dataclass(frozen=True)
class Other:
    """A result that is neither a stress nor a strain that can be used."""

    name: str


Contents = Iterator[Mesh | Field | Other]


def harmonic(real: Sequence[Piece], imaginary: Sequence[Piece]) -> list[Piece]:
    """The complex pieces that have these parts."""
    if not lie_alike(real, imaginary):
        raise InputError(
            "its imaginary part has no real one at the same nodes. Export both in the same way."
        )
    pairs = zip(real, imaginary, strict=True)
    return [replace(a, values=a.values + 1j * b.values) for a, b in pairs]


def library(module: str, extra: str = "mesh") -> Any:
    """Import what a reader needs, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"reading this file needs {module.partition('.')[0]}. "
            f"Install it with: pip install 'backstress[{extra}]'"
        ) from None


def natural_order(name: str) -> list[str | int]:
    """A key that puts STATE-2 before STATE-10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def lie_alike(pieces: Sequence[Piece], others: Sequence[Piece]) -> bool:
    return len(pieces) == len(others) and all(map(Piece.lies_as, pieces, others))
