"""Which of the named arrays in a general mesh format are stresses and strains."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial

import numpy as np

from backstress.io.fe._results import EXTRAPOLATED, Field, Other, Piece, Step, lie_alike
from backstress.io.fe._tensors import (
    Kind,
    group_columns,
    kind_of,
    labelled_tensor,
    says_stress,
    without_stress_words,
)

_WHERE = re.compile(
    r"(?<![a-z])(nodal|nodes?|points?|cells?|elem(ent)?(al|s)?|avg|noeu|elno|elga|tensor"
    r"|total|mech(anical)?|epsi|epme|strain)(?![a-z])"
)
_MECHANICAL = re.compile(r"mech|epme", re.IGNORECASE)
_SAYS_NOTHING = re.compile(r"(comp(onent)?|[a-z])?[ _]?\d*", re.IGNORECASE)
_LOADS = re.compile(r"(nodal[ _]?)?(force|moment)s?", re.IGNORECASE)
# Neither the modes I to III of a crack, nor a response that was summed from modes.
_MODES = re.compile(
    r"(?<![a-z])(eigen[ _]?(mode|vector|value|freq[a-z]*)|mode(shape)?|modal)s?"
    r"(?![a-z])(?![ _]*(dyna|trans|super|i+(?![a-z])))",
    re.IGNORECASE,
)


class Location(IntEnum):
    """The better for a fatigue analysis, the earlier."""

    NODES = 0
    ELEMENT_NODES = 1
    INTEGRATION_POINTS = 2
    ELEMENTS = 3


@dataclass(frozen=True)
class Variable:
    """An array in one step, which is read only if it is needed."""

    name: str
    width: int
    read: Callable[[], list[Piece]]
    location: Location = Location.NODES
    labels: Sequence[str] = ()
    """What the file calls its components."""
    step: Step = Step()  # noqa: RUF009, as it is frozen
    suffix: str = ""
    """What tells this step's field from the others by name."""
    words: str = ""
    """Its name with the words apart, where the file runs them together."""
    caveat: str = ""

    @property
    def meaning(self) -> str:
        return self.words or self.name


def says_modes(name: str) -> bool:
    return _MODES.search(name) is not None


def time_suffix(time: float) -> str:
    return f" t={float(time)!r}"


def fields_of(
    variables: Sequence[Variable], *, convention: tuple[str, ...] | None = None, hint: str = ""
) -> Iterator[Field | Other]:
    """``convention`` is the format's order of six components."""
    has_stress = any(says_stress(variable.meaning) for variable in variables)
    tensors = []
    for variable in variables:
        if variable.width > 1:
            tensor = _tensor(variable, has_stress=has_stress)
            tensors += [(variable, *tensor)] if tensor else []
            if not tensor:
                yield Other(variable.name)
    yield from _gather_scalars([v for v in variables if v.width == 1], tensors)

    best: dict[tuple[str, str], tuple[bool, Location]] = {}
    for variable, kind, _ in tensors:
        key = kind, _quantity(variable)
        best[key] = min(best.get(key, _merit(variable)), _merit(variable))
    names = {(v.name, kind) for v, kind, _ in tensors if best[kind, _quantity(v)] == _merit(v)}
    for variable, kind, components in tensors:
        is_spare = best[kind, _quantity(variable)] != _merit(variable)
        if is_spare and (kind == "strain" or (variable.name, kind) in names):
            continue
        is_fitted = variable.location == Location.INTEGRATION_POINTS
        yield Field(
            variable.name + variable.suffix,
            variable.read(),
            kind,
            components,
            convention if variable.width == 6 else None,
            hint,
            caveat=variable.caveat or (EXTRAPOLATED if is_fitted else ""),
            step=Step("mode", variable.step.value)
            if says_modes(variable.meaning)
            else variable.step,
            series=variable.name if variable.suffix else "",
            is_spare=is_spare,
        )


def _tensor(variable: Variable, *, has_stress: bool) -> tuple[Kind, tuple[str, ...] | None] | None:
    """The file's labels decide. Without them, an array of a tensor's size goes by its name."""
    name = variable.meaning
    if found := labelled_tensor(name, variable.labels):
        return found
    if not all(map(_SAYS_NOTHING.fullmatch, variable.labels)):
        return None
    # An array of three or four is a plane tensor only if it says that it is a stress.
    is_plane = variable.width in (3, 4) and name.lower() in ("s", "stress", "sigma", "strain")
    if not (is_plane or variable.width in (6, 9, 10)) or (has_stress and _LOADS.fullmatch(name)):
        return None
    return (kind, None) if (kind := kind_of(name)) else None


def _gather_scalars(
    scalars: list[Variable], tensors: list[tuple[Variable, Kind, tuple[str, ...] | None]]
) -> Iterator[Other]:
    """Adds to ``tensors`` those that scalars make up, and yields the rest."""
    together: dict[Hashable, dict[str, Variable]] = {}
    seen = Counter[Hashable]()  # Steps may share a time, and modes a frequency.
    for scalar in scalars:
        place = scalar.suffix, scalar.step, scalar.location
        seen[place, scalar.name] += 1
        together.setdefault((place, seen[place, scalar.name]), {})[scalar.name] = scalar
    for by_name in together.values():
        for name, labels in group_columns(by_name).items():
            columns = [by_name.pop(label) for label in labels.values()]
            whole = replace(
                columns[0],
                name=name or "stress",
                width=len(columns),
                read=partial(_side_by_side, columns),
            )
            tensors.append((whole, kind_of(name) or "stress", tuple(labels)))
        yield from map(Other, by_name)


def _side_by_side(columns: list[Variable]) -> list[Piece]:
    each = [column.read() for column in columns]
    if not all(lie_alike(pieces, each[0]) for pieces in each):
        raise ValueError(f"{columns[0].name} lies elsewhere than its other components")
    return [
        replace(pieces[0], values=np.concatenate([p.values for p in pieces], axis=-1))
        for pieces in zip(*each, strict=True)
    ]


def _quantity(variable: Variable) -> str:
    """The same for one stress at the nodes and in the elements."""
    return " ".join(re.findall(r"[^\W_]+", _WHERE.sub(" ", without_stress_words(variable.meaning))))


def _merit(variable: Variable) -> tuple[bool, Location]:
    """The least is best. A mechanical strain is, since it holds no thermal expansion."""
    is_mechanical = kind_of(variable.meaning) == "strain" and _MECHANICAL.search(variable.meaning)
    return not is_mechanical, variable.location
