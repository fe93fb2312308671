"""RPC III time histories, after "RPC File Formats" by MTS Systems."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError, warn
from backstress.io.tables._binary import ArrayTable

_BLOCK, _RECORD, _KEY = 512, 128, 32
_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
# By name, and by the number that older files have.
_MULTIPLEXED, _CONFIGURATIONS = ("MULT", "3", "4"), ("CONFIG", "5", "6")


def is_rpc(data: bytes) -> bool:
    return data[:_KEY].rstrip(b"\0 ") == b"FORMAT" and b"NUM_HEADER_BLOCKS" in data[:_BLOCK]


def read_rpc(path: Path, data: bytes) -> ArrayTable:
    """The channels and their time. They take turns in the file, a group of samples at a time."""
    header = _Header(path, data)
    dtype = _sample_type(path, header)
    channels, group = header.count("CHANNELS"), header.count("PTS_PER_GROUP")
    frame = header.count("PTS_PER_FRAME")
    samples = header.count("FRAMES") * frame
    if is_counted := bool(header.text("SAMPLES", "")):
        samples = min(samples, header.count("SAMPLES"))
    # Half frames are added at both ends. They hold no data, and FRAMES does not count them.
    first = frame // 2 if header.text("HALF_FRAMES", "") and header.number("HALF_FRAMES") else 0
    count = -(-(first + samples) // group) * channels * group
    if len(data) < header.size + count * dtype.itemsize:
        raise InputError(f"{path}: the file ends before its {samples} samples do. Copy it again.")
    groups = np.frombuffer(data, dtype, count, header.size).reshape(-1, channels, group)
    raw = groups.swapaxes(0, 1).reshape(channels, -1)
    if (raw[:, :first] != raw[:, :1]).any():
        warn(f"{path}: the half frame at the start should be empty, but is not. It is left out.")
    raw = raw[:, first : first + samples]
    if filling := 0 if is_counted else _filling(raw, frame):
        warn(f"{path}: the {filling} zeros that fill up the last frame are left out.")
        raw = raw[:, :-filling]

    columns = [header.number("DELTA_T") * np.arange(raw.shape[1])]
    for channel, values in enumerate(raw, start=1):
        # Floating-point samples are already in their unit.
        is_scaled = dtype.kind == "i"
        columns.append(values * header.number(f"SCALE.CHAN_{channel}") if is_scaled else values)
    return ArrayTable(path, _headings(header, channels), columns)


def _sample_type(path: Path, header: "_Header") -> np.dtype[Any]:
    order = _ORDERS.get(header.text("FORMAT"))
    kind = _TYPES.get(header.text("DATA_TYPE", "SHORT_INTEGER"))
    unread = _CONFIGURATIONS + (_MULTIPLEXED if header.text("CHANNELS", "") != "1" else ())
    faults = {
        "FORMAT": order is None,
        "FILE_TYPE": header.text("FILE_TYPE") != "TIME_HISTORY",
        "DATA_TYPE": kind is None,
        "TIME_TYPE": header.text("TIME_TYPE", "").startswith(unread),
    }
    if key := next((key for key, is_wrong in faults.items() if is_wrong), None):
        raise InputError(
            f"{path}: its {key} is {header.text(key)}. Of RPC III files, only binary time "
            "histories with their channels in groups can be read. Convert it to one."
        )
    return np.dtype(f"{order}{kind}")


def _filling(raw: NDArray[Any], frame: int) -> int:
    """The zeros after the load in its last frame, if it jumps to them as it does nowhere else."""
    loaded = np.flatnonzero(raw[:, -frame:].any(axis=0))
    zeros = frame - 1 - int(loaded[-1]) if len(loaded) else 0
    if zeros < 2 or raw.shape[1] - zeros < 2:
        return 0
    with np.errstate(invalid="ignore"):
        for channel in raw[:, :-zeros]:
            load = channel.astype(np.float64)
            if abs(load[-1]) > np.abs(np.diff(load)).max():
                return zeros
    return 0


def _headings(header: "_Header", channels: int) -> list[str]:
    """Channels that share a description are told apart by their numbers."""
    numbers = range(1, channels + 1)
    names = [header.text(f"DESC.CHAN_{n}", "").strip('"') or f"channel {n}" for n in numbers]
    counts = Counter(name.lower() for name in ["time", *names])
    headings = ["time [s]"]
    for number, name in zip(numbers, names, strict=True):
        own = name if counts[name.lower()] == 1 else f"{name} #{number}"
        unit = header.text(f"UNITS.CHAN_{number}", "").strip('"')
        headings.append(f"{own} [{unit}]" if unit else own)
    return headings


class _Header:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        self._values = self._records(data[:_BLOCK])
        self.size = _BLOCK * self.count("NUM_HEADER_BLOCKS")
        self._values = self._records(data[: min(self.size, _RECORD * self.count("NUM_PARAMS"))])

    @staticmethod
    def _records(data: bytes) -> dict[str, str]:
        def text(start: int, end: int) -> str:
            return data[start:end].partition(b"\0")[0].decode("cp1252", errors="replace").strip()

        starts = range(0, len(data), _RECORD)
        return {text(i, i + _KEY): text(i + _KEY, i + _RECORD) for i in starts}

    def text(self, key: str, default: str | None = None) -> str:
        value = self._values.get(key, default)
        if value is None:
            raise InputError(f"{self._path}: the RPC III header lacks {key}.")
        return value

    def number(self, key: str) -> float:
        text = self.text(key)
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e100:
            raise InputError(f"{self._path}: {key} of the RPC III header is {text!r}, no number.")
        return value

    def count(self, key: str) -> int:
        value = self.number(key)
        if value < 1 or not value.is_integer():
            raise InputError(f"{self._path}: {key} of the RPC III header is {value:g}, no count.")
        return int(value)
