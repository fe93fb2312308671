"""The exceptions and the warning that backstress raises."""

import warnings


class InputError(ValueError):
    """Input that cannot be used. The message says what, where, and what to do."""


class MaterialError(InputError):
    """A material with an unknown, missing or unphysical key."""


class LoadError(InputError):
    """A load that is malformed, or that the material cannot carry.

    ``component``, ``point`` and ``step`` locate it where they apply, counted from zero.
    ``reason`` is the message without the point and step, so that a caller can name a file's line.
    """

    def __init__(
        self,
        reason: str,
        component: str | None = None,
        point: int | None = None,
        step: int | None = None,
    ) -> None:
        places = (("point", point), ("step", step))
        place = ", ".join(f"{name} {index}" for name, index in places if index is not None)
        super().__init__(f"{place}: {reason}" if place else reason)
        self.reason = reason
        self.component = component
        self.point = point
        self.step = step


class BackstressWarning(UserWarning):
    """The result was computed, but the input or the model deserves a second look."""


def warn(message: str) -> None:
    """For a warning that is about a file, and not about the line of code that reads it."""
    warnings.warn(message, BackstressWarning, stacklevel=2)


# Tracebacks and pickles show the public names.
for _kind in (InputError, MaterialError, LoadError, BackstressWarning):
    _kind.__module__ = "backstress"
