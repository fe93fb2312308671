"""What a report says, as plain data. Every life is in repeats of the schedule."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress.fatigue import DamagingCycles

Integers = NDArray[np.int64]
Value = str | int | float | None
"""Text is shown as it is, a float to four figures, and None as a dash."""


@dataclass(frozen=True)
class InputFile:
    name: str
    role: str
    size: int
    sha256: str

    @classmethod
    def of(cls, path: Path, role: str, name: str | None = None) -> Self:
        """Take the checksum now, so call it when the file is read."""
        with path.expanduser().open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            return cls(name or path.name, role, os.fstat(file.fileno()).st_size, digest)


@dataclass(frozen=True)
class Table:
    """``text`` is shown below the rows in a fixed font, as for a material's file."""

    title: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[Value]] = ()
    text: str = ""


@dataclass(frozen=True)
class EventLine:
    name: str
    repeats: float = 1
    seconds: float | None = None
    """How long one pass takes."""


class Loop(NamedTuple):
    stress: Floats
    strain: Floats


class Details(Protocol):
    """One node's schedule, as `ScheduleMap.details` gives it."""

    @property
    def cycles(self) -> DamagingCycles: ...
    @property
    def start_event(self) -> Integers: ...
    @property
    def end_event(self) -> Integers: ...
    @property
    def stress(self) -> Sequence[Floats]: ...
    @property
    def strain(self) -> Sequence[Floats] | None: ...
    @property
    def normal(self) -> Floats | None: ...
    @property
    def shear_direction(self) -> Floats | None: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class HotSpot:
    node: str = ""
    """Its number, with any instance or face. Empty for a job without a mesh."""
    life: float
    """0 for a static failure, and infinite without damage."""
    point: Sequence[float] | None = None
    outwards: Sequence[float] | None = None
    """The surface's normal, along which the map looks at it."""
    region: str = ""
    stress_unit: str | None = None
    interval: tuple[float, float] | None = None
    facts: Mapping[str, Value] = field(default_factory=dict)
    """More lines for its table, such as {"Safety factor": 1.3}."""
    failure: str = ""
    """Why it breaks at once, if it does."""
    details: Details | None = None
    loops: Mapping[int, Loop] = field(default_factory=dict)
    """Of some events, a finer history than ``details`` has."""
    event_shares: Sequence[float] | Floats | None = None
    """Each event's share of the damage. They add up to 1."""


@dataclass(frozen=True, kw_only=True, eq=False)
class FactorMap:
    """A factor that is safe from 1 upwards, such as a safety factor or the factor on the load."""

    name: str
    values: Floats
    """For each node, also of a job without a mesh. NaN where there is none."""
    node: str = ""
    """Where it is least."""
    cap: float = np.inf
    """A value of this size means "at least"."""


@dataclass(frozen=True, kw_only=True, eq=False)
class MeshLives:
    points: Floats
    faces: Sequence[Integers]
    """The skin, in blocks as `Surface` has them. Without any, the nodes are drawn as dots."""
    node_ids: Integers
    life: Floats
    """NaN where a node has no result."""
    screened: NDArray[np.bool_] | None = None
    """Where the life is a lower bound."""
    excluded: NDArray[np.bool_] | None = None
    """Where it is NaN because the user left the node out."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Contents:
    title: str
    life: float
    """The shortest."""
    events: Sequence[EventLine]
    hot_spots: Sequence[HotSpot]
    """The worst first. A job without a mesh has its one point here."""
    counted: str = "strain"
    """What the ranges and means of the cycles are of, such as "shear strain"."""
    interval: tuple[float, float] | None = None
    """The 90 % interval of the shortest life."""
    target: float | None = None
    unit: str | None = None
    per_repeat: float = 1.0
    """How many of ``unit`` one repeat of the schedule is."""
    unsolved: int = 0
    """How many nodes have no result. With any, the verdict is never a plain pass."""
    facts: Mapping[str, Value] = field(default_factory=dict)
    """More lines for the summary, such as the damage model and the count of nodes."""
    mesh: MeshLives | None = None
    factors: Sequence[FactorMap] = ()
    inputs: Sequence[InputFile] = ()
    tables: Sequence[Table] = ()
    """The events, the regions and the materials."""
    job_text: str = ""
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def life_unit(self) -> str:
        return self.unit or "repeats"
