"""Numbers and names as a report shows them."""

import html
import math
import numbers
from collections.abc import Sequence

from backstress.report._contents import Value

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def shown(value: Value) -> str:
    """Four figures, and powers of ten from a million."""
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "infinite"
    rounded = float(f"{value:.4g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e6:
        return f"{rounded:z,.6g}"
    digits, exponent = f"{value:.3e}".split("e")
    return f"{float(digits):g} × {power_of_ten(int(exponent))}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def coordinates(point: Sequence[float] | None) -> str:
    if point is None:
        return "–"
    size = max(map(abs, point))
    return ", ".join(f"{x if abs(x) > 1e-9 * size else 0:.6g}" for x in point)


def label(name: str) -> str:
    """A user's name for Plotly, which reads tags, and %{...} as a field."""
    return html.escape(name, quote=False).replace("%{", "%&#123;")
