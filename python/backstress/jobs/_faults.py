"""What is wrong with a job, gathered so that one look at the file can mend it all."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from backstress._errors import InputError

# The stages advise a user of `backstress map`; in a job, the remedy is a key.
_AS_KEYS = {
    r" \(\w+=(?: and \w+=)? in Python\)": "",
    r", or by material\.replace\(\w+=\.\.\.\)": "",
    r"--order ([xyz,]{5,})": r'order = "\1"',
    r"--stress-scale (?=\d)": "stress_scale = ",
    r"--field\b": "the key sequence",
    r"--(mesh|order|static|surface|pressure|loads)\b": r"the key \1",
    r'--column "1=eps_xx"': 'columns = { 1 = "force" }',
    r"--decimal (point|comma)": r'decimal = "\1"',
    r"--(table|decimal)\b": r"the event's key \1",
    r"--ignore (\d+)": r'columns = { \1 = "spare" }',
}


class JobError(InputError):
    """``lines`` has a message for each fault."""

    def __init__(self, lines: Sequence[str]) -> None:
        super().__init__("\n".join(lines))
        self.lines = list(lines)

    def __reduce__(self) -> tuple[type, tuple[list[str]]]:
        return type(self), (self.lines,)


class Faults:
    """A key is named by its path, such as ``event[2].repeats``, counted from 1."""

    def __init__(self, job: Path) -> None:
        self._job = job
        self._lines: list[str] = []
        self._keys: set[str] = set()

    def add(self, key: str, message: str) -> None:
        self._keys.add(key)
        self._lines.append(f"{self._job}: {key}: {in_words_of_a_job(message)}")

    def excuse(self, key: str) -> None:
        """A key was misspelt, so what follows from its absence is no fault of its own."""
        self._keys.add(key)

    def touch(self, *keys: str) -> bool:
        """Whether any of these keys, or one within them, has a fault."""
        within = tuple(key + mark for key in keys for mark in ".[")
        return any(key in keys or key.startswith(within) for key in self._keys)

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Take an error in the block as a fault of this key, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(key, str(error))
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            self.add(key, f"{place}{error.strerror or error}.")

    def stop_if_any(self) -> None:
        if self._lines:
            raise JobError(list(dict.fromkeys(self._lines)))


def in_words_of_a_job(message: str) -> str:
    for pattern, words in _AS_KEYS.items():
        message = re.sub(pattern, words, message)
    return message
