"""The tables of a job file. Each key declares its kind of value and its default here."""

# ruff: noqa: RUF009  # _key returns a field.

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from backstress.design import LENGTH_UNITS
from backstress.fatigue import CRITERIA, METHODS, MODELS
from backstress.jobs import _values as kinds
from backstress.jobs._values import by_name, one_of, several
from backstress.notches import Rule
from backstress.parts import Pressure, SurfaceRule

FORMAT = 1


def _key(kind: kinds.Kind, default: Any = None) -> Any:
    return field(default=default, metadata={"kind": kind})


@dataclass(frozen=True)
class Keys:
    at: str = ""
    """The table's own path, with a dot after it. It starts the names of its keys in errors."""


@dataclass(frozen=True)
class ChannelKeys(Keys):
    name: str = ""
    field: str | int | None = _key(kinds.label)
    scale: float | None = _key(kinds.finite)
    offset: float = _key(kinds.finite, 0.0)
    values: tuple[float, ...] | None = _key(several(kinds.finite))


@dataclass(frozen=True)
class EventKeys(Keys):
    name: str | None = _key(kinds.name)
    repeats: float = _key(kinds.repeats, 1.0)
    scale: float = _key(kinds.finite, 1.0)
    loads: str | None = _key(kinds.text)
    table: str | None = _key(kinds.name)
    decimal: Literal["point", "comma"] | None = _key(one_of(("point", "comma")))
    columns: dict[str, str] | None = _key(by_name(kinds.text))
    values: tuple[float, ...] | None = _key(several(kinds.finite))
    sequence: tuple[str | int, ...] | None = _key(several(kinds.label))
    channels: tuple[ChannelKeys, ...] = field(default=(), metadata={"named": ChannelKeys})


@dataclass(frozen=True)
class RegionKeys(Keys):
    name: str | None = _key(kinds.name)
    material: str | None = _key(kinds.name)
    set: tuple[str, ...] | None = _key(several(kinds.name))
    property: tuple[str, ...] | None = _key(several(kinds.name))
    fe_material: tuple[str, ...] | None = _key(several(kinds.name))
    nodes: tuple[int, ...] | None = _key(several(kinds.whole))
    instance: tuple[str, ...] | None = _key(several(kinds.name))
    exclude: bool = _key(kinds.flag, False)
    roughness: float | None = _key(kinds.positive)
    strength_factor: float = _key(kinds.positive, 1.0)
    support: bool = _key(kinds.flag, False)
    gradient: float | None = _key(kinds.positive)
    survival: float | None = _key(kinds.probability)
    scatter: float | None = _key(kinds.at_least_one)
    family: str | None = _key(kinds.text)


@dataclass(frozen=True)
class LifeKeys(Keys):
    unit: str | None = _key(kinds.text)
    length: float | None = _key(kinds.positive)
    target: float | None = _key(kinds.positive)
    survival: float | None = _key(kinds.probability)


@dataclass(frozen=True)
class SafetyKeys(Keys):
    criterion: str | None = _key(one_of(CRITERIA))
    load_factor: bool = _key(kinds.flag, False)


@dataclass(frozen=True)
class JobKeys(Keys):
    format: int = _key(kinds.whole, FORMAT)
    title: str | None = _key(kinds.text)
    results: tuple[str, ...] | None = _key(several(kinds.text))
    kt: float | dict[str, float] | None = _key(by_name(kinds.positive, or_one=True))
    mesh: str | None = _key(kinds.text)
    order: str | None = _key(kinds.text)
    stress_scale: float | None = _key(kinds.positive)
    length_unit: str | None = _key(one_of(LENGTH_UNITS))
    static: str | int | None = _key(kinds.label)
    pressure: Pressure | None = _key(by_name(kinds.finite, or_one=True))
    surface: SurfaceRule = _key(one_of(get_args(SurfaceRule)), "free")
    model: str | None = _key(one_of(MODELS))
    method: str | None = _key(one_of(METHODS))
    rule: Rule | None = _key(one_of(get_args(Rule)))
    tol: float = _key(kinds.positive, 1e-3)
    screen: float | None = _key(kinds.at_least_one)
    hot_spots: int = _key(kinds.whole, 5)
    outputs: tuple[str, ...] = _key(several(kinds.text), ())
    life: LifeKeys = field(default=LifeKeys("life."), metadata={"table": LifeKeys})
    safety: SafetyKeys = field(default=SafetyKeys("safety."), metadata={"table": SafetyKeys})
    channels: tuple[ChannelKeys, ...] = field(default=(), metadata={"named": ChannelKeys})
    region: tuple[RegionKeys, ...] = field(default=(), metadata={"tables": RegionKeys})
    event: tuple[EventKeys, ...] = field(default=(), metadata={"tables": EventKeys})
