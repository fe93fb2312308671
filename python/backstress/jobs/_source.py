"""Where a job's stresses come from: FE results, or a Kt at one point of a surface."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from backstress._checks import suggestion
from backstress._components import STRESSES
from backstress._errors import InputError
from backstress.io.fe import noted_companions, parse_order
from backstress.jobs._faults import Faults
from backstress.jobs._file import existing
from backstress.jobs._keys import JobKeys
from backstress.parts import Case, Part, find_case, read_part

# The stresses that a free surface can have, whose normal is z.
_NOMINAL = ("sig_xx", "sig_yy", "tau_xy")
POINT_NORMAL = np.array([[0.0, 0.0, 1.0]])
_OF_RESULTS = ("mesh", "order", "stress_scale", "length_unit", "static", "pressure", "surface")


@dataclass(frozen=True, eq=False)
class Source:
    part: Part
    files: Sequence[Path]
    static: Case | None = None
    kt: dict[str, float] | None = None

    @property
    def is_point(self) -> bool:
        return self.kt is not None

    @property
    def every(self) -> Sequence[Case]:
        return self.part._model.cases

    @property
    def cases(self) -> list[Case]:
        """The fields on offer to a load."""
        return [case for case in self.every if not case.is_spare and case is not self.static]

    @property
    def only_case(self) -> Case | None:
        """The field of a channel that names none."""
        return self.cases[0] if len(self.cases) == 1 else None

    def case(self, label: str | int) -> Case:
        try:
            return find_case(self.every, label)
        except InputError:
            if self.kt is None or label not in _NOMINAL:
                raise
        raise InputError(
            f"{label} has no Kt. Give each its own: kt = {{ sig_xx = 2, tau_xy = 1.5 }}"
        )


def read_source(job: Path, keys: JobKeys, faults: Faults) -> Source | None:
    """None if it has a fault."""
    if faults.touch("results", "kt"):
        return None
    if keys.kt is not None and keys.results is not None:
        faults.add("kt", "It is for a job without results, whose stresses hold their notches.")
    elif keys.kt is not None:
        return _point(keys, keys.kt, faults)
    elif keys.results is not None:
        return _part(job, keys, keys.results, faults)
    else:
        faults.add("results", "It is missing. Give the FE result files, or kt for a single notch.")
    return None


def _point(keys: JobKeys, given: float | dict[str, float], faults: Faults) -> Source | None:
    for key in _OF_RESULTS:
        if getattr(keys, key) != getattr(JobKeys, key):
            faults.add(key, "It is for FE results, but the job has a kt. Leave it out.")
    kt = given if isinstance(given, dict) else {_NOMINAL[0]: given}
    for name in kt:
        if name not in _NOMINAL:
            hint = suggestion(name, _NOMINAL)
            faults.add(f"kt.{name}", f"A nominal stress is one of: {', '.join(_NOMINAL)}.{hint}")
    if faults.touch("kt"):
        return None
    fields = {name: factor * np.eye(6)[[STRESSES.index(name)]] for name, factor in kt.items()}
    return Source(read_part(fields, order="xx,yy,zz,xy,xz,yz"), [], kt=kt)


def _part(job: Path, keys: JobKeys, names: Sequence[str], faults: Faults) -> Source | None:
    files, mesh = [], None
    for name in names:
        with faults.at("results"):
            files.append(existing(job, name))
    with faults.at("mesh"):
        mesh = None if keys.mesh is None else existing(job, keys.mesh)
    with faults.at("order"):
        if keys.order is not None:
            parse_order(keys.order)
    if faults.touch("results", "mesh", "order", "stress_scale"):
        return None
    with faults.at("results"):
        with noted_companions() as others:
            part = read_part(*files, mesh=mesh, order=keys.order, stress_scale=keys.stress_scale)
        static = None
        with faults.at("static"):
            static = None if keys.static is None else find_case(part._model.cases, keys.static)
        return Source(part, [*files, *filter(None, [mesh]), *others], static)
    return None
