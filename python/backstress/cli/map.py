"""``backstress map``: finite-element results and loads in, a life at every node out."""

import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np
from click.core import ParameterSource
from numpy.typing import NDArray

import backstress as bs
from backstress._errors import BackstressWarning, InputError
from backstress.cli import _options
from backstress.cli._inputs import MODEL_HELP, default_model
from backstress.cli._map_report import contents_of_map, input_files
from backstress.cli._map_summary import node_summary, print_summary, summarise
from backstress.cli._outputs import check_outputs, write_response
from backstress.cli._report import print_json, progress_bar, wrote
from backstress.fatigue import DEFAULT_MODEL, METHODS, MODELS, estimated_by
from backstress.io.fe import noted_companions
from backstress.io.tables import TableOptions
from backstress.parts import (
    LoadsFile,
    Part,
    PartMap,
    Pressure,
    check_map_path,
    check_target,
    needs_points,
    read_part,
    rows_of,
)
from backstress.report import check_report_path, noted_warnings, write_report

_NAMED_FAILURES = 5
_NO_BEARING = {
    *("-o", "--plot", "--report", "--history", "--node", "--hot-spots", "--worst", "--json"),
    *("--threads", "--chunk-size", "--checkpoint", "--scheduler"),
}


def _parse_pressure(
    _: click.Context, __: click.Parameter, words: tuple[str, ...]
) -> Pressure | None:
    pressures: dict[str | int, float] = {}
    for word in words:
        field, _equals, value = word.rpartition("=")
        try:
            pressures[field.strip()] = float(value)
        except ValueError:
            raise click.BadParameter(f'{word!r} is neither a number nor like "step1=20".') from None
    if len(pressures) < len(words) or ("" in pressures and len(words) > 1):
        raise click.BadParameter("Give one constant pressure, or one for each field.")
    return pressures.get("", pressures or None)


@click.command("map")
@click.argument("material")
@click.argument("results", nargs=-1, required=True, type=_options.FILE)
@click.option("--loads", type=_options.FILE, help="A table of load channels, one row per step.")
@click.option(
    "--case",
    "cases",
    multiple=True,
    metavar="CHANNEL=FIELD",
    callback=_options.pairs("torque=step2", str.partition, "paired"),
    help="Let a channel drive a field. By default they pair by name, or else in order.",
)
@_options.table_reading
@click.option(
    "--sequence",
    type=click.Choice(["elastic", "elastoplastic"]),
    help="In place of --loads: the fields are the steps of an analysis of this kind.",
)
@click.option("--field", "fields", multiple=True, metavar="FIELD", help="Use only these fields.")
@click.option("--static", metavar="FIELD", help="A constant field, such as a residual stress.")
@click.option(
    "--pressure",
    multiple=True,
    metavar="[FIELD=]P",
    callback=_parse_pressure,
    help="A constant pressure on the surface, or the one that a field was solved for.",
)
@click.option("--mesh", type=_options.FILE, help="The mesh, for results that lack one.")
@click.option("--order", help="Of components that a file does not name: xx,yy,zz,xy,yz,xz.")
@click.option("--stress-scale", type=float, help="A factor on all stresses: 1e-6 from Pa to MPa.")
@click.option(
    "--shear-strain",
    type=click.Choice(["engineering", "tensor"]),
    help="What the shears of strains are, where a file does not say.",
)
@click.option(
    "--surface",
    type=click.Choice(["free", "all", "none"]),
    default="free",
    show_default=True,
    help="Which nodes of the skin count as on a surface.",
)
@click.option("--model", type=click.Choice(list(MODELS)), default=DEFAULT_MODEL, help=MODEL_HELP)
@click.option(
    "--method", type=click.Choice(METHODS), help="How the model counts, if it has a choice."
)
@click.option(
    "--rule",
    type=click.Choice(["neuber", "glinka", "best-estimate"]),
    default="neuber",
    show_default=True,
)
@click.option("--once", is_flag=True, help="Run the load once on virgin material, not repeatedly.")
@click.option("--tol", type=float, help="The relative error allowed in stresses.  [default: 1e-3]")
@click.option(
    "--screen",
    type=click.FloatRange(min=1),
    metavar="FACTOR",
    help="Give only a lower bound for lives sure to be over this many times the shortest.",
)
@click.option("--exhaustive", is_flag=True, help="Take no shortcut on a long load; for checking.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=_options.FILE,
    help="Write the map for ParaView (.vtu) or as a table (.csv). Can be repeated.",
)
@_options.plot
@click.option("--report", type=_options.FILE, help="Write a report as one HTML file.")
@click.option("--history", type=_options.FILE, help="Write one node's stresses and strains as CSV.")
@click.option("--node", type=int, help="The node of --history; by default the worst.")
@click.option("--target", type=float, metavar="REPEATS", help="Colour the lives against this one.")
@click.option(
    "--hot-spots", type=click.IntRange(min=0), default=5, metavar="N", help="List N hot spots."
)
@click.option(
    "--worst",
    type=click.IntRange(min=0),
    default=5,
    metavar="N",
    help="List the N worst nodes too.",
)
@_options.as_json
@_options.long_run
def command(
    *,
    material: str,
    results: tuple[Path, ...],
    loads: Path | None,
    mesh: Path | None,
    fields: tuple[str, ...],
    once: bool,
    outputs: tuple[Path, ...],
    plot: Path | None,
    report: Path | None,
    history: Path | None,
    node: int | None,
    target: float | None,
    hot_spots: int,
    worst: int,
    as_json: bool,
    reading: TableOptions,
    **options: Any,
) -> None:
    """Compute the fatigue life at every node of a part.

    MATERIAL is a built-in name or a TOML file, with [fatigue] or [stress_life]. RESULTS are files
    with stress fields, from Nastran, Ansys, Abaqus, LS-DYNA, CalculiX and others, or tables or
    arrays. A FIELD is given by its name, its file's name, or its position counted from 1;
    `backstress inspect` lists them.

    \b
    Examples:
      backstress map steel.toml shaft.frd --loads loads.csv -o life.vtu --plot life.png
      backstress map steel.toml pull.vtu twist.vtu weld.vtu --loads road.rsp \\
          --case force=pull --case torque=twist --static weld -o life.csv
      backstress map steel.toml run.frd --sequence elastoplastic --history worst.csv
    """
    options["ignore"] = reading.pop("ignore")
    if loads is None and any(reading.values()):
        raise click.UsageError("--table, --decimal and --column are for the file of --loads.")
    channels = None if loads is None else LoadsFile(loads, reading)
    inputs: list[str | Path] = [material, *results, *filter(None, (loads, mesh))]
    check_outputs(*outputs, report, history, plot=plot, inputs=inputs)
    for path in outputs:
        check_map_path(path)
    check_target(target)
    if report is not None:
        check_report_path(report)

    with noted_warnings() as noted:
        solid = bs.Material.load(material)
        options["model"] = options["model"] if _is_given("model") else default_model(solid)
        of_fields = {name: options.pop(name) for name in ("order", "stress_scale", "shear_strain")}
        with noted_companions() as companions:
            part = read_part(*results, mesh=mesh, **of_fields)
        _check_against(part, node, [*outputs, *filter(None, [plot])])
        if node is not None and not (outputs or plot or report):
            options.update(nodes=[node], checkpoint=None, client=None)
        result = _mapped(part, solid, channels, fields=fields or None, periodic=not once, **options)
    spots, title = result.hot_spots(hot_spots), f"{solid.name}, {results[0].name}"

    for path in outputs:
        result.save(path)
    if plot is not None:
        result.plot(plot, title=title, target=target)
    if report is not None:
        contents = contents_of_map(
            result,
            spots.tolist(),
            title=title,
            target=target,
            options=_settings() | {"--model": options["model"]},
            inputs=input_files(material, [*results, *companions], loads, mesh),
            warnings=noted,
        )
        write_report(report, contents)
    row = _chosen_row(result, node)
    if history is not None:
        _write_history(history, result, row)
    summary = {
        "material": solid.name,
        "model": options["model"],
        "estimated": estimated_by(solid, options["model"]),
        "results": list(map(str, results)),
        "cases": result.cases,
        "static": options["static"],
        **summarise(part, result, spots, worst, target),
        "failures": _failures(result, result.failed),
        "node": node_summary(result, row),
    }
    if as_json:
        print_json(summary)
    else:
        of_node = history and f"{history}, for node {result.node_ids[row]}"
        written = wrote(*outputs, plot, report, of_node)
        print_summary(summary, written, with_worst=_is_given("worst"))


def _is_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT


def _mapped(part: Part, material: bs.Material, loads: LoadsFile | None, **options: Any) -> PartMap:
    given = {name: value for name, value in options.items() if value is not None}
    # These nodes are named below, by their numbers.
    warnings.filterwarnings("ignore", ".*Static failure: the strain would pass")
    warnings.filterwarnings("ignore", r"[\d,]+ nodes? of [\d,]+: There is no life")
    with progress_bar("Mapping") as progress:
        result = part.life_map(material, loads, progress=progress, **given)
    unsolved = _failures(result, _is_unsolved(result))
    if _is_unsolved(result).all():
        raise InputError(
            f"{_described(unsolved[0])} No node has a result. If the stresses are in another "
            "unit than the material, give --stress-scale."
        )
    for failure in unsolved:
        warnings.warn(_described(failure), BackstressWarning, stacklevel=1)
    return result


def _settings() -> dict[str, Any]:
    """The options that bear on the lives, as given or by default."""
    context = click.get_current_context()
    return {
        option.opts[0]: value
        for option in context.command.params
        if isinstance(option, click.Option)
        and option.opts[0] not in _NO_BEARING
        and (value := context.params.get(option.name or ""))
    }


def _check_against(part: Part, node: int | None, outputs: list[Path]) -> None:
    if node is not None:
        rows_of(part.node_ids, [node])
    for path in outputs:
        if part.points is None and path.suffix.lower() != ".csv":
            raise needs_points(path)


def _chosen_row(result: PartMap, node: int | None) -> int:
    """Of the instances that have a node of this number, the worst."""
    if node is None:
        return int(result.worst(1)[0])
    rows = rows_of(result.node_ids, [node])
    return int(rows[result.damage[rows].argmax()])


def _write_history(path: Path, result: PartMap, row: int) -> None:
    if _is_unsolved(result)[row]:
        raise InputError(f"Node {result.node_ids[row]} has no history. {result.errors[row].reason}")
    write_response(path, result.history(row))


def _is_unsolved(result: PartMap) -> NDArray[np.bool_]:
    """The failed nodes that have no stresses. The map itself warns of static failures."""
    return np.isnan(result.peak_plastic_strain)


def _failures(result: PartMap, among: NDArray[np.bool_]) -> list[dict[str, Any]]:
    by_reason: dict[str, list[int]] = {}
    for row, error in result.errors.items():
        if among[row]:
            by_reason.setdefault(error.reason, []).append(int(result.node_ids[row]))
    return [{"reason": reason, "nodes": nodes} for reason, nodes in by_reason.items()]


def _described(failure: dict[str, Any]) -> str:
    nodes = failure["nodes"]
    named = ", ".join(map(str, nodes[:_NAMED_FAILURES]))
    if len(nodes) > _NAMED_FAILURES:
        named += f" and {len(nodes) - _NAMED_FAILURES:,} more"
    return f"Failed at node {named}. {failure['reason']}"
