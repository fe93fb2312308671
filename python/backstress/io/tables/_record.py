"""The stresses and strains of a test record, and where each of them came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Unpack

from backstress._components import COMPONENTS, STRAINS, STRESSES
from backstress._errors import InputError, warn
from backstress.io.tables._history import (
    HistoryOptions,
    check_options,
    check_spelling,
    in_true_values,
    specimen_of,
)
from backstress.io.tables._machines import channel_of, cycle_counter, may_be_load_or_strain
from backstress.io.tables._reader import Columns
from backstress.io.tables._sources import Choice, Source, chosen_sources
from backstress.io.tables._spellings import component_called
from backstress.io.tables._table import Heading, Table


class NoRecordError(InputError):
    """Fewer than two of the columns are a stress or a strain."""


@dataclass(frozen=True, kw_only=True)
class RecordTable(Table):
    """Its columns are components, and "cycle" if the machine counted them."""

    sources: Mapping[str, Source]
    replaced: tuple[Heading, ...]
    is_converted: bool
    """Nominal values have been made true ones."""


def holds_record(headings: list[Heading]) -> bool:
    """Whether there is both a load and a strain."""
    names = {component_called(h.name) or ((c := channel_of(h)) and c.component) for h in headings}
    return not names.isdisjoint(STRESSES) and not names.isdisjoint(STRAINS)


def record_in(file: Columns, **options: Unpack[HistoryOptions]) -> RecordTable:
    """Take the best column for each component, and warn of loads and strains that are left."""
    check_options(options)
    try:
        choice = chosen_sources(file.headings, options.get("shear"), specimen_of(file, options))
        sources = {name: choice.sources[name] for name in COMPONENTS if name in choice.sources}
        has_pair = any(set(pair) <= sources.keys() for pair in zip(STRESSES, STRAINS, strict=True))
        if choice.lacking and not has_pair:
            raise InputError(" ".join(map(str, choice.lacking.values())))
        if file.is_file:
            check_spelling(choice.unused(file.headings))
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None
    if len(sources) < 2:
        raise NoRecordError(", ".join(f'"{heading.text}"' for heading in file.headings[:30]))

    needed = {heading.key: heading for source in sources.values() for heading in source.weights}
    table, counter = _read_with_counter(file, needed)
    columns = {name: source.values(table.columns) for name, source in sources.items()}
    if is_converted := options.get("nominal", False):
        columns = in_true_values(columns, sources, table)
    headings = {name: source.heading for name, source in sources.items()}
    if counter is not None:
        columns["cycle"], headings["cycle"] = table.columns[counter.key], counter
    _warn_of_the_left_out(file, choice)
    return RecordTable(
        table.path,
        columns,
        headings,
        table.lines,
        table.row_name,
        sources=sources,
        replaced=tuple(choice.replaced),
        is_converted=is_converted,
    )


def _read_with_counter(file: Columns, needed: dict[str, Heading]) -> tuple[Table, Heading | None]:
    if (counter := cycle_counter(file.headings)) is None:
        return file.read(needed, until_gap=True), None
    try:
        return file.read({**needed, counter.key: counter}, until_gap=True), counter
    except InputError:
        table = file.read(needed, until_gap=True)
        warn(f'{file.path}: "{counter.text}" is not all numbers, so skipped cycles cannot show.')
        return table, None


def _warn_of_the_left_out(file: Columns, choice: Choice) -> None:
    for error in choice.lacking.values():
        warn(f"{file.path}: {error} It is left out.")
    explained = {heading.key for heading in (*choice.replaced, *choice.lacking)}
    left = [
        f'"{heading.text}"'
        for heading in choice.unused(file.headings)
        if heading.key not in explained and _is_load_or_strain(heading)
    ]
    if left:
        advice = (
            'Use --column "NAME=COMPONENT" to fit one, or --ignore NAME.'
            if file.is_file
            else "Name a column after its component, such as eps_xx, to fit it; or drop it."
        )
        warn(f"{file.path}: left out of the fit: {', '.join(left[:30])}. {advice}")


def _is_load_or_strain(heading: Heading) -> bool:
    channel = channel_of(heading)
    return may_be_load_or_strain(heading) if channel is None else not channel.is_travel
