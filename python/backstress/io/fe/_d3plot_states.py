"""The states of an LS-DYNA d3plot family, and the tensors in each."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import warn
from backstress.io.fe._d3plot_layout import END_MARK, Elements, Layout, family
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Values

_ELEMENTS_AT_ONCE = 2**14
# A flag of the output is 1000 if it holds for shells and solids, and 999 if only for solids.
_FOR_ALL, _FOR_SOLIDS = 1000, 999


@dataclass(frozen=True)
class State:
    layout: Layout
    path: Path
    start: int
    """In bytes."""
    time: float

    def words(self, first: int, count: int) -> Values:
        offset = self.start + first * self.layout.word
        return np.fromfile(self.path, self.layout.real, count, offset=offset)

    def points(self) -> Floats:
        """Where the nodes are now, if the file tells."""
        layout, points = self.layout, self.layout.points
        if layout.control["iu"] and not layout.has_modes:
            points = self.words(1 + layout.control["nglbv"], points.size).reshape(-1, 3)
        return points.astype(np.float64)

    def taken(self, elements: Elements, columns: Integers) -> Values:
        """These words of each element. Those that are not written have zeros."""
        rows = np.flatnonzero(elements.is_written)
        found = np.zeros((len(elements.ids), *columns.shape), self.layout.real)
        for at in range(0, len(rows), _ELEMENTS_AT_ONCE):
            some = rows[at : at + _ELEMENTS_AT_ONCE]
            words = self.words(elements.start + at * elements.width, len(some) * elements.width)
            found[some] = words.reshape(len(some), -1)[:, columns]
        return found

    def is_there(self, elements: Elements) -> NDArray[np.bool_]:
        if elements.alive is None:
            return elements.is_written
        return np.asarray(
            elements.is_written & (self.words(elements.alive, len(elements.ids)) != 0)
        )


def states_of(path: Path, layout: Layout) -> Iterator[State]:
    members = family(path)
    if missing := next((n for n, found in enumerate(members, start=1) if n != found), 0):
        message = f"{path}: {path.name}{missing:02} is missing, and with it some of the states."
        warn(message)
    size, latest = layout.state_words * layout.word, -np.inf
    for member in (path, *members.values()):
        at, end = layout.first_state if member is path else 0, member.stat().st_size
        while at < end or at == 0:
            times = np.fromfile(member, layout.real, 1, offset=at)
            if len(times) and times[0] == END_MARK:
                break
            if at + size > end:
                raise EOFError(f"{member.name} ends within a state")
            if not (times[0] >= latest or layout.has_modes):
                raise ValueError(f"the time goes back in {member.name}, as if of another run")
            latest = times[0]
            yield State(layout, member, at, float(str(times[0])))
            at += size


@dataclass(frozen=True)
class Columns:
    """Where the results are among an element's words: (points, 6), (points,) and (points, 6)."""

    stress: Integers
    plastic_strain: Integers
    strain: Integers | None
    """A shell has it at its bottom and top only."""


def columns_of(layout: Layout, elements: Elements) -> Columns | None:
    """None if there is no stress."""
    control, is_solid = layout.control, elements is layout.solids
    written = (_FOR_ALL, _FOR_SOLIDS) if is_solid else (_FOR_ALL,)
    if not len(elements.ids) or not elements.width or control["ioshl1"] not in written:
        return None
    is_plastic = control["ioshl2"] in written
    size = 6 + is_plastic + control["neiph" if is_solid else "neips"]
    points = elements.width // max(size, 1) if is_solid else layout.layers
    if size < 6 or not 0 < points * size <= elements.width:
        raise ValueError("its elements have fewer words than results")
    starts = size * np.arange(points)
    strains = None
    if _has_strain(layout) and is_solid:
        strains = starts + size - 6 if control["neiph"] >= 6 else None
    elif _has_strain(layout):
        before = 8 * (control["ioshl3"] == _FOR_ALL) + 3 * (control["ioshl4"] == _FOR_ALL)
        strains = points * size + before * (elements is layout.shells) + np.array([0, 6])
    tensor = np.arange(6)
    return Columns(
        starts[:, None] + tensor,
        starts[: points * is_plastic] + 6,
        None if strains is None else strains[:, None] + tensor,
    )


def _has_strain(layout: Layout) -> bool:
    """The file shows it only by the number of words that a shell has, even where there is none."""
    control = layout.control
    if control["idtdt"] >= 100:
        # With tensors of plastic or thermal strain too, its place is not certain.
        return control["idtdt"] // 100 == 100
    flags = [control[f"ioshl{i}"] == _FOR_ALL for i in range(1, 5)]
    in_layers = layout.layers * (6 * flags[0] + flags[1] + control["neips"])
    if control["nv2d"]:
        return control["nv2d"] - in_layers - 8 * flags[2] - 4 * flags[3] >= 12
    return control["nv3dt"] - in_layers >= 12
