"""Writing a report as one HTML file, which holds all that it needs and may fetch nothing."""

import base64
import hashlib
import importlib.util
import json
import os
from datetime import datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from backstress._errors import InputError
from backstress._files import atomic_write
from backstress._version import __version__
from backstress.report import _summary
from backstress.report._contents import Contents
from backstress.report._map_figure import map_figure
from backstress.report._spot_figures import event_colour, spot_figures
from backstress.report._text import coordinates, shown

_FORMAT = 1


def check_report_path(path: Path) -> None:
    """Refuse a report that could not be written."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the name of a report must end in .html.")
    if not all(map(importlib.util.find_spec, ("plotly", "jinja2"))):
        raise InputError(
            "A report needs Plotly and Jinja2. Install them with: pip install plotly jinja2"
        )


def write_report(path: str | os.PathLike[str], contents: Contents) -> None:
    check_report_path(Path(path))
    # A file's name need not be valid Unicode.
    page = _rendered(contents).encode("utf-8", errors="replace")
    with atomic_write(path) as temporary:
        temporary.write_bytes(page)


def _rendered(contents: Contents) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    figures = [spot_figures(contents, spot) for spot in contents.hot_spots]
    the_map = None if contents.mesh is None else map_figure(contents, contents.mesh)
    plots = {
        f"spot-{number}-{figure.kind}": {"data": figure.data, "layout": figure.layout}
        for number, of_spot in enumerate(figures, start=1)
        for figure in of_spot
    }
    data = json.dumps({"map": the_map, "plots": plots}, default=_packed, allow_nan=False)
    scripts = [get_plotlyjs(), _asset("page.js")]

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"shown": shown, "coordinates": coordinates}
    page: str = environment.from_string(_asset("page.html")).render(
        format=_FORMAT,
        version=__version__,
        written=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z"),
        contents=contents,
        summary=_summary,
        event_colour=event_colour,
        figures=figures,
        map=the_map,
        style=_asset("page.css"),
        scripts=scripts,
        allowed_scripts=" ".join(map(_checksum, scripts)),
        # Without "<", no name can end the element that holds the data.
        data=data.replace("<", "\\u003c"),
    )
    return page


def _asset(name: str) -> str:
    return files("backstress.report").joinpath(name).read_text(encoding="utf-8")


def _checksum(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _packed(array: Any) -> dict[str, str]:
    """page.js makes a typed array of it."""
    if not isinstance(array, np.ndarray) or array.ndim != 1:
        raise TypeError(f"A report cannot hold a {type(array).__name__}.")
    raw = array.astype(array.dtype.newbyteorder("<")).tobytes()
    return {"dtype": array.dtype.name, "base64": base64.b64encode(raw).decode()}
