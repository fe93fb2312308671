"""A nominal stress or a load, and the elastic stress that it gives at a notch."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from backstress._components import STRESSES
from backstress._errors import BackstressWarning, InputError
from backstress._space import STRESS_TO_DEVIATOR
from backstress.cli._inputs import read_load
from backstress.cli._options import once_each
from backstress.fatigue import yield_strength
from backstress.io.tables import Control, HistoryOptions, Table, read_channels, table_options
from backstress.material import Material

_EVERY_STRESS = ""


def parse_kt(_: click.Context, __: click.Parameter, words: tuple[str, ...]) -> dict[str, float]:
    """Each word is a factor for every stress, or for one, as in tau_xy=1.6."""
    factors = []
    for word in words:
        name, _equals, text = (part.strip() for part in word.rpartition("="))
        try:
            factor = float(text)
        except ValueError:
            factor = math.nan
        if not 1 <= factor < math.inf or name not in {_EVERY_STRESS, *STRESSES}:
            raise click.BadParameter(
                f"{word!r} must be a factor of 1 or more, or a stress with one, as in tau_xy=1.6."
            )
        factors.append((name, factor))
    if len({factor for name, factor in factors if name == _EVERY_STRESS}) > 1:
        raise click.BadParameter("there are two factors for every stress. Write as tau_xy=1.6.")
    return once_each(factors)


def read_scaled(
    path: Path,
    material: Material,
    reading: HistoryOptions,
    control: Control | None,
    *,
    scale: float | None,
    channel: str | None,
) -> Table:
    """The history times ``scale``. With a scale, a file of loads gives sig_xx."""
    if scale is None and channel is not None:
        raise click.UsageError("--channel needs --scale, the stress for a unit of that load.")
    if scale is not None and not 0 < abs(scale) < math.inf:
        raise click.UsageError(f"--scale is {scale:g}, but must be a finite number other than 0.")
    try:
        table = None if channel else read_load(path, material, reading, control)
    except InputError as error:
        if "no column is a stress or a strain" not in str(error):
            raise
        if scale is None:
            raise InputError(f"{error} For a load, --scale gives its stress per unit.") from None
        table = None
    table = table or _load_as_stress(path, reading, channel)
    if scale is None:
        return table
    with np.errstate(over="ignore"):
        return replace(table, columns={name: scale * old for name, old in table.columns.items()})


def at_notch(table: Table, material: Material, kt: Mapping[str, float]) -> Table:
    """The elastic stresses at the notch, from the nominal ones."""
    for name in table.columns:
        if name not in STRESSES:
            raise InputError(f"{table.path}: {name} is a strain, but --kt needs nominal stresses.")
        if name not in kt and _EVERY_STRESS not in kt:
            raise InputError(f"{table.path}: {name} has no factor. Add --kt {name}=FACTOR.")
    if absent := sorted(kt.keys() - {_EVERY_STRESS, *table.columns}):
        raise InputError(f"{table.path}: --kt names {absent[0]}, which the history does not have.")
    _warn_of_yielding(table, material)
    factors = {name: kt.get(name) or kt[_EVERY_STRESS] for name in table.columns}
    with np.errstate(over="ignore"):
        return replace(table, columns={n: factors[n] * old for n, old in table.columns.items()})


def _load_as_stress(path: Path, reading: HistoryOptions, channel: str | None) -> Table:
    channels = read_channels(path, **table_options(reading))
    if channel is None and len(channels) > 1:
        raise InputError(f"{path}: choose one of {', '.join(channels)} with --channel.")
    try:
        values = channels[channel or next(iter(channels))]
    except KeyError as error:
        raise InputError(error.args[0]) from None
    return Table(path, {"sig_xx": values}, {}, np.arange(1, len(values) + 1), row_name="sample")


def _warn_of_yielding(table: Table, material: Material) -> None:
    has_curve = material.cyclic_curve or material.kinematic
    if not has_curve and not (material.fatigue and material.fatigue.yield_strength):
        return
    axes = STRESS_TO_DEVIATOR.T[[STRESSES.index(name) for name in table.columns]]
    with np.errstate(over="ignore", invalid="ignore"):
        peak = np.linalg.norm(np.column_stack([*table.columns.values()]) @ axes, axis=1).max()
    if peak > (strength := yield_strength(material)):
        warnings.warn(
            f"{table.path}: the nominal stress reaches {peak:.4g}, above the yield strength of "
            f"{strength:.4g}. Kt holds only while the section stays elastic, so the life may be "
            "too long.",
            BackstressWarning,
            stacklevel=2,
        )
