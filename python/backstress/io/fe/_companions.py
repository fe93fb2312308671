"""The files that a result file or a deck brings with it, such as its states or its includes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from backstress._errors import InputError

_noted: ContextVar[list[Path] | None] = ContextVar("companions", default=None)


def companion(path: Path) -> Path:
    """A reader passes each file through here that the user did not name."""
    if (noted := _noted.get()) is not None:
        noted.append(path)
    return path


def beside(path: Path, name: str) -> Path:
    """The file that ``path`` calls ``name``, as it may have been written on Windows."""
    if not (other := path.parent / name.replace("\\", "/")).is_file() or other.samefile(path):
        raise InputError(f"it refers to {name}, which is missing. Copy that beside it.")
    return companion(other)


@contextmanager
def noted_companions() -> Iterator[list[Path]]:
    """List those that are read in the block: they are inputs too, and need their checksums."""
    noted: list[Path] = []
    token = _noted.set(noted)
    try:
        yield noted
    finally:
        _noted.reset(token)
