"""What a report must own up to: the run's warnings, and what its method takes for granted."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from backstress._errors import BackstressWarning
from backstress.fatigue import MODELS

_RULES = {
    "neuber": "Neuber's rule",
    "glinka": "Glinka's rule",
    "best-estimate": "the best-estimate notch rule",
}


@contextmanager
def noted_warnings() -> Iterator[list[str]]:
    """List each `BackstressWarning` once, even if the caller ignores them, and pass it on."""
    noted: list[str] = []
    filters, show = list(warnings.filters), warnings.showwarning

    def note(message: Any, category: type[Warning], filename: str, lineno: int, *_: Any) -> None:
        if issubclass(category, BackstressWarning):
            if str(message) in noted:
                return
            noted.append(str(message))
        with warnings.catch_warnings():
            warnings.filters, warnings.showwarning = filters, show
            warnings.warn_explicit(message, category, filename, lineno)

    with warnings.catch_warnings(action="always", category=BackstressWarning):
        warnings.showwarning = note  # type: ignore[assignment]
        yield noted


def model_assumptions(model: str, rule: str | None, *, screen: float | None = None) -> list[str]:
    """``rule`` is None where the stresses need no notch correction."""
    counted = MODELS[model].counted
    notes = [
        "A life is that to a first crack. Crack growth, creep, corrosion and welds are left out.",
        f'Damage is by the model "{model}", which counts cycles of the {counted}.',
        "Damage adds up by Miner's rule, and the life ends at a sum of 1.",
        "A life has no margin but the factors listed here. Tests often differ by a factor of 3.",
    ]
    if not counted.endswith("strain"):
        notes.append("The elastic stresses are used as they are, with no correction for yielding.")
    elif rule is not None:
        notes.append(
            f"Elastic stresses are corrected for yielding by {_RULES.get(rule, rule)}. That holds "
            "while the zone that yields is small, and elastic metal surrounds it."
        )
    if screen is not None:
        notes.append(
            f"Nodes whose life is sure to be over {screen:g} times the shortest were screened: "
            "they have only a lower bound, and are not listed as hot spots."
        )
    return notes
