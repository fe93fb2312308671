"""A job's events: their load files, and the stress field that each channel drives."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from backstress._arrays import Floats
from backstress._checks import suggestion
from backstress._errors import BackstressWarning, InputError
from backstress.io.tables import (
    Channels,
    Columns,
    Heading,
    is_bookkeeping,
    is_megapascal,
    open_columns,
)
from backstress.jobs._faults import Faults
from backstress.jobs._file import existing
from backstress.jobs._keys import ChannelKeys, EventKeys, JobKeys
from backstress.jobs._source import Source
from backstress.parts import Case, cases_called, find_steps, listed, steps_of_sequence


@dataclass(frozen=True, eq=False)
class Feed:
    """A channel's part in the factor on a field."""

    channel: str
    unit: str
    case: Case
    scale: float
    offset: float
    values: Floats
    """With the scale and the offset. A constant has one value."""
    seconds: float | None = None

    def __str__(self) -> str:
        scale = f" × {self.scale:g}" * (self.scale != 1)
        offset = f" {'+' if self.offset > 0 else '−'} {abs(self.offset):g}" * (self.offset != 0)
        return f"{self.channel}{scale}{offset} on {self.case.name}"


@dataclass(frozen=True, eq=False)
class LoadEvent:
    name: str
    repeats: float
    scale: float
    file: Path | None
    feeds: Sequence[Feed]
    is_sequence: bool

    @property
    def seconds(self) -> float | None:
        """Of one pass, if its file has the time."""
        return self.feeds[0].seconds

    @property
    def samples(self) -> int:
        return max(len(feed.values) for feed in self.feeds)

    @property
    def load(self) -> str:
        """In words."""
        steps = f"the steps {listed([feed.case for feed in self.feeds])}"
        words = steps if self.is_sequence else ", ".join(map(str, self.feeds))
        return words + f", all × {self.scale:g}" * (self.scale != 1)

    def channels(self, cases: Sequence[Case]) -> Floats:
        """(samples, cases): the factor on each field."""
        factors = np.zeros((self.samples, len(cases)))
        for feed in self.feeds:
            factors[:, cases.index(feed.case)] += self.scale * feed.values
        return factors


def read_events(job: Path, keys: JobKeys, source: Source | None, faults: Faults) -> list[LoadEvent]:
    """Those without a fault. Without ``source``, all but the fields are still checked."""
    if not keys.event and not faults.touch("event"):
        faults.add("event", "There is none. Add an [[event]] with its loads.")
    events: list[LoadEvent] = []
    for number, given in enumerate(keys.event, start=1):
        path = None
        if given.loads is not None:
            with faults.at(f"{given.at}loads"):
                path = existing(job, given.loads)
        shared = keys.channels if given.loads and not faults.touch(f"{given.at}channels") else ()
        event = replace(given, channels=given.channels or shared)
        feeds = _feeds(event, path, source, faults)
        taken = [other.name for other in events]
        if event.name in taken:
            faults.add(f"{event.at}name", f'An earlier event is called "{event.name}" too.')
        usual = path.stem if path and path.stem not in taken else f"event {number}"
        if feeds and _is_whole(event, feeds, faults):
            is_sequence = event.sequence is not None
            events.append(
                LoadEvent(event.name or usual, event.repeats, event.scale, path, feeds, is_sequence)
            )
    if keys.channels and keys.event and not any(e.loads and not e.channels for e in keys.event):
        faults.add("channels", "No event uses them: they serve those with a file and no channels.")
    _warn_of_mixed_units(events)
    return events


def _feeds(
    event: EventKeys, path: Path | None, source: Source | None, faults: Faults
) -> list[Feed]:
    if not _has_one_load(event, faults):
        return []
    if event.sequence is not None:
        with faults.at(f"{event.at}sequence"):
            return _steps(event.sequence, source) if source else []
        return []
    channels = event.channels
    if event.values is not None:
        channels = (ChannelKeys(f"{event.at}values.", "values", values=event.values),)
    columns: dict[str, tuple[Heading, Floats]] = {}
    seconds = None
    if path is not None:
        with faults.at(f"{event.at}loads"):
            file = open_columns(
                path, rename=event.columns or {}, decimal=event.decimal, table=event.table
            )
            channels, columns = _read(file, replace(event, channels=channels), faults)
            seconds = _duration(file)
    feeds = []
    for channel in channels:
        key = channel.at.removesuffix(".")
        column = columns.get(channel.name)
        if channel.values is not None:
            column = Heading(channel.name, channel.name, ""), np.array(channel.values)
        if channel.field is None and faults.touch(key):
            continue
        if column is None and event.loads is None and not faults.touch(key):
            faults.add(key, "It has no values. Give them, or the event a file of loads.")
        if source is not None and (column or channel.field is not None):
            with faults.at(key if channel.field is None else f"{key}.field"):
                case = _case(channel, source)
                feeds += [_feed(channel, case, column, source, faults)] if column else []
    return [replace(feed, seconds=seconds) for feed in feeds] if len(feeds) == len(channels) else []


def _has_one_load(event: EventKeys, faults: Faults) -> bool:
    at, kinds = event.at, ("loads", "values", "sequence")
    if faults.touch(*(at + key for key in (*kinds, "table", "decimal", "columns"))):
        return event.loads is not None and faults.touch(f"{at}loads")  # Its fields can be checked.
    given = [key for key in kinds if getattr(event, key) is not None]
    given += ["channels"] if event.channels and given != ["loads"] else []
    for key in ("table", "decimal", "columns"):
        if event.loads is None and getattr(event, key) is not None:
            faults.add(at + key, "It says how to read a file, but the event has no loads.")
    if len(given) > 1:
        faults.add(at + given[1], f"The event has {given[0]} too. Keep one of them.")
    elif not given and not faults.touch(f"{at}channels"):
        faults.add(f"{at}loads", "It is missing. Give a file, or channels with values.")
    return len(given) == 1 and not (faults.touch(f"{at}channels") and not event.channels)


def _steps(labels: Sequence[str | int], source: Source) -> list[Feed]:
    if source.is_point:
        raise InputError("It takes the steps of an FE analysis, but the job has no results.")
    is_all = tuple(labels) == ("all",)
    picked = source.cases if is_all else [c for x in labels for c in find_steps(source.every, x)]
    _refuse_harmonic(picked)
    steps = steps_of_sequence(picked, are_picked=not is_all)
    rows = zip(steps, np.eye(len(steps)), strict=True)
    return [Feed(case.name, "", case, 1.0, 0.0, values) for case, values in rows]


def _read(
    file: Columns, event: EventKeys, faults: Faults
) -> tuple[tuple[ChannelKeys, ...], dict[str, tuple[Heading, Floats]]]:
    """The channels, which are all the file's if none is named, and the column of each."""
    path = file.path
    loads = [heading for heading in file.headings if not is_bookkeeping(heading)]
    channels = event.channels or tuple(
        ChannelKeys(f'{event.at}channels."{heading.text}".', heading.text) for heading in loads
    )
    if not channels:
        raise InputError(f"{path}: there is no column of loads. Give each channel one, by name.")
    chosen = {}
    for channel in (channel for channel in channels if channel.values is None):
        found = [heading for heading in file.headings if heading.answers_to(channel.name)]
        if len(found) == 1:
            chosen[channel.name] = found[0]
            continue
        names = [heading.text for heading in loads]
        hint = "" if found else suggestion(channel.name, [text.split(" [")[0] for text in names])
        faults.add(
            channel.at.removesuffix("."),
            f"{path} has {'several channels' if found else 'no channel'} of this name.{hint} Its "
            f"channels are: {', '.join(names)}.",
        )
    if not chosen and all(channel.values is not None for channel in channels):
        raise InputError(f"No channel is read from {path}, since each has values of its own.")
    values = file.read(chosen).columns if chosen else {}
    return channels, {name: (heading, values[name]) for name, heading in chosen.items()}


def _duration(file: Columns) -> float | None:
    """Of one pass, with the step that leads back to the first sample. A job can do without it."""
    clocks = {heading.name: heading for heading in file.headings if is_bookkeeping(heading)}
    with suppress(InputError):
        time = Channels(file.read(clocks)).time if clocks else None
        if time is not None and len(time) > 1 and (np.diff(time) > 0).all():
            return float(np.ptp(time)) * len(time) / (len(time) - 1)
    return None


def _case(channel: ChannelKeys, source: Source) -> Case:
    if channel.field is not None:
        case = source.case(channel.field)
    elif len(named := cases_called(source.cases, Heading.parse(channel.name).name)) == 1:
        case = named[0]
    elif (only := source.only_case) is not None:
        case = only
    else:
        raise InputError(
            f"No stress field goes by this name. Say which of {listed(source.cases)} it drives, "
            f'as in "{channel.name}" = {{ field = 1 }} under [event.channels].'
        )
    _refuse_harmonic([case])
    return case


def _feed(
    channel: ChannelKeys,
    case: Case,
    column: tuple[Heading, Floats],
    source: Source,
    faults: Faults,
) -> Feed:
    heading, values = column
    is_stress = heading.unit in ("", "-") or is_megapascal(heading.unit)
    if source.is_point and channel.scale is None and not is_stress:
        faults.add(
            f"{channel.at}scale",
            f'It is missing, but the channel is in "{heading.unit}". Give the nominal stress for '
            "one unit of it.",
        )
    scale = 1.0 if channel.scale is None else channel.scale
    with np.errstate(over="ignore"):
        return Feed(
            heading.text, heading.unit, case, scale, channel.offset, scale * values + channel.offset
        )


def _is_whole(event: EventKeys, feeds: Sequence[Feed], faults: Faults) -> bool:
    key = event.at.removesuffix(".")
    lengths = {len(feed.values): feed.channel for feed in feeds if len(feed.values) > 1}
    if not lengths:
        faults.add(key, "A load needs two samples or more, such as a peak and a valley.")
    elif len(lengths) > 1:
        counts = ", ".join(f"{name} has {count:,}" for count, name in lengths.items())
        faults.add(key, f"Its channels need the same number of samples, but {counts}.")
    elif not all(np.isfinite(float(np.abs(f.values).max()) * event.scale) for f in feeds):
        faults.add(key, "Its scaled load is too large for a number. Check the scales.")
    elif event.loads and not event.channels and len({feed.case for feed in feeds}) < len(feeds):
        faults.add(
            f"{event.at}channels",
            f"It is missing, and the file has several: {', '.join(f.channel for f in feeds)}. "
            "Name those to use.",
        )
    else:
        return True
    return False


def _refuse_harmonic(cases: Sequence[Case]) -> None:
    if harmonic := [case for case in cases if case.is_harmonic]:
        raise InputError(
            f"{listed(harmonic)} is complex, which a job does not take. Use backstress map."
        )


def _warn_of_mixed_units(events: Sequence[LoadEvent]) -> None:
    """Files of one campaign may differ in their units, which one scale cannot serve."""
    first: dict[tuple[str, Case, float], Feed] = {}
    for event in events:
        for feed in (feed for feed in event.feeds if feed.unit):
            key = Heading.parse(feed.channel).name, feed.case, feed.scale * event.scale
            if (other := first.setdefault(key, feed)).unit.lower() != feed.unit.lower():
                warnings.warn(
                    f'The event "{event.name}" has "{feed.channel}" where an earlier one has '
                    f'"{other.channel}", with the same scale. Units are not converted.',
                    BackstressWarning,
                    stacklevel=2,
                )
