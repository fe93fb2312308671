"""A table of fatigue tests, one to a row."""

import math
import os
from dataclasses import replace
from typing import Any, Unpack

from backstress._errors import InputError, warn
from backstress._life_columns import COLUMNS, column_called
from backstress.io.tables._reader import TableOptions, open_columns
from backstress.io.tables._table import Heading, Table

_RUNOUT_WORDS = {
    **dict.fromkeys(("1", "1.0", "yes", "y", "true", "x", "runout", "run-out", "run out"), 1),
    **dict.fromkeys(("", "0", "0.0", "no", "n", "false", "-", "nan", "failed", "failure"), 0),
}
_LABELS = {
    "name",
    "id",
    "test",
    "specimen",
    "no",
    "no.",
    "number",
    "note",
    "notes",
    "comment",
    "comments",
    "remarks",
}
_SUMMARIES = {"total", "sum", "mean", "average"}


def read_lives(
    path: str | os.PathLike[str], **options: Unpack[TableOptions]
) -> tuple[Table, list[dict[str, Any]]]:
    """The table, and its rows as the tests of ``fit_fatigue``. An empty cell is NaN."""
    file = open_columns(path, **options)
    chosen = _chosen(path, file.headings)
    words = {"runout": chosen.pop("runout")} if "runout" in chosen else {}
    if file.headings[0].name in _LABELS:
        words["label"] = file.headings[0]
    table = file.read_sparse(chosen, words)
    tests = []
    for row in range(len(table.lines)):
        place = table.place(row)
        runout, label = (
            str(table.words[key][row]).strip().lower() if key in words else ""
            for key in ("runout", "label")
        )
        if label in _SUMMARIES:
            raise InputError(f"{place}: the row {label!r} is no test. Delete it.")
        if runout not in _RUNOUT_WORDS:
            raise InputError(f"{place}: runout is {runout[:40]!r}. Write yes or no.")
        numbers = {key: column[row] for key, column in table.columns.items()}
        tests.append({"name": place, "runout": _RUNOUT_WORDS[runout], **numbers})
    return table, tests


def _chosen(path: str | os.PathLike[str], headings: list[Heading]) -> dict[str, Heading]:
    chosen: dict[str, Heading] = {}
    for heading in headings:
        if (key := column_called(heading.name)) in chosen:
            raise InputError(
                f'{path}: "{chosen[key].text}" and "{heading.text}" both give {key}. Drop one '
                "with --ignore."
            )
        if key is not None:
            chosen[key] = _in_its_unit(path, heading, COLUMNS[key][0])
    if "life" not in chosen or not any(key.endswith("_a") for key in chosen):
        raise InputError(
            f"{path}: a table of tests needs the columns life and at least one of eps_a, "
            "gamma_a, sigma_a and tau_a. It has "
            f'{", ".join(h.text for h in headings)}. Rename one as in --column "Nf=life".'
        )
    unused = [h.text for h in headings if h.name not in _LABELS and not column_called(h.name)]
    if unused:
        warn(
            f"{path}: {', '.join(unused)} {'are' if len(unused) > 1 else 'is'} not used. The "
            f"columns are {', '.join(COLUMNS)}. Rename one with --column, or drop it with "
            "--ignore."
        )
    return chosen


def _in_its_unit(path: str | os.PathLike[str], heading: Heading, quantity: str) -> Heading:
    if quantity in {"ratio", "flag"}:
        return heading
    try:
        measured = heading.measuring(quantity)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if quantity == "angle" and heading.unit.strip("-"):
        return replace(measured, size=round(math.degrees(measured.size), 12))
    return measured
