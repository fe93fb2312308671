"""The kinds of value that a job's keys take. Each returns the value as it is used, or raises."""

import json
import math
import reprlib
from collections.abc import Callable, Collection
from typing import Any, NoReturn

from backstress._checks import suggestion
from backstress._errors import InputError

Kind = Callable[[Any], Any]
_LARGEST = 1e300


def refuse(value: object, wanted: str, hint: str = "") -> NoReturn:
    is_word = isinstance(value, bool) or (isinstance(value, str) and len(value) < 80)
    shown = json.dumps(value, ensure_ascii=False) if is_word else reprlib.repr(value)
    raise InputError(f"It is {shown}, but must be {wanted}.{hint}")


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        refuse(value, "some text in quotes")
    if "\N{REPLACEMENT CHARACTER}" in value:
        raise InputError("It is in an unknown encoding. Save the job as UTF-8.")
    if not value.isprintable() and any(ord(letter) < ord(" ") for letter in value):
        refuse(value, "one line of text", " In a path, write / in place of \\.")
    return value


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        refuse(value, "true or false, without quotes")
    return value


def number(wanted: str = "a number", holds: Callable[[float], bool] = math.isfinite) -> Kind:
    def checked(value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            refuse(value, wanted, " Write it without quotes or a unit." * isinstance(value, str))
        if not (abs(value) < _LARGEST and holds(value)):
            refuse(value, wanted)
        return float(value)

    return checked


finite = number()
positive = number("a number above zero", lambda x: x > 0)
at_least_one = number("a number, 1 or more", lambda x: x >= 1)
repeats = number("a number, 1 or more and at most 1e15", lambda x: 1 <= x <= 1e15)
probability = number("a fraction between 0 and 1, such as 0.977", lambda x: 0 < x < 1)


def whole(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 0 <= value < 2**63:
        refuse(value, "a whole number, 0 or more")
    return value


def label(value: object) -> str | int:
    """A name, or a number that stands for one."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        refuse(value, "a name in quotes, or a whole number")
    return text(value) if isinstance(value, str) else value


def name(value: object) -> str:
    return str(label(value))


def one_of(choices: Collection[str]) -> Kind:
    def checked(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            refuse(value, f"one of: {', '.join(choices)}", suggestion(value, choices))
        return value

    return checked


def several(kind: Kind) -> Kind:
    """A list, or one value that stands for a list of one."""

    def checked(value: object) -> tuple[Any, ...]:
        if value == []:
            raise InputError("The list is empty. Fill it, or leave the key out.")
        if not isinstance(value, list):
            return (kind(value),)
        return tuple(_entry(kind, each, f"Entry {i}") for i, each in enumerate(value, start=1))

    return checked


def by_name(kind: Kind, *, or_one: bool = False) -> Kind:
    """A table of values under any names. With ``or_one``, a single value will also do."""

    def checked(value: object) -> Any:
        if not isinstance(value, dict):
            return kind(value) if or_one else refuse(value, "a table, as in { name = value }")
        if not value:
            raise InputError("The table is empty. Fill it, or leave the key out.")
        return {key: _entry(kind, each, f'"{key}"') for key, each in value.items()}

    return checked


def _entry(kind: Kind, value: object, which: str) -> Any:
    try:
        return kind(value)
    except InputError as error:
        raise InputError(f"{which}{str(error).removeprefix('It')}") from None
