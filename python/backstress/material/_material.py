"""The material: its tables, and the checks that span them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Self

from .._checks import check_format, suggestion
from .._errors import MaterialError
from . import _toml
from ._backstresses import Backstresses
from ._cyclic_curve import CyclicCurve
from ._elastic import Elastic, Unstated
from ._fatigue import Fatigue
from ._hardening import check_hardening_factor
from ._isotropic import Isotropic
from ._johnson_cook import JohnsonCook
from ._kinematic import DEFAULT_KINEMATIC, IMPLIED_KINEMATIC, Kinematic
from ._nonproportional import Nonproportional
from ._ratcheting import Ratcheting
from ._stress_life import StressLife
from ._table import Table

# Units are compared at this plastic strain, since K and the saturations may lie far beyond use.
_TYPICAL_STRAIN = 0.01
# The tables that mean something in a material that never yields.
_WITHOUT_FLOW = frozenset({"elastic", "fatigue", "stress_life"})
# About that of a metal.
_MODULUS_OVER_KNEE = 1000


@dataclass(frozen=True, init=False, repr=False)
class Material:
    """An immutable material, built from keywords named as the tables of its TOML file.

    ``elastic`` and one of ``cyclic_curve`` and ``kinematic`` are required, but for an S-N life
    ``stress_life`` is enough. Each is a dict of the table's keys, or an instance of its class:

        Material(elastic={"E": 200e3, "nu": 0.3}, cyclic_curve={"K": 670, "n": 0.125})

    Any unit of stress will do, if all values share it. Bad values raise ``MaterialError``.
    """

    name: str
    elastic: Elastic = field(metadata={"table": Elastic})
    cyclic_curve: CyclicCurve | None = field(metadata={"table": CyclicCurve})
    kinematic: Kinematic | None = field(metadata={"table": Kinematic})
    isotropic: Isotropic | None = field(metadata={"table": Isotropic})
    nonproportional: Nonproportional | None = field(metadata={"table": Nonproportional})
    johnson_cook: JohnsonCook | None = field(metadata={"table": JohnsonCook})
    fatigue: Fatigue | None = field(metadata={"table": Fatigue})
    ratcheting: Ratcheting | None = field(metadata={"table": Ratcheting})
    stress_life: StressLife | None = field(metadata={"table": StressLife})

    def __init__(
        self, /, *, name: str = "unnamed", **tables: Table | Mapping[str, Any] | None
    ) -> None:
        if not isinstance(name, str):
            raise MaterialError(f"name is {name!r}, but must be text in quotes.")
        for key in tables:
            if key not in _TABLES:
                raise _unknown_key(key)
        stated = {key for key, table in tables.items() if table is not None}
        if "elastic" not in stated and not ("stress_life" in stated and stated <= _WITHOUT_FLOW):
            raise MaterialError("elastic is missing. Give an [elastic] table with E and nu.")

        object.__setattr__(self, "name", name)
        for key, kind in _TABLES.items():
            given = tables.get(key)
            object.__setattr__(self, key, None if given is None else kind._from(given))
        if "elastic" not in stated:
            object.__setattr__(self, "elastic", Unstated())
            return
        if self.stress_life:
            self.stress_life._check_unit(self.elastic)
            if self._tables.keys() <= _WITHOUT_FLOW:
                return
        self._check_units()
        self._check_yield_radius()
        check_hardening_factor(self.cyclic_curve, self.isotropic, self.nonproportional)

    @classmethod
    def load(cls, name_or_path: str | os.PathLike[str]) -> Self:
        """Return a built-in material, such as "316L", or read a TOML file."""
        path = _toml.locate(name_or_path)
        try:
            return cls(**_toml.read(path))
        except MaterialError as error:
            raise MaterialError(f"{path}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file that ``load`` reads back as an equal material."""
        _toml.write(path, {"name": self.name, **self._to_dict()})

    def replace(
        self, *, name: str | None = None, **tables: Table | Mapping[str, Any] | None
    ) -> Self:
        """Return a variant of this material.

        A dict changes only the keys that it names, a table's class replaces the whole table, and
        None removes it: ``steel.replace(kinematic={"chi": 8}, nonproportional=None)``.
        """
        current = self._tables
        changeable = {"kinematic": IMPLIED_KINEMATIC, **current}
        for key, change in tables.items():
            if isinstance(change, Mapping) and key in changeable:
                tables[key] = changeable[key]._updated(change)
        return type(self)(name=self.name if name is None else name, **{**current, **tables})

    @cached_property
    def backstresses(self) -> Backstresses:
        """The kinematic constants in use, whether given or derived from the cyclic curve."""
        if self.stress_life and self._tables.keys() <= _WITHOUT_FLOW:
            raise MaterialError(
                f'The material "{self.name}" has no cyclic curve, and this calculation needs one. '
                'Add [cyclic_curve] with K and n, or use the model "stress-life", which needs none.'
            )
        return (self.kinematic or DEFAULT_KINEMATIC)._resolve(self.cyclic_curve)

    @property
    def stress_limit(self) -> float:
        """The von Mises stress that uniaxial loading approaches, or infinity if there is none."""
        return self.backstresses._stress_limit + self._voce_growth - self._voce_drop

    def __repr__(self) -> str:
        arguments = {"name": self.name, **self._tables}
        lines = "".join(f"    {key}={value!r},\n" for key, value in arguments.items())
        return f"{type(self).__name__}(\n{lines})"

    def __getstate__(self) -> dict[str, Any]:
        # A pickle holds what the file does, so that the classes of the tables may change.
        return {"format": _toml.FORMAT, "name": self.name, "tables": self._to_dict()}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        check_format("material", stored["format"], _toml.FORMAT)
        Material.__init__(self, name=stored["name"], **stored["tables"])

    def _to_dict(self) -> dict[str, dict[str, Any]]:
        return {key: table._to_dict() for key, table in self._tables.items()}

    @property
    def _tables(self) -> dict[str, Table]:
        return {key: table for key in _TABLES if isinstance(table := getattr(self, key), Table)}

    @property
    def _has_elastic(self) -> bool:
        return isinstance(self.elastic, Elastic)

    @property
    def _rough_elastic(self) -> Elastic:
        """For checks of scale, and for strains that nothing counts."""
        if self._has_elastic:
            return self.elastic
        assert self.stress_life is not None
        return Elastic(E=_MODULUS_OVER_KNEE * self.stress_life.knee_amplitude, nu=0.3)

    @property
    def _scale_in_words(self) -> str:
        if self._has_elastic or self.stress_life is None:
            return f"E = {self.elastic.E:g}"
        return f"knee_amplitude = {self.stress_life.knee_amplitude:g}"

    @property
    def _kinematic_rule(self) -> str:
        return (self.kinematic or DEFAULT_KINEMATIC).rule

    @property
    def _voce_growth(self) -> float:
        growth = self.isotropic.saturation if self.isotropic and self.isotropic.rate else None
        return growth or 0.0

    @property
    def _voce_drop(self) -> float:
        drop = self.isotropic.drop if self.isotropic and self.isotropic.drop_rate else None
        return drop or 0.0

    @property
    def _yield_radii(self) -> tuple[float, float]:
        """The least and the largest that the yield radius ever is."""
        changes = self.isotropic._radius_changes() if self.isotropic else [0.0]
        radius = self.backstresses.yield_radius
        return radius + min(changes), radius + max(changes)

    def _check_yield_radius(self) -> None:
        terms = self.backstresses
        if terms.surfaces and (self._voce_growth or self._voce_drop or self.johnson_cook):
            rule = self.isotropic and self.isotropic.rule
            key = "johnson_cook" if self.johnson_cook else f'isotropic.rule = "{rule}"'
            raise MaterialError(
                f'{key} changes the yield radius, but the surfaces of "{terms.surfaces}" have '
                "fixed sizes. Remove it, or choose another kinematic rule."
            )
        if self._yield_radii[0] <= 0:
            key, size = (
                ("drop", self._voce_drop) if self._voce_drop else ("saturation", self._voce_growth)
            )
            raise MaterialError(
                f"isotropic.{key} is {size:g}, which would shrink the yield "
                f"radius of {terms.yield_radius:g} to nothing."
            )

    def _check_units(self) -> None:
        if curve := self.cyclic_curve:
            source = f"cyclic_curve.K = {curve.K:g} and n = {curve.n:g}"
            self.elastic._check_same_unit(curve.K * _TYPICAL_STRAIN**curve.n, source)
        self.elastic._check_same_unit(
            self.backstresses._rough_stress(_TYPICAL_STRAIN),
            "kinematic.yield_radius and kinematic.saturation",
        )


Material.__module__ = "backstress"

_TABLES: Mapping[str, type[Table]] = {
    entry.name: entry.metadata["table"] for entry in fields(Material) if entry.metadata
}


def _unknown_key(key: str) -> MaterialError:
    homes = [name for name, kind in _TABLES.items() if key in {f.name for f in fields(kind)}]
    if homes:
        hint = f" It belongs in {' or '.join(f'[{name}]' for name in homes)}."
    else:
        hint = suggestion(key, ["name", *_TABLES])
    return MaterialError(f"{key} is an unknown key.{hint} The tables are: {', '.join(_TABLES)}.")
