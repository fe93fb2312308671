"""The output files of commands. They are checked before the work, so that a slip costs nothing."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from backstress._components import COMPONENTS, STRESSES
from backstress._errors import InputError
from backstress._files import check_writable, same_file
from backstress.io.tables import write_csv
from backstress.plasticity import Response
from backstress.plot import check_plot_path


def check_outputs(
    *files: Path | None, plot: Path | None = None, inputs: Iterable[str | Path] = ()
) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other."""
    taken = [(Path(path).expanduser(), "an input") for path in inputs]
    taken = [(path, role) for path, role in taken if path.is_file()]
    for given in filter(None, (*files, plot)):
        path = given.expanduser()
        for other, role in taken:
            if same_file(path, other):
                raise InputError(f"{given}: this would overwrite {role}. Choose another name.")
        if not path.parent.is_dir():
            raise InputError(f"{given}: the folder {given.parent} does not exist. Create it first.")
        check_writable(path)
        taken.append((path, "another output"))
    if plot is not None:
        check_plot_path(plot)


def write_response(path: Path, response: Response) -> None:
    """A material that is only an S-N curve has no strains."""
    names = STRESSES if np.isnan(response.strain).all() else (*COMPONENTS, "p", "f_np")
    write_csv(path, {name: response[name] for name in names})
