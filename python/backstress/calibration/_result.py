"""The result of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._arrays import Floats
from ..material import Material


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison:
    """One record beside the fitted material.

    ``kind`` is "loops", "ratcheting" or "cyclic curve". ``measured`` has the record's columns, and
    ``fitted`` the material's values of those that were compared. ``columns`` has the heading that
    each was read from, ``rows`` the first and the last that were used, and ``notes`` what the fit
    took the record to be.
    """

    name: str
    kind: str
    error: float
    measured: Mapping[str, Floats]
    fitted: Mapping[str, Floats]
    columns: Mapping[str, str]
    rows: tuple[int, int] | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<{self.name}: {self.kind}, error {100 * self.error:.3g} %>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Fit:
    """The result of ``fit``.

    Attributes:
        material: The fitted material.
        parameters: The fitted values, by names such as "kinematic.rate[0]".
        standard_errors: By the same names. Infinite where the records say nothing.
        undetermined: The parameters that the records cannot determine.
        records: The measured and the fitted values of each record.
    """

    material: Material
    parameters: Mapping[str, float]
    standard_errors: Mapping[str, float]
    undetermined: tuple[str, ...]
    records: tuple[Comparison, ...]

    @property
    def errors(self) -> tuple[float, ...]:
        """The root mean square misfit of each record, over its largest value."""
        return tuple(record.error for record in self.records)

    def __repr__(self) -> str:
        lines = [
            f"{name} = {value:.5g} ± {self.standard_errors[name]:.2g}"
            + " (undetermined)" * (name in self.undetermined)
            for name, value in self.parameters.items()
        ]
        for record in self.records:
            lines.append(f"{record.name}: error {100 * record.error:.3g} %")
            renamed = [f"{k} from {text}" for k, text in record.columns.items() if text != f'"{k}"']
            lines += [f"  {line}" for line in (*renamed, *record.notes)]
        return "\n  ".join([f"Fit of {self.material.name!r}:", *lines])


Fit.__module__ = "backstress"
