"""Reading a job file into its tables, with every key and kind of value checked."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from backstress._errors import InputError
from backstress.jobs._faults import Faults
from backstress.jobs._keys import (
    FORMAT,
    ChannelKeys,
    EventKeys,
    JobKeys,
    Keys,
    LifeKeys,
    RegionKeys,
    SafetyKeys,
)
from backstress.jobs._values import refuse
from backstress.material import parsed_toml

_Table = TypeVar("_Table", bound=Keys)

_HOMES: dict[type[Keys], str] = {
    JobKeys: "at the top of the file, above the first table",
    RegionKeys: "under [[region]]",
    EventKeys: "under [[event]]",
    ChannelKeys: "to a channel, under [event.channels]",
    LifeKeys: "under [life]",
    SafetyKeys: "under [safety]",
}


def read_job(path: Path, faults: Faults) -> tuple[JobKeys, str]:
    """The keys, in which one with a fault has its default, and the text."""
    try:
        document, text = parsed_toml(path)
    except InputError as error:
        advice = " In a path, write / in place of \\." * ("\\" in str(error))
        raise InputError(f"{path}: {error}{advice}") from None
    version = document.get("format")
    if version is None:
        faults.add("format", f"It is missing. Start the file with the line: format = {FORMAT}")
    elif type(version) is int and version > FORMAT:
        faults.add(
            "format",
            f"It is {version}, newer than the format {FORMAT} that this version reads. Upgrade "
            "backstress.",
        )
        faults.stop_if_any()
    elif version == 0:
        faults.add("format", f"It is 0, but must be {FORMAT}.")
    if {"elastic", "stress_life"} & set(document) and not {"region", "event"} & set(document):
        raise InputError(f"{path}: this is a material, not a job. Name it in a job's [[region]].")
    return _table(JobKeys, document, "", faults), text


def beside(job: Path, name: str) -> Path:
    """A job's paths are from its own folder. One from Windows serves elsewhere too."""
    try:
        return job.parent / Path(name.replace("\\", "/")).expanduser()
    except RuntimeError:
        raise InputError(f"{name}: there is no such home folder.") from None


def existing(job: Path, name: str) -> Path:
    path = beside(job, name)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if not path.exists():
        others = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
        near = difflib.get_close_matches(path.name, others, n=1, cutoff=0.75)
        advice = f'Did you mean "{near[0]}"?' if near else "Paths are from the job's own folder."
        raise InputError(f"There is no file {path}. {advice}")
    return path


def _known(kind: type[Keys]) -> dict[str, Mapping[str, Any]]:
    return {key.name: key.metadata for key in fields(kind) if key.metadata}


def _table(kind: type[_Table], given: object, at: str, faults: Faults, **more: Any) -> _Table:
    known, found = _known(kind), {}
    if not isinstance(given, dict):
        example = "such as { field = 1, scale = 0.001 }" if kind is ChannelKeys else "of keys"
        with faults.at(at.removesuffix(".")):
            refuse(given, f"one table {example}")
        given = {}
    for key, value in given.items():
        if key in known:
            with faults.at(at + key):
                found[key] = _value(known[key], value, at + key, faults)
        else:
            _unknown(kind, key, at, faults)
    return kind(at=at, **found, **more)


def _value(declared: Mapping[str, Any], value: object, key: str, faults: Faults) -> Any:
    if "table" in declared:
        return _table(declared["table"], value, f"{key}.", faults)
    if "tables" in declared:
        tables = enumerate(value if isinstance(value, list) else [value], start=1)
        return tuple(_table(declared["tables"], t, f"{key}[{i}].", faults) for i, t in tables)
    if "named" in declared:
        if not isinstance(value, dict) or not value:
            refuse(value, "a table with a line for each channel, such as force = { field = 1 }")
        return tuple(
            _table(declared["named"], table, f"{key}.{_quoted(name)}.", faults, name=name)
            for name, given in value.items()
            for table in (given if isinstance(given, list) and given else [given])
        )
    return declared["kind"](value)


def _unknown(kind: type[Keys], key: str, at: str, faults: Faults) -> None:
    known = _known(kind)
    homes = [home for other, home in _HOMES.items() if key in _known(other)]
    near = difflib.get_close_matches(key.lower(), known, n=1, cutoff=0.8 if homes else 0.6)
    if near:
        advice = f'Did you mean "{near[0]}"?'
        faults.excuse(at + near[0])
    elif homes:
        advice = f"It belongs {' or '.join(homes)}."
        faults.excuse(key)
    else:
        advice = f"The keys are: {', '.join(known)}."
    faults.add(at + _quoted(key), f"There is no such key here. {advice}")


def _quoted(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key) else f'"{key}"'
