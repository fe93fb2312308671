"""Which columns of a table make up a load history."""

import difflib
import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, Unpack

from backstress._arrays import Floats
from backstress._components import COMPONENTS, STRAINS, STRESSES
from backstress._errors import InputError, warn
from backstress.io.tables import _specimen, _units
from backstress.io.tables._machines import channel_of
from backstress.io.tables._reader import Columns, TableOptions, open_columns
from backstress.io.tables._sources import Choice, Source, chosen_sources
from backstress.io.tables._spellings import COUNTERS, RECORD_NAMES, component_called
from backstress.io.tables._table import Heading, Table
from backstress.io.tables._title import stated_dimensions

Control = Literal["strain", "stress"]

# Columns that are plainly no load, so that leaving them out needs no warning.
_BOOKKEEPING = COUNTERS | {"t", "p", "f_np"}
# Each condition of Johnson and Cook, and what the load is without it.
_WITHOUT = {"time": "quasi-static", "temperature": "at the reference temperature"}


class HistoryOptions(TableOptions, total=False):
    shear: Literal["engineering", "tensor"] | None
    specimen: Mapping[str, float]
    nominal: bool


def read_history(
    path: str | os.PathLike[str],
    *,
    control: Control | Literal["both"] | None = None,
    conditions: Collection[str] = (),
    **options: Unpack[HistoryOptions],
) -> Table:
    """Read a table as stress and strain components, in MPa and fractions.

    ``control`` picks the strain or the stress wherever the file has both for one component, or
    keeps both. ``conditions`` may ask for "time" and "temperature" too. ``shear`` says what a shear
    strain not called gamma is. ``specimen`` has the dimensions that turn force, torque, extension
    and twist into components, and ``nominal`` asks for true values in place of the file's.
    """
    check_options(options)
    nominal = options.get("nominal", False)
    ignored = {Heading.parse(label).name for label in options.get("ignore", ())}
    file = open_columns(path, **table_options(options))
    try:
        choice = chosen_sources(
            _meant(file.headings, options), options.get("shear"), specimen_of(file, options)
        )
        sources = choice.sources
        _check_enough(file.headings, choice, has_specimen=bool(options.get("specimen")))
        sources |= _conditions(file, [name for name in conditions if name not in ignored])
        _warn_of_unused(file.path, choice.unused(file.headings))
        dropped = _not_followed(file.path, sources, control)
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None

    needed = {n: s for n, s in sources.items() if n not in dropped or (nominal and n == "eps_xx")}
    table = file.read({h.key: h for source in needed.values() for h in source.weights})
    columns = {name: source.values(table.columns) for name, source in needed.items()}
    if nominal:
        columns = in_true_values(columns, sources, table)
    columns = {name: values for name, values in columns.items() if name not in dropped}
    return replace(table, columns=columns, headings={n: sources[n].heading for n in columns})


def _meant(headings: list[Heading], options: HistoryOptions) -> list[Heading]:
    """Where components are named, a machine's column such as "Load" is not applied unasked."""
    if not any(component_called(heading.name) for heading in headings):
        return headings
    plain = {name for names in RECORD_NAMES.values() for name in names}
    plain.update(_specimen.SIGNALS if options.get("specimen") else ())
    return [
        heading
        for heading in headings
        if heading.is_mapped
        or heading.name.replace("_", " ") in plain
        or component_called(heading.name)
        or not channel_of(heading)
    ]


def check_options(options: HistoryOptions) -> None:
    _specimen.check_dimensions(options.get("specimen", {}))
    for target in options.get("rename", {}).values():
        _check_target(Heading.parse(target))


def specimen_of(file: Columns, options: HistoryOptions) -> _specimen.Specimen:
    is_metric = any(_units.plain(heading.unit) in {"mm", "n", "kn"} for heading in file.headings)
    stated = stated_dimensions(file.title(), is_metric=is_metric)
    return _specimen.Specimen(options.get("specimen", {}), stated)


def in_true_values(
    columns: Mapping[str, Floats], sources: Mapping[str, Source], table: Table
) -> dict[str, Floats]:
    """A column whose heading says that it is true is not converted again."""
    if "eps_xx" not in columns:
        raise InputError(f"{table.path}: true values need the axial strain, and there is none.")
    strain = sources["eps_xx"]
    if not strain.is_true and (is_bad := columns["eps_xx"] <= -1).any():
        place = table.place(int(is_bad.argmax()))
        raise InputError(f'{place}: "{strain.heading.text}" is below -100 %. Check its unit.')
    return _specimen.true_values(columns, [name for name in sources if sources[name].is_true])


def table_options(options: HistoryOptions) -> TableOptions:
    return TableOptions(
        rename=options.get("rename", {}),
        ignore=options.get("ignore", ()),
        decimal=options.get("decimal"),
        table=options.get("table"),
    )


def _check_target(target: Heading) -> None:
    name, others = target.name, (*_specimen.SIGNALS, *_WITHOUT, "cycle")
    is_gauge = _specimen.gauge_angle(name) is not None
    if not (component_called(name) or channel_of(target) or is_gauge or name in others):
        raise InputError(
            f'"{name}" is no component. Use one of {", ".join((*COMPONENTS, *others))}, or a '
            "rosette's gauge such as gauge_45."
        )


def _check_enough(headings: list[Heading], choice: Choice, *, has_specimen: bool) -> None:
    for heading, error in choice.lacking.items():
        if has_specimen and (heading.name in _specimen.SIGNALS or not choice.sources):
            raise error
    if not choice.sources:
        found = ", ".join(f'"{heading.text}"' for heading in headings[:30]) or "nothing"
        raise InputError(
            f"no column is a stress or a strain; the header has {found}. Name the columns from "
            f'{", ".join(COMPONENTS)}; or use --column "NAME=eps_xx"; or give --specimen for '
            "force, torque, extension and twist."
        )


def _conditions(file: Columns, wanted: Collection[str]) -> dict[str, Source]:
    found = {}
    for name in wanted:
        if heading := next((h for h in file.headings if h.name == name), None):
            found[name] = Source({heading.measuring(name) if name == "time" else heading: 1.0})
        else:
            warn(
                f'{file.path}: there is no column "{name}", so the load is {_WITHOUT[name]}. '
                f'Use --column "NAME={name}" if it has another heading.'
            )
    return found


def check_spelling(unused: list[Heading]) -> None:
    """Leaving out a misspelt component would give the answer to another load."""
    for heading in unused:
        spelling = heading.name.replace("sigma_", "sig_").replace("epsilon_", "eps_")
        close = difflib.get_close_matches(spelling[:40], COMPONENTS, n=1, cutoff=0.75)
        if close and channel_of(heading) is None:
            raise InputError(
                f'"{heading.text}" is no component. If it is {close[0]}, use --column '
                f'"{heading.text}={close[0]}"; otherwise use --ignore "{heading.text}".'
            )


def _warn_of_unused(path: Path, unused: list[Heading]) -> None:
    if unused := [heading for heading in unused if heading.name not in _BOOKKEEPING]:
        check_spelling(unused)
        texts = ", ".join(f'"{heading.text}"' for heading in unused[:30])
        warn(
            f"{path}: not part of the load: {texts}. "
            'Use --column "NAME=COMPONENT" to apply one, or --ignore NAME to leave it out.'
        )


def _not_followed(path: Path, sources: Mapping[str, Source], control: str | None) -> list[str]:
    """Without a word from the user, a test record follows its strain, and nothing else runs."""
    dropped = []
    for stress, strain in zip(STRESSES, STRAINS, strict=True):
        if control == "both" or stress not in sources or strain not in sources:
            continue
        texts = [sources[name].heading.text for name in (strain, stress)]
        both = f'"{texts[0]}" and "{texts[1]}" give one component both ways.'
        if control is None:
            if not (sources[strain].channel and sources[stress].channel):
                raise InputError(f"{both} Pick one with --control strain or --control stress.")
            warn(
                f"{path}: {both} Following the strain; --control strain or --control stress "
                "picks one."
            )
        dropped.append(strain if control == "stress" else stress)
    return dropped
