"""Arguments and options that mean the same in every command."""

import functools
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

_Command = Callable[..., None]
_Value = TypeVar("_Value")

FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def once_each(items: Iterable[tuple[str, _Value]]) -> dict[str, _Value]:
    """The values of a repeated option by key. A key may not come again with another value."""
    found: dict[str, _Value] = {}
    for key, value in items:
        if found.setdefault(key, value) != value:
            raise click.BadParameter(f"{key!r} is given twice.")
    return found


def pairs(
    example: str, split: Callable[[str, str], tuple[str, str, str]], verb: str
) -> Callable[[click.Context, click.Parameter, tuple[str, ...]], dict[str, str]]:
    """The callback of an option KEY=VALUE that can be repeated, once for each key."""

    def parse(_: click.Context, __: click.Parameter, words: tuple[str, ...]) -> dict[str, str]:
        found = {}
        for word in words:
            key, _equals, value = (part.strip() for part in split(word, "="))
            if not key or not value:
                raise click.BadParameter(f'{word!r} is not of the form "{example}".')
            if key in found:
                raise click.BadParameter(f"{key!r} is {verb} twice.")
            found[key] = value
        return found

    return parse


def _parse_specimen(
    _: click.Context, __: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, float]:
    try:
        sizes = [(key.strip(), float(size)) for key, size in (pair.split("=") for pair in pairs)]
    except ValueError:
        raise click.BadParameter("give one dimension each time, as in diameter=16.") from None
    return once_each(sizes)


_column = click.option(
    "--column",
    "rename",
    multiple=True,
    metavar="NAME=COMPONENT",
    callback=pairs("Strain 1=eps_xx", str.rpartition, "mapped"),
    help='Read a column, by heading or position, under another name: "Strain 1=eps_xx [%]".',
)
_ignore = click.option(
    "--ignore", multiple=True, metavar="NAME", help="Leave out a column, by heading or position."
)
_table = click.option("--table", metavar="NAME", help="The sheet, or block of text, to read.")
_decimal = click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if it is in doubt."
)
_FOR_TABLES = {"rename": _column, "ignore": _ignore, "table": _table, "decimal": _decimal}
_FOR_HISTORIES = {
    **_FOR_TABLES,
    "shear": click.option(
        "--shear",
        type=click.Choice(["engineering", "tensor"]),
        help="What a shear strain such as E12 is. One called gamma is an engineering strain.",
    ),
    "specimen": click.option(
        "--specimen",
        multiple=True,
        metavar="KEY=MM",
        callback=_parse_specimen,
        help="diameter, bore, width, thickness, area or gauge, where the file does not state it.",
    ),
    "nominal": click.option(
        "--nominal", is_flag=True, help="Convert the file's engineering values to true ones."
    ),
}


def _gathered(group: Mapping[str, Callable[[_Command], _Command]], command: _Command) -> _Command:
    """Add a group of options, which the command gets together as ``reading``."""

    @functools.wraps(command)
    def gathering(**options: Any) -> None:
        command(reading={name: options.pop(name) for name in group}, **options)

    for option in reversed(list(group.values())):
        option(gathering)
    return gathering


reading = functools.partial(_gathered, _FOR_HISTORIES)
table_reading = functools.partial(_gathered, _FOR_TABLES)


control = click.option(
    "--control",
    type=click.Choice(["strain", "stress"]),
    help="Which to follow where the file has both the strain and the stress of a component.",
)
plot = click.option("--plot", type=FILE, help="Draw the result, as .png, .svg or .pdf.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
tol = click.option(
    "--tol", type=float, metavar="TOL", help="The integrator's relative tolerance, such as 1e-8."
)


_FOR_LONG_RUNS = (
    click.option("--threads", type=click.IntRange(min=1), help="By default, one for each core."),
    click.option(
        "--chunk-size", type=click.IntRange(min=1), help="The nodes in each piece of work."
    ),
    click.option(
        "--checkpoint",
        type=click.Path(path_type=Path),
        metavar="FOLDER",
        help="Keep finished chunks here, and resume from them.",
    ),
    click.option("--scheduler", "client", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def long_run(command: _Command) -> _Command:
    """Add the options that say where a map runs, and in what pieces."""
    for option in reversed(_FOR_LONG_RUNS):
        option(command)
    return command
