"""The files that a job writes. They are checked before the work, so that a slip costs nothing."""

from collections.abc import Sequence
from pathlib import Path

from backstress._errors import InputError
from backstress._files import check_writable, same_file
from backstress.jobs._faults import Faults
from backstress.plot import check_plot_path
from backstress.report import check_report_path

PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
REPORTS = (".html", ".htm")
_ENDINGS = (".csv", ".vtu", ".json", *REPORTS, *PICTURES)
_OPTIONS = {"--plot": check_plot_path, "--report": check_report_path}


def check_output(path: Path, *, has_points: bool) -> None:
    suffix = path.suffix.lower()
    if suffix not in _ENDINGS:
        raise InputError(f"{path}: the name of an output must end in one of {', '.join(_ENDINGS)}.")
    if suffix in (".vtu", *PICTURES) and not has_points:
        raise InputError(
            f"{path}: the job has no mesh to draw on. Give one, or ask for .csv, .json or .html."
        )
    if suffix in PICTURES:
        check_plot_path(path)
    elif suffix in REPORTS:
        check_report_path(path)


def check_outputs(
    outputs: Sequence[tuple[str, Path]], inputs: Sequence[Path], faults: Faults, *, has_points: bool
) -> None:
    """``outputs`` has each file with the key or the option that names it."""
    taken = [(path, "an input") for path in inputs]
    for key, path in outputs:
        with faults.at(key):
            for other, role in taken:
                if same_file(path, other):
                    raise InputError(f"{path}: this would overwrite {role}. Choose another name.")
            taken.append((path, "another output"))
            if key in _OPTIONS:
                _OPTIONS[key](path)
            check_output(path, has_points=has_points)
            check_writable(path)
