"""``backstress life``: a load history in, a fatigue life out."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import numpy as np

import backstress as bs
from backstress._arrays import Floats
from backstress.cli import _options
from backstress.cli._inputs import MODEL_HELP, default_model
from backstress.cli._messages import located_in
from backstress.cli._nominal import at_notch, parse_kt, read_scaled
from backstress.cli._outputs import check_outputs
from backstress.cli._report import finite_or_none, print_json, print_rows, wrote
from backstress.fatigue import (
    CRITERIA,
    DEFAULT_MODEL,
    METHODS,
    MODELS,
    STRESS_LIFE,
    Criterion,
    DamagingCycles,
    PointLoad,
    damage_model,
    elastic_history,
    estimated_by,
    life_and_history,
    models_with,
)
from backstress.io.tables import Control, HistoryOptions, Table, write_csv
from backstress.notches import Rule
from backstress.plot import plot_life


@click.command("life")
@click.argument("material")
@click.argument("history", type=_options.FILE)
@click.option("--model", type=click.Choice(list(MODELS)), help=MODEL_HELP)
@click.option("--method", type=click.Choice(METHODS), help=f"For {' or '.join(models_with(''))}.")
@click.option("--free-surface", is_flag=True, help="Search only Cases A and B, with the normal z.")
@click.option(
    "--notch",
    type=click.Choice(["neuber", "glinka", "best-estimate"]),
    help="Take the history as the elastic stresses at a notch, as a map does.",
)
@click.option(
    "--kt",
    multiple=True,
    metavar="[STRESS=]FACTOR",
    callback=parse_kt,
    help="Take the history as the nominal stress at a notch with this concentration factor.",
)
@click.option("--scale", type=float, metavar="FACTOR", help="The stress for a unit of the history.")
@click.option("--channel", metavar="NAME", help="The load to scale, if the file has several.")
@click.option("--once", is_flag=True, help="Run the history once, from the unloaded state.")
@click.option(
    "--criterion",
    type=click.Choice(list(CRITERIA)),
    help="Give the safety factor against the fatigue limit, in place of a life.",
)
@click.option("-o", "--output", type=_options.FILE, help="Write the cycles and damages as CSV.")
@_options.plot
@_options.as_json
@_options.reading
@_options.control
@_options.tol
def command(
    *,
    material: str,
    history: Path,
    model: str | None,
    method: str | None,
    free_surface: bool,
    notch: Rule | None,
    kt: dict[str, float],
    scale: float | None,
    channel: str | None,
    once: bool,
    criterion: str | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    reading: HistoryOptions,
    control: Control | None,
    tol: float | None,
) -> None:
    """Compute the fatigue life under a repeated load.

    MATERIAL is a built-in name or a TOML file with [fatigue] or [stress_life]. HISTORY is one
    period, as a table like that of `simulate`, or of loads with --scale. It is repeated from virgin
    material until a crack starts.

    \b
    Examples:
      backstress life 304 tube.csv --model swt --plot life.png
      backstress life steel.toml elastic.csv --notch neuber
      backstress life steel.toml force.csv --scale 12.5 --kt 2.4 --model stress-life
      backstress life steel.toml shaft.csv --criterion findley
    """
    if criterion and any((model, method, free_surface, notch, once, output, plot)):
        raise click.UsageError("--criterion gives no life, so leave out the options for one.")
    check_outputs(output, plot=plot, inputs=(material, history))
    solid = bs.Material.load(material)
    model = model or default_model(solid)
    if method and model not in (takers := models_with(method)):
        raise click.UsageError(f"--method needs --model {' or '.join(takers)}.")
    if model == STRESS_LIFE and notch:
        raise click.UsageError(f"{STRESS_LIFE} counts the elastic stress, so leave out --notch.")
    # A missing constant need not wait for the simulation.
    if not criterion and damage_model(solid, model, method).needs_strain and kt:
        notch = notch or "neuber"
    table = read_scaled(history, solid, reading, control, scale=scale, channel=channel)
    table = at_notch(table, solid, kt) if kt else table

    summary: dict[str, Any] = {
        "material": solid.name,
        "history": str(table.path),
        "samples": len(table.lines),
    }
    if criterion:
        with located_in(table):
            stress = _settled(solid, table, tol, is_elastic=bool(kt))
        found, rows = _safety(solid, stress, criterion)
        summary.update(found)
        model = DEFAULT_MODEL if solid.fatigue and solid.fatigue.axial_limit else STRESS_LIFE
    else:
        with located_in(table):
            life, tensors = life_and_history(
                solid,
                PointLoad(table.columns, notch, tol=tol),
                model,
                method=method,
                periodic=not once,
                free_surface=free_surface,
            )
        assert isinstance(life.cycles, DamagingCycles)
        if output is not None:
            write_csv(output, asdict(life.cycles))
        if plot is not None:
            title = f"{solid.name}, {history.name}"
            plot_life(solid, tensors, life, plot, periodic=not once, title=title)
        summary.update(_summarise(life, life.cycles))
        rows = _life_rows(summary) + wrote(output, plot)
    if source := estimated_by(solid, model):
        summary["estimated"] = source
        rows.insert(0, ("Constants", f"estimated ({source}), not measured"))
    if kt:
        factors = ", ".join(f"{name} {factor:g}".strip() for name, factor in kt.items())
        rows.insert(0, ("Notch", f"Kt {factors}, {notch or 'elastic'}"))
    if as_json:
        print_json(summary)
    else:
        print_rows([("Material", solid.name), ("History", _describe(table)), *rows])


def _safety(
    material: bs.Material, stress: bs.Response | Floats, criterion: str
) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    factor = float(bs.safety_factor(material, stress, criterion))
    summary: dict[str, Any] = {"criterion": criterion, "safety_factor": finite_or_none(factor)}
    if assumed := Criterion.of(material, criterion).assumptions:
        summary["assumed_limits"] = list(assumed)
    rows = [("Criterion", criterion), ("Safety factor", f"{factor:.4g}")]
    return summary, rows + [("Assumed", note) for note in assumed]


def _settled(
    material: bs.Material, table: Table, tol: float | None, *, is_elastic: bool
) -> bs.Response | Floats:
    if is_elastic or not (material.cyclic_curve or material.kinematic):
        return np.asarray(elastic_history(material, PointLoad(table.columns)).stress[0])
    arguments: dict[str, Any] = {**table.columns, **({} if tol is None else {"tol": tol})}
    return bs.steady_state(material, **arguments)


def _summarise(life: bs.Life, cycles: DamagingCycles) -> dict[str, Any]:
    directions = {"normal": life.normal, "shear_direction": life.shear_direction}
    return {
        "model": life.model,
        "repeats": finite_or_none(float(life.repeats)),
        "damage": finite_or_none(float(life.damage)),
        "static_failure": life.static_failure,
        "cycles": float(cycles.count.sum()),
        "largest_range": float(cycles.range.max(initial=0)),
        **{name: None if value is None else value.tolist() for name, value in directions.items()},
        "case": life.case,
        **(
            {"interval": [finite_or_none(float(x)) for x in life.interval]} if life.interval else {}
        ),
    }


def _life_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    if summary["static_failure"]:
        return [("Model", summary["model"]), ("Life", "0: static failure")]
    if (repeats := summary["repeats"]) is None:
        return [("Model", summary["model"]), ("Life", "unlimited: no cycle does damage")]
    rows = [
        ("Model", summary["model"]),
        ("Life", f"{repeats:{',.0f' if 100 <= repeats < 1e9 else '.3g'}} repeats"),
        ("Damage of one pass", f"{summary['damage']:.4g}"),
        ("Cycles in one pass", f"{summary['cycles']:,.10g}"),
    ]
    if summary["model"] == STRESS_LIFE:
        rows.append(("Largest stress range", f"{summary['largest_range']:.4g}"))
    else:
        rows.append(("Largest strain range", f"{100 * summary['largest_range']:.4g} %"))
    if "interval" in summary:
        rows.insert(2, ("90 % interval", "{:.3g} to {:.3g} repeats".format(*summary["interval"])))
    for key, label in (("normal", "Critical plane's normal"), ("shear_direction", "Shear along")):
        if summary[key] is not None:
            rows.append((label, ", ".join(f"{value:z.3f}" for value in summary[key])))
    return rows + ([("Crack", f"Case {summary['case']}")] if summary["case"] else [])


def _describe(table: Table) -> str:
    return f"{table.path}: {len(table.lines):,} samples of {', '.join(table.columns)}"
