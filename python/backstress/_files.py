"""Writing files so that a failure never leaves half of one."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path to write to, and move it onto ``path`` if the block succeeds.

    The temporary file keeps the suffix, since writers choose their format by it. A file that is
    replaced keeps its permissions, and a link keeps pointing at it. A device or a pipe cannot be
    replaced, so it is yielded itself.
    """
    given = Path(path).expanduser()
    if given.is_dir():
        raise IsADirectoryError(errno.EISDIR, "This is a folder; name a file", str(given))
    if given.exists() and not given.is_file():
        yield given
        return

    target = given.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(given))
    temporary = target.with_name(f".{secrets.token_hex(6)}.partial{given.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        reason = error.strerror if target.parent.is_dir() else "Its folder does not exist"
        raise OSError(error.errno, reason, str(given)) from None

    try:
        if target.exists():
            shutil.copymode(target, temporary)
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Raise what `atomic_write` would, and leave the file as it is."""
    with suppress(_DryRunError), atomic_write(path):
        raise _DryRunError


class _DryRunError(Exception):
    """Leaves `atomic_write` before it replaces the file."""


def same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()
