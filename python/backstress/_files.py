"""Writing files so that a failure never leaves half of one."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Windows refuses to replace a file that is open, and a virus scanner opens each new one briefly.
_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0)
_IN_USE = "The file is open in another program, or may not be replaced"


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
        _move(temporary, target, given)
    finally:
        # On Windows, a writer that failed may still hold it. Its error is the one to show.
        with suppress(FileNotFoundError, PermissionError):
            temporary.unlink()


def _move(finished: Path, target: Path, given: Path) -> None:
    """If the target stays in use, the finished file is kept beside it."""
    for pause in (0.0, *_PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            finished.replace(target)
            return
    spare = target.with_name(f"{target.stem}-{secrets.token_hex(3)}{given.suffix}")
    finished.rename(spare)
    raise PermissionError(errno.EACCES, f"{_IN_USE}. The new one is {spare}", str(given))


def check_writable(path: Path) -> None:
    """Raise what `atomic_write` would, and leave the file as it is."""
    with suppress(_DryRunError), atomic_write(path):
        raise _DryRunError
    if (target := path.expanduser()).is_file():
        try:
            os.close(os.open(target, os.O_WRONLY))
        except PermissionError:
            raise PermissionError(errno.EACCES, _IN_USE, str(target)) from None


class _DryRunError(Exception):
    """Leaves `atomic_write` before it replaces the file."""


def same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()
